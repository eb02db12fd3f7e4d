"""The lines of the rule against open blockers: for any tracker, or as proposed for one export."""

from schemas.policy import Rule
from service.cli.policy_file.toml_text import comment, commented_out, setting, suggestion
from service.counting.blockers import USUAL, ProposedRule, Unfit, blocker_rule
from service.counting.bug_list import BugList
from service.wording.phrases import some_of

UNFIT: dict[Unfit, str] = {
    "no_bug_list": "a table of failures does not say which bugs are open. Use a tracker export.",
    "no_states": "the export does not say which bugs are open. Export their status too.",
    "no_severities": "the export gives no severities. Export a severity or a priority too.",
    "no_known_scale": "it is not clear which of the export's severities is the worst ({names}). "
    "Put yours in the rule.",
    "states_unknown": "the export does not say whether some of the worst bugs are open. Export their status "
    "and the date they were resolved.",
}


def usual_rule() -> list[str]:
    return [
        *comment(
            "Found is not fixed. These are the usual names for the worst bugs: keep those that stop your "
            "releases. If your export has no states or no severities, remove this rule's four lines."
        ),
        *_lines(blocker_rule(list(USUAL))),
    ]


def fitted_rule(proposed: ProposedRule, bugs: BugList | None) -> tuple[list[str], str | None]:
    """The rule's lines and, if they are commented out, why."""
    lines, others = _lines(proposed.rule), some_of(proposed.others, 8)
    if proposed.unfit or bugs is None:
        cause = UNFIT[proposed.unfit or "no_bug_list"].format(names=others)
        why = f"the rule against open blockers is commented out: {cause}"
        return [*comment(f"Found is not fixed, but {why}"), *commented_out(lines)], why
    tally = bugs.open_issues.tally(proposed.rule)
    about = f"Found is not fixed. Such issues open now: {tally.counted.sum():,}."
    if rest := (tally.older | tally.deferred | tally.filtered).sum():
        about += f" The rule does not count {rest:,} more, which are older, deferred or left out by [import]."
    if others:
        about += f" Add any of these that should stop a release too: {others}."
    waive = suggestion("waive", ["SHOP-993"], "accepted for now: not counted, and always shown")
    return [*comment(about), *lines, *waive], None


def _lines(rule: Rule) -> list[str]:
    return [
        "[[rules]]",
        *setting("name", rule.name),
        *setting("severity", rule.severity),
        *setting("max_open", 0),
    ]
