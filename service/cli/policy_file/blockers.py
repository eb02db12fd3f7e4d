"""The rule against open blockers: for any tracker, or fitted to the severities of one export."""

from service.cli.policy_file.toml_text import comment, commented_out, setting
from service.cli.text import some_of
from service.ingest.bugs.bug_list import BugList, State
from service.ingest.bugs.severity import grade, is_absent_grade, is_serious, rank

USUAL = ("Blocker", "Critical", "Highest", "Immediate", "Urgent", "P0", "P1", "S1")
TOP_GRADES = ("Blocker", "Immediate", "P0", "S0", "Sev0")
MOST_GRADES = 20


def usual_rule() -> list[str]:
    return [
        *comment(
            "Found is not fixed. These are the usual names for the worst bugs: keep those that stop your "
            "releases. If your export has no states or no severities, remove this rule's four lines."
        ),
        *_rule(list(USUAL)),
    ]


def fitted_rule(bugs: BugList | None) -> tuple[list[str], str | None]:
    """The rule's lines and, if they are commented out, why."""
    if bugs is None:
        return _switched_off("a table of failures does not say which bugs are open. Use a tracker export.")
    if not bugs.has_states:
        return _switched_off("the export does not say which bugs are open. Export their status too.")
    names = [name for name in dict.fromkeys(bugs.severity) if name]
    if not names:
        return _switched_off("the export gives no severities. Export a severity or a priority too.")
    if not (worst := _worst(names)):
        return _switched_off(
            f"it is not clear which of the export's severities is the worst ({some_of(names, 8)}). "
            "Put yours in the rule."
        )
    matching = bugs.matching(severity=worst).mask
    if unknown := int((matching & bugs.counted & (bugs.state == State.UNKNOWN)).sum()):
        return _switched_off(
            f"the export does not say whether {unknown:,} of the worst bugs are open. Export their status "
            "and the date they were resolved.",
            worst,
        )
    still_open = matching & (bugs.state == State.OPEN)
    about = f"Found is not fixed. Such bugs open now: {(still_open & bugs.counted).sum():,}."
    if unseen := (still_open & ~bugs.counted).sum():
        about += f" The rule does not see {unseen:,} more, which [import] leaves out."
    if unfamiliar := [name for name in names if rank(name) is None]:
        about += f" Add any of these that should stop a release too: {some_of(unfamiliar, 8)}."
    return [*comment(about), *_rule(worst)], None


def _worst(names: list[str]) -> list[str]:
    """The top grade of each scale in use, after any worse grade that the team has yet to give."""
    ranks = {name: place for name in names if len(name) <= 255 and (place := rank(name)) is not None}
    serious = sorted(filter(is_serious, ranks), key=ranks.__getitem__)[:MOST_GRADES]
    top = [name for name in serious if not any(_outranks(other, name) for other in serious)]
    if top:
        return [word for word in TOP_GRADES if any(_outranks(word, name) for name in top)] + top
    if len(set(ranks.values())) >= 3:
        # A scale such as high, medium and low, where nothing is called serious.
        return ["Blocker", "Critical", "Highest", min(ranks, key=ranks.__getitem__)]
    return list(USUAL) if len(ranks) == len(names) else []


def _outranks(name: str, other: str) -> bool:
    """Whether both belong to one scale, on which `name` is the worse."""
    return (rank(name) or 0) < (rank(other) or 0) and is_absent_grade(name, [other])


def _switched_off(cause: str, severities: list[str] | None = None) -> tuple[list[str], str]:
    why = f"the rule against open blockers is commented out: {cause}"
    return [*comment(f"Found is not fixed, but {why}"), *commented_out(_rule(severities or ["Blocker"]))], why


def _rule(severities: list[str]) -> list[str]:
    # The name heads the verdict, so it must not call the other bugs that it counts blockers.
    name = "no open blocker"
    if any(grade(each) != "blocker" for each in severities):
        name += " or equivalent"
    return ["[[rules]]", *setting("name", name), *setting("severity", severities), *setting("max_open", 0)]
