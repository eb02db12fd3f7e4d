"""A gate's reply as Markdown, for a job summary or a comment."""

import re
from collections.abc import Iterable, Sequence
from urllib.parse import quote

from schemas.gate import GateReply
from schemas.view import Group, ListedIssue
from service.cli.formats import facts
from service.cli.text import one_line
from service.wording.checklist import checklist

MARKUP = re.compile(r"[\\`*_\[\]<>|~&$@#]|:(?=\S)|(?<=www)\.", re.IGNORECASE)


def as_markdown(reply: GateReply) -> str:
    listed = checklist(reply)
    lines = [
        line
        for item in listed.items
        for line in (f"- **{item.label}** {_escape(item.description)}", *_groups(*item.groups))
    ]
    brief = [each for each in listed.warnings if not each.repeats]
    blocks = [
        f"## {_escape(reply.headline or reply.reason)}",
        f"**{_escape(reply.next_step)}**" if reply.next_step else "",
        "\n".join(lines),
        *(f"**{label}:** {_escape(value)}" for label, value in facts.outlook(reply, listed)),
        _table(("In flight", "Next step"), [(each.headline, each.next_step) for each in listed.releases]),
        *(f"> **{each.label} ({_escape(each.code)}):** {_escape(each.message)}" for each in brief),
        "<details><summary>Details</summary>",
        _list((each.label, each.message) for each in listed.warnings if each.repeats),
        "\n".join([_list(facts.details(reply, listed)), *_groups(listed.open_bugs)]),
    ]
    summary, releases = facts.track_record(reply)
    if releases:
        blocks.append(f"**Track record:** {_escape(summary)}")
        blocks.append(_table(("Release", "Date", "Forecast", "Came", "Outcome"), releases))
    return "".join(
        f"{block}\n\n" for block in (*blocks, _list(facts.account(reply, listed)), "</details>") if block
    )


def _groups(*groups: Group | None) -> list[str]:
    lines = []
    for group in filter(None, groups):
        indent, rest = "    " if group.title else "  ", group.count - len(group.issues)
        lines += [f"  - {group.title}: {group.count:,}"] if group.title else []
        lines += [f"{indent}- {_issue(each)}" for each in group.issues]
        lines += [f"{indent}- and {rest:,} more"] if rest > 0 else []
    return lines


def _issue(issue: ListedIssue) -> str:
    key, url = f"**{_escape(issue.key)}**", issue.url
    name = f"[{key}]({quote(url, safe=':/?=&#%+,;')})" if url else key
    return f"{name} ({_escape(', '.join(issue.about))}) {_escape(issue.title or '')}".rstrip()


def _list(items: Iterable[facts.Fact]) -> str:
    return "\n".join(f"- **{label}:** {_escape(value)}" for label, value in items)


def _table(header: Sequence[str], rows: Sequence[Sequence[str]]) -> str:
    lines = [header, ["---"] * len(header), *rows] if rows else []
    return "\n".join(f"| {' | '.join(map(_escape, cells))} |" for cells in lines)


def _escape(text: str) -> str:
    """A backslash does not stop a mention, which is found after rendering. A zero-width space does."""
    return MARKUP.sub(r"\\\g<0>", one_line(text)).replace("@", "@\u200b")
