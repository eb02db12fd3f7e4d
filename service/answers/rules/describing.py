"""A rule in words: what it asks, and the open bugs that it does not see."""

from schemas.policy import Rule
from service.answers.rules.open_bugs import elsewhere
from service.core.numerics import Array
from service.ingest.bugs import severity
from service.ingest.bugs.bug_list import BugList, State

FILTERS = ("severity", "label", "component")
MOST_QUOTED = 3


def unseen(bugs: BugList, matching: Array, rule: Rule) -> str:
    is_open, text = bugs.selected & (bugs.state == State.OPEN), ""
    if earlier := int((is_open & matching & ~bugs.counted).sum()):
        text += f" Open, but found before `start` and so not counted: {earlier:,}."
    if (outside := elsewhere(bugs) & matching).any():
        text += f" Open under another version or milestone, or none, and so not counted: {outside.sum():,}."
    if rule.severity:
        others = (
            is_open
            & bugs.counted
            & ~matching
            & bugs.matching(label=rule.label, component=rule.component).mask
        )
        names = bugs.severity[others]
        if ungraded := int((names == "").sum()):
            text += f" Open with no severity, and so not counted: {ungraded:,}."
        if strange := sorted(name for name in set(names) if name and severity.grade(name) is None):
            text += f" Open bugs marked {listed(strange)} are not counted."
    return text


def listed(values: list[str]) -> str:
    shown = [value[:40] for value in values[: MOST_QUOTED + (len(values) == MOST_QUOTED + 1)]]
    if len(values) > len(shown):
        shown.append(f"{len(values) - len(shown)} more")
    return " or ".join(filter(None, [", ".join(shown[:-1]), shown[-1]]))


def description(rule: Rule) -> str:
    limits = [
        f"{f'at most {most:,}' if most else 'no'} {kind} bug{'s' if most > 1 else ''}"
        for most, kind in ((rule.max_open, "open"), (rule.max_new, "new"))
        if most is not None
    ]
    filters = [f"{option} {listed(values)}" for option in FILTERS if (values := getattr(rule, option))]
    text = " and ".join(limits) + (f" with {'; '.join(filters)}" if filters else "")
    return text[0].upper() + text[1:]
