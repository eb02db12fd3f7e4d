"""A gate's reply as text, short enough to read in a pipeline's log."""

import textwrap

from schemas.gate import GateReply
from service.cli.formats import facts
from service.cli.formats.verdict import STATUSES, TITLES, described, headline, other_warnings, serious_bugs
from service.cli.text import log_safe, one_line, say

WIDTH = 100
ALARM = "!!! "
LONGEST_NAME = 24


def as_text(reply: GateReply) -> str:
    serious = serious_bugs(reply)
    blocks = [
        [TITLES[reply.verdict].upper(), _wrap(reply.reason, later="")],
        [_wrap(_alarm(serious), ALARM, ALARM)] if serious else [],
        [_wrap(line) for line in _warning_lines(reply)],
        [_labelled(STATUSES[each.status], described(each)) for each in reply.conditions],
        [_labelled(*fact) for fact in facts.outlook(reply)],
        _track_record(reply),
        [_labelled(*fact) for fact in facts.account(reply)],
    ]
    return "\n\n".join("\n".join(block) for block in blocks if block) + "\n"


def log_verdict(reply: GateReply) -> None:
    """For when standard output is on its way to a file: the job's log should still say what happened."""
    say(headline(reply))
    if serious := serious_bugs(reply):
        say(ALARM + _alarm(serious))
    for line in _warning_lines(reply):
        say(line)


def _alarm(message: str) -> str:
    return f"SERIOUS BUGS OPEN: {message}"


def _warning_lines(reply: GateReply) -> list[str]:
    return [f"WARNING ({warning.code}): {warning.message}" for warning in other_warnings(reply)]


def _track_record(reply: GateReply) -> list[str]:
    summary, rows = facts.track_record(reply)
    if not rows:
        return []
    table: list[tuple[str, ...]] = [("release", "date", "forecast", "came", "")]
    table += [(_shortened(log_safe(name)), *rest) for name, *rest in rows]
    widths = [max(map(len, column)) for column in zip(*table, strict=True)]
    lines = ("  ".join(map(str.ljust, row, widths)).rstrip() for row in table)
    return [_labelled("Track record", summary), *(_label("") + line for line in lines)]


def _shortened(name: str) -> str:
    """The end of a long name holds the version."""
    return name if len(name) <= LONGEST_NAME else "..." + name[3 - LONGEST_NAME :]


def _label(label: str) -> str:
    return f"  {label:<15}"


def _labelled(label: str, text: str) -> str:
    return _wrap(text, _label(label), _label(""))


def _wrap(text: str, first: str = "", later: str = "  ") -> str:
    lines = textwrap.wrap(one_line(text), WIDTH - len(later), break_long_words=False, break_on_hyphens=False)
    return first + f"\n{later}".join(map(log_safe, lines))
