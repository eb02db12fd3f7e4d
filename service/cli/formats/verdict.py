"""What every format leads with: the verdict, serious open bugs, the other warnings and the conditions."""

from schemas.base import Notice
from schemas.gate import GateReply
from schemas.release import Condition
from service.cli.formats.figures import compared

TITLES = {"release": "Release", "keep_testing": "Keep testing", "inconclusive": "Inconclusive"}
STATUSES = {"passed": "passed", "failed": "FAILED", "unknown": "NOT JUDGED"}
SERIOUS = ("serious_bugs_open", "serious_bugs_elsewhere")
RULE = "rule:"
CHANCES = ("confidence", "reliability")


def headline(reply: GateReply) -> str:
    """The verdict in capitals, then the reason, which often opens with the same words."""
    title = TITLES[reply.verdict]
    rest = reply.reason.removeprefix(title) if reply.reason.startswith(title) else f": {reply.reason}"
    return title.upper() + rest


def serious_bugs(reply: GateReply) -> str:
    """Empty where none is warned of."""
    return " ".join(warning.message for warning in reply.warnings if warning.code in SERIOUS)


def other_warnings(reply: GateReply) -> list[Notice]:
    return [warning for warning in reply.warnings if warning.code not in SERIOUS]


def described(condition: Condition, said: str = "") -> str:
    """Without an opening sentence that has been `said` already."""
    opening, _, rest = condition.description.partition(". ")
    text = rest if rest and said.startswith(f"{opening}.") else condition.description
    if condition.name.startswith(RULE):
        # Its description holds its figures.
        return text
    actual, threshold = compared(condition, percent=condition.name in CHANCES)
    labelled = (("actual", actual), ("threshold", threshold))
    if condition.name in CHANCES:
        labelled = (("now", actual), ("needed", threshold))
    figures = ", ".join(f"{label} {figure}" for label, figure in labelled if figure)
    return f"{text} ({figures})" if figures else text
