"""What every format leads with: the verdict, serious open bugs, the other warnings and the conditions."""

from schemas.base import Notice
from schemas.gate import GateReply
from schemas.release import Condition
from service.cli.formats.figures import compared

TITLES = {"release": "Release", "keep_testing": "Keep testing", "inconclusive": "Inconclusive"}
STATUSES = {"passed": "passed", "failed": "FAILED", "unknown": "NOT JUDGED"}
SERIOUS = "serious_bugs_open"
RULE = "rule:"


def headline(reply: GateReply) -> str:
    """The verdict in capitals, then the reason, which often opens with the same words."""
    title = TITLES[reply.verdict]
    rest = reply.reason.removeprefix(title) if reply.reason.startswith(title) else f": {reply.reason}"
    return title.upper() + rest


def serious_bugs(reply: GateReply) -> str | None:
    return next((warning.message for warning in reply.warnings if warning.code == SERIOUS), None)


def other_warnings(reply: GateReply) -> list[Notice]:
    return [warning for warning in reply.warnings if warning.code != SERIOUS]


def described(condition: Condition) -> str:
    """A rule's description already holds its figures."""
    if condition.name.startswith(RULE):
        return condition.description
    labelled = zip(("actual", "threshold"), compared(condition), strict=True)
    figures = ", ".join(f"{label} {text}" for label, text in labelled if text)
    return f"{condition.description} ({figures})" if figures else condition.description
