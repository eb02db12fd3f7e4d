"""What every format leads with: the verdict, serious open bugs, the other warnings and the conditions."""

from schemas.base import Notice
from schemas.gate import GateReply
from schemas.release import Condition
from service.cli.formats.figures import compared

TITLES = {"release": "Release", "keep_testing": "Keep testing", "inconclusive": "Inconclusive"}
STATUSES = {"passed": "passed", "failed": "FAILED", "unknown": "NOT JUDGED"}
SERIOUS = ("serious_bugs_open",)
RULE = "rule:"
CHANCES = ("confidence", "reliability")


def headline(reply: GateReply) -> str:
    return f"{TITLES[reply.verdict].upper()}: {reply.reason}"


def serious_bugs(reply: GateReply) -> str:
    """Empty where none is warned of."""
    return " ".join(warning.message for warning in reply.warnings if warning.code in SERIOUS)


def other_warnings(reply: GateReply) -> list[Notice]:
    return [warning for warning in reply.warnings if warning.code not in SERIOUS]


def described(condition: Condition) -> str:
    text = condition.description
    if condition.name.startswith(RULE):
        # Its description holds its figures.
        return text
    actual, threshold = compared(condition, percent=condition.name in CHANCES)
    labelled = (("actual", actual), ("threshold", threshold))
    if condition.name in CHANCES:
        labelled = (("now", actual), ("needed", threshold))
    figures = ", ".join(f"{label} {figure}" for label, figure in labelled if figure)
    return f"{text} ({figures})" if figures else text
