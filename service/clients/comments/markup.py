"""A comment in each tracker's markup: a title and a marker of ours, and between them a block of plain text.

Whatever came from an export or a policy stands in the block, where no tracker links, mentions or runs it.
"""

import re
from typing import Any

from service.clients.http.paging import dig

MARKER = "Posted by shipwhen gate, which edits this comment on each run."
# Jira takes 32,767 characters, and Redmine on MySQL 65,535 bytes.
LONGEST = 15_000
# What could open a mention, a tag, an entity, a macro or a fence. Some of these work even inside a block.
OPENER = re.compile(r"[@<&{\[`](?=\S)")
ZERO_WIDTH_SPACE = "\u200b"


def markdown(title: str, text: str) -> str:
    """Indented, so that no line closes the fence or is taken for a quick action such as /close."""
    return f"### {title}\n\n```text\n{_inert(text, 1)}\n```\n\n{MARKER}"


def jira_wiki(title: str, text: str) -> str:
    return f"h3. {title}\n\n{{noformat}}\n{_inert(text)}\n{{noformat}}\n\n{MARKER}"


def jira_document(title: str, text: str) -> dict[str, Any]:
    def block(kind: str, words: str, **more: object) -> dict[str, Any]:
        return {"type": kind, **more, "content": [{"type": "text", "text": words}]}

    blocks = [
        block("heading", title, attrs={"level": 3}),
        block("codeBlock", _inert(text)),
        block("paragraph", MARKER),
    ]
    return {"type": "doc", "version": 1, "content": blocks}


def redmine(title: str, text: str) -> str:
    """The API does not tell a site's markup. Textile and CommonMark heed the tag, and Markdown the indent."""
    return f"**{title}**\n\n<pre>\n\n{_inert(text, 4)}\n\n</pre>\n\n{MARKER}"


def is_marked(body: Any) -> bool:
    """Whether a comment ends in the marker. A reply that quotes it does not."""
    if isinstance(body, dict):
        last = (body.get("content") or [None])[-1]
        words = dig(last, "content") if dig(last, "type") == "paragraph" else None
        body = "".join(str(dig(each, "text")) for each in words or ())
    return isinstance(body, str) and body.rstrip().splitlines()[-1:] == [MARKER]


def _inert(text: str, indent: int = 0) -> str:
    lines = OPENER.sub(rf"\g<0>{ZERO_WIDTH_SPACE}", text).strip().splitlines()
    block = "\n".join((" " * indent + line).rstrip() for line in lines)
    return (
        block if len(block) <= LONGEST else f"{block[:LONGEST]} ... (cut short; the job's log has the rest)"
    )
