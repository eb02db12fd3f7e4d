"""A gate's reply as Markdown, for a job summary or a comment."""

import re
from collections.abc import Iterable, Sequence

from schemas.gate import GateReply
from service.cli.formats import facts
from service.cli.formats.verdict import STATUSES, TITLES, described, other_warnings, serious_bugs
from service.cli.text import one_line

MARKUP = re.compile(r"[\\`*_\[\]<>|~&$@#]|:(?=\S)|(?<=www)\.", re.IGNORECASE)


def as_markdown(reply: GateReply) -> str:
    blocks = [f"## shipwhen: {TITLES[reply.verdict]}", _escape(reply.reason)]
    if serious := serious_bugs(reply):
        blocks.append(f"> [!CAUTION]\n> **Serious bugs open:** {_escape(serious)}")
    blocks += [
        f"> **Warning ({_escape(warning.code)}):** {_escape(warning.message)}"
        for warning in other_warnings(reply)
    ]
    conditions = [(STATUSES[each.status], described(each)) for each in reply.conditions]
    blocks += [_table(("Status", "Condition"), conditions), _list(facts.outlook(reply))]
    summary, releases = facts.track_record(reply)
    if releases:
        blocks.append(f"**Track record:** {_escape(summary)}")
        blocks.append(_table(("Release", "Date", "Forecast", "Came", "Outcome"), releases))
    blocks.append(_list(facts.account(reply)))
    return "".join(f"{block}\n\n" for block in blocks if block)


def _list(items: Iterable[facts.Fact]) -> str:
    return "\n".join(f"- **{label}:** {_escape(value)}" for label, value in items)


def _table(header: Sequence[str], rows: Sequence[Sequence[str]]) -> str:
    lines = [header, ["---"] * len(header), *rows] if rows else []
    return "\n".join(f"| {' | '.join(map(_escape, cells))} |" for cells in lines)


def _escape(text: str) -> str:
    return MARKUP.sub(r"\\\g<0>", one_line(text))
