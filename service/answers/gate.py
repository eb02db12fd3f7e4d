"""An export and a policy to a verdict: POST /gate and `shipwhen gate`."""

from schemas.gate import GateReply
from schemas.importing import ImportReply
from schemas.policy import Policy
from schemas.release import Condition, Decision, ReleaseReply, ReleaseRequest
from service.answers.importing import import_export
from service.answers.release import release

# The import's warnings that mean bugs may be missing.
SHORTENED = ("open_only", "row_cap", "tracker_warning")
WITHHELD = (
    "The bugs in the export meet the policy, but the export looks shortened, and missing bugs look like "
    "reliable software. Export every issue, open and closed. If it is complete, remove "
    "`require_complete_export` from the policy."
)


def gate(export: bytes, policy: Policy) -> GateReply:
    return decide(import_export(export, policy.import_options), policy)


def decide(imported: ImportReply, policy: Policy) -> GateReply:
    """The gate's reply for an export that has already been read."""
    request = ReleaseRequest(
        data=imported.data,
        model=policy.model,
        operation=policy.operation,
        costs=policy.costs,
        target=policy.target,
        releases=policy.releases,
        horizon=policy.horizon,
        deadline=policy.deadline,
    )
    reply = release(request)
    if policy.require_complete_export and any(warning.code in SHORTENED for warning in imported.warnings):
        reply = _doubted(reply)
    return GateReply(
        **{**dict(reply), "warnings": [*imported.warnings, *reply.warnings]},
        format=imported.format,
        rows=imported.rows,
        counted=imported.counted,
        skipped=imported.skipped,
    )


def _doubted(reply: ReleaseReply) -> ReleaseReply:
    """Nobody reads the warnings of a green pipeline, so a doubtful list must not make one."""
    doubt = Condition(
        name="complete_export",
        description="The export holds every bug found.",
        threshold=None,
        actual=None,
        status="unknown",
    )
    changes: dict[str, object] = {"conditions": [doubt, *reply.conditions]}
    if reply.verdict == "release":
        changes |= dict(Decision(verdict="inconclusive", reason=WITHHELD))
        changes |= {"release_time_interval": None, "cost_terms": None}
    return reply.model_copy(update=changes)
