"""A gate's reply as Markdown, for a job summary or a comment."""

import re
from collections.abc import Iterable, Sequence
from urllib.parse import quote

from schemas.gate import GateReply, OpenIssue
from service.cli.formats import facts
from service.cli.formats.verdict import STATUSES, Group, about, checklist, kind, link, warnings
from service.cli.text import one_line

MARKUP = re.compile(r"[\\`*_\[\]<>|~&$@#]|:(?=\S)|(?<=www)\.", re.IGNORECASE)


def as_markdown(reply: GateReply) -> str:
    lines = [
        line
        for condition, groups in checklist(reply)
        for line in (f"- **{STATUSES[condition.status]}** {_escape(condition.description)}", *_groups(groups))
    ]
    brief = warnings(reply, details=False)
    blocks = [
        f"## {_escape(reply.headline or reply.reason)}",
        f"**{_escape(reply.next_step)}**" if reply.next_step else "",
        "\n".join(lines),
        *(f"**{label}:** {_escape(value)}" for label, value in facts.outlook(reply)),
        *(f"> **{kind(each)} ({_escape(each.code)}):** {_escape(each.message)}" for each in brief),
        "<details><summary>Details</summary>",
        _list((kind(each), each.message) for each in reply.warnings if each not in brief),
        _list(facts.details(reply)),
    ]
    if (bugs := reply.open_bugs) and bugs.count:
        blocks[-1] += "\n" + "\n".join(_groups([Group("", bugs.count, bugs.issues)]))
    summary, releases = facts.track_record(reply)
    if releases:
        blocks.append(f"**Track record:** {_escape(summary)}")
        blocks.append(_table(("Release", "Date", "Forecast", "Came", "Outcome"), releases))
    return "".join(f"{block}\n\n" for block in (*blocks, _list(facts.account(reply)), "</details>") if block)


def _groups(groups: list[Group]) -> list[str]:
    lines = []
    for title, total, issues in groups:
        indent = "    " if title else "  "
        lines += [f"  - {title}: {total:,}"] if title else []
        lines += [f"{indent}- {_issue(each)}" for each in issues]
        lines += [f"{indent}- and {total - len(issues):,} more"] if total > len(issues) else []
    return lines


def _issue(issue: OpenIssue) -> str:
    key, url = f"**{_escape(issue.key)}**", link(issue)
    name = f"[{key}]({quote(url, safe=':/?=&#%+,;')})" if url else key
    return f"{name} ({_escape(about(issue))}) {_escape(issue.title or '')}".rstrip()


def _list(items: Iterable[facts.Fact]) -> str:
    return "\n".join(f"- **{label}:** {_escape(value)}" for label, value in items)


def _table(header: Sequence[str], rows: Sequence[Sequence[str]]) -> str:
    lines = [header, ["---"] * len(header), *rows] if rows else []
    return "\n".join(f"| {' | '.join(map(_escape, cells))} |" for cells in lines)


def _escape(text: str) -> str:
    """A backslash does not stop a mention, which is found after rendering. A zero-width space does."""
    return MARKUP.sub(r"\\\g<0>", one_line(text)).replace("@", "@\u200b")
