"""The signs that a file is XML or HTML, and the encoding that it declares."""

import re
from contextlib import suppress

from service.findings import Refusal
from service.ingest.formats.text import decode

# A browser puts this sentence above the XML that it shows.
_MARKUP = re.compile(
    r"\s*(?:```\w*\s*)?(?:<(?:!doctype|!--|html|\?xml|head|body|table|rss|bugzilla)|This XML file does not)",
    re.IGNORECASE,
)
_TAG = re.compile(r"\s*<[!?a-zA-Z]")
_DECLARED = re.compile(
    r"""<(?:\?xml|meta)\s[^<>]*?(?:encoding|charset)\s*=\s*["']?([\w-]{1,30})""", re.IGNORECASE
)
# What programs write under these names.
_SUPERSETS = {"iso-8859-1": "cp1252", "shift_jis": "cp932", "gb2312": "gb18030", "euc-kr": "cp949"}


def is_markup(text: str) -> bool:
    """A CSV may begin with a cell such as `<none>`, but does not also end with a closing tag."""
    return bool(_MARKUP.match(text) or (_TAG.match(text) and re.search(r"(?:</[\w:]+|/)>\s*$", text[-200:])))


def declared_encoding(content: bytes) -> str | None:
    """That of an XML or HTML file, unless an editor has since saved it in another."""
    if not (_TAG.match(head := content[:4_000].decode("latin-1")) and (declared := _DECLARED.search(head))):
        return None
    if declared[1].lower().startswith("utf"):
        return None
    for encoding in ("utf-8", _SUPERSETS.get(name := declared[1].lower(), name)):
        with suppress(Refusal):
            decode(content, encoding)
            return encoding
    return None
