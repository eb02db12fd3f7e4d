"""A gate's reply as text, short enough to read in a pipeline's log."""

import textwrap

from schemas.gate import GateReply
from schemas.view import Checklist, Group, ListedIssue
from service.cli.formats import facts
from service.cli.text import log_safe, one_line, say
from service.wording.checklist import checklist, headline

WIDTH = 100
LONGEST_NAME = 24


def as_text(reply: GateReply, details: bool = False) -> str:
    listed = checklist(reply)
    blocks = [
        [_wrap(line, later="") for line in (reply.headline or reply.reason, reply.next_step) if line],
        [
            line
            for item in listed.items
            for line in (_labelled(item.label, item.description), *_groups(*item.groups))
        ],
        [_labelled(*fact) for fact in facts.outlook(reply, listed, facts.also_held(reply))],
        [_wrap(line) for line in _warning_lines(listed, details)],
    ]
    if details:
        blocks += [
            [*(_labelled(*fact) for fact in facts.details(reply, listed)), *_groups(listed.open_bugs)],
            _track_record(reply),
            [_labelled(*fact) for fact in facts.account(reply, listed)],
        ]
    return "\n\n".join("\n".join(block) for block in blocks if block) + "\n"


def log_verdict(reply: GateReply) -> None:
    """For when standard output is on its way to a file: the job's log should still say what happened."""
    for line in (headline(reply), *_warning_lines(checklist(reply), details=False)):
        say(line)


def _warning_lines(listed: Checklist, details: bool) -> list[str]:
    shown = [each for each in listed.warnings if details or not each.repeats]
    return [f"{each.label.upper()} ({each.code}): {each.message}" for each in shown]


def _groups(*groups: Group | None) -> list[str]:
    lines = []
    for group in filter(None, groups):
        rest = group.count - len(group.issues)
        lines += [_labelled("", f"{group.title}: {group.count:,}")] if group.title else []
        lines += [line for issue in group.issues for line in _issue(issue)]
        lines += [f"{_label('')}  and {rest:,} more"] if rest > 0 else []
    return lines


def _issue(issue: ListedIssue) -> list[str]:
    indent, url = _label("") + "  ", issue.url
    text = f"{issue.key} ({', '.join(issue.about)}) {issue.title or ''}"
    return [_wrap(text, indent, indent + "  "), *([f"{indent}  {log_safe(url)}"] if url else [])]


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
    return f"  {label:<14}"


def _labelled(label: str, text: str) -> str:
    return _wrap(text, _label(label), _label(""))


def _wrap(text: str, first: str = "", later: str = "  ") -> str:
    lines = textwrap.wrap(one_line(text), WIDTH - len(later), break_long_words=False, break_on_hyphens=False)
    return first + f"\n{later}".join(map(log_safe, lines))
