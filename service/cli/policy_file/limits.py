"""The lines of the limit on new bugs. What the team's past does not support is left in a comment."""

from schemas.policy import Policy
from schemas.proposal import EXAMPLE_TARGET, USUAL_RULE, ProposalReply
from service.cli.policy_file.toml_text import comment, commented_out, setting, suggestion

TARGET_REMARKS = {
    "max_failures": "new bugs you can live with...",
    "mission_time": "...in this many days after release",
    "reliability": "the chance of staying within that: even good software has a bad month",
    "confidence": "how sure the bugs found so far must make us of that chance",
}
USUAL = (
    "A release is stopped if it is forecast to bring over twice as many bugs in its first 30 days as your "
    "last ten like releases did."
)


NO_LIMIT = (
    "No past shows what is usual for you, so set a limit of your own in [target], or give your [costs]."
)
NOTHING_ELSE = "Until then the gate is inconclusive. When you have, remove the rule with max_times_usual."


def about_limit(policy: Policy, proposal: ProposalReply | None, has_usual: bool) -> str:
    if has_usual:
        return USUAL
    if policy.target and proposal:
        return proposal.reason
    return (
        f"{NO_LIMIT} {NOTHING_ELSE if USUAL_RULE in policy.rules else 'Until then, new bugs have no limit.'}"
    )


def limit_lines(policy: Policy | None, proposal: ProposalReply | None, has_usual: bool = False) -> list[str]:
    rule = ["[[rules]]", *setting("name", USUAL_RULE.name), *setting("max_times_usual", 2)]
    if not (policy and USUAL_RULE in policy.rules):
        rule = commented_out(rule)
    target, fixed = (proposal and proposal.target) or EXAMPLE_TARGET, bool(policy and policy.target)
    source = proposal.reason if proposal and proposal.target else "These figures are only an example."
    write = setting if fixed else suggestion
    return [
        *comment(f"{USUAL} This takes the dates of three or more."),
        *comment(about_limit(policy, proposal, has_usual) if policy and not (has_usual or fixed) else ""),
        *rule,
        "",
        *comment(source if fixed else f"For a fixed limit, remove the # from these five lines. {source}"),
        "[target]" if fixed else "# [target]",
        *(
            line
            for key, remark in TARGET_REMARKS.items()
            for line in write(key, getattr(target, key), remark)
        ),
    ]
