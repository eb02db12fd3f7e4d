"""A gate's reply as the outputs of a GitHub Actions step."""

from schemas.gate import GateReply
from service.cli.formats.figures import day
from service.cli.text import one_line


def as_github_outputs(reply: GateReply) -> str:
    """What is not known is empty, never 0."""
    new, bugs = reply.if_released_now, reply.open_bugs
    outputs = {
        "verdict": reply.verdict,
        "reason": reply.reason,
        "release_date": reply.release_date and day(reply.release_date),
        "warnings": ",".join(dict.fromkeys(warning.code for warning in reply.warnings)),
        "expected_bugs": new and new.median,
        "passing_limit": new and new.passing_limit,
        "open_bugs": bugs and bugs.count,
        "serious_open_bugs": bugs and bugs.serious,
        "binding_rule": reply.binding_rule,
        "next_step": reply.next_step,
        "passes_on": reply.passes_on and reply.passes_on.even_odds and day(reply.passes_on.even_odds),
    }
    return "".join(
        f"{name}={'' if value is None else one_line(str(value))}\n" for name, value in outputs.items()
    )
