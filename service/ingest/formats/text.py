"""Bytes to text, whatever the encoding."""

import codecs
import re

from service.findings import Refusal
from service.ingest.bugs.words import KNOWN
from service.ingest.faults import FileFault
from service.ingest.grid.headers import fold, role_of

_MARKS = (
    (codecs.BOM_UTF32_LE, "utf-32"),
    (codecs.BOM_UTF32_BE, "utf-32"),
    (codecs.BOM_UTF16_LE, "utf-16"),
    (codecs.BOM_UTF16_BE, "utf-16"),
    (codecs.BOM_UTF8, "utf-8"),
)
# Redmine's defaults and Windows' own, the likeliest first.
_CODE_PAGES = ("cp1252", "utf-8", "cp1250", "cp1251", "cp932", "gb18030", "cp949", "cp950", "mac-roman")
_NOT_CODE_PAGES = ("idna", "punycode", "unicode-escape", "raw-unicode-escape", "utf-7", "undefined")
_CELL = re.compile(r'[^,;\t|"\r\n]+')
_FOREIGN_LETTER = re.compile(r"[^\W\d\x00-\x7f]")
_KANA = re.compile("[ぁ-ヶー]{2}")
_SAMPLE = 20_000


def decode(content: bytes, encoding: str | None) -> tuple[str, str | None]:
    """The text, and the code page if it had to be guessed."""
    if content.startswith(b"\x1f\x8b"):
        raise Refusal(FileFault.GZIP)
    if content.startswith(b"%PDF"):
        raise Refusal(FileFault.PDF)
    guess = None
    if known := _marked(content) or encoding:
        text = _decode_as(content, known)
    else:
        try:
            text = content.decode()
        except UnicodeDecodeError as error:
            if error.reason == "unexpected end of data" and not content[: error.start].isascii():
                raise Refusal(FileFault.CHARACTER_CUT_OFF) from None
            sample = _sample(content)
            evidence = {page: _evidence(sample, page) for page in _CODE_PAGES}
            page = max(evidence, key=evidence.__getitem__)
            text = content.decode(page, errors="replace")
            guess = None if evidence[page][0] else page
    if text.count("\0", 0, 10_000) > 2 or text.startswith("\0"):
        raise Refusal(FileFault.NOT_TEXT)
    # Files joined end to end carry a mark each.
    return text.replace("\ufeff", "").replace("\0", "").rstrip("\x1a"), guess


def _marked(content: bytes) -> str | None:
    for mark, encoding in _MARKS:
        if content.startswith(mark):
            return encoding
    head = content[:2000]
    even, odd = head[0::2].count(0), head[1::2].count(0)
    if max(even, odd) > len(head) / 8 and min(even, odd) < max(even, odd) / 4:
        return "utf-16-le" if odd > even else "utf-16-be"
    return None


def _decode_as(content: bytes, encoding: str) -> str:
    try:
        if codecs.lookup(encoding).name in _NOT_CODE_PAGES:
            raise LookupError
        return content.decode(encoding)
    except UnicodeDecodeError as error:
        line = content[: error.start].decode(encoding, errors="replace").count("\n") + 1
        raise Refusal(FileFault.WRONG_ENCODING, f"line {line}", encoding=encoding) from None
    except (LookupError, ValueError):
        raise Refusal(FileFault.UNKNOWN_ENCODING, "encoding", ["import.encoding"]) from None


def _sample(content: bytes) -> bytes:
    """The header, and the stretch where ASCII first ends."""
    first = match.start() if (match := re.search(rb"[\x80-\xff]", content)) else 0
    return content[:_SAMPLE] + b"\n" + content[max(first - 100, _SAMPLE) : first + _SAMPLE]


def _evidence(sample: bytes, page: str) -> tuple[int, bool]:
    """How many headers and tracker words appear in this code page, and whether its script does."""
    text = sample.decode(page, errors="replace")
    words = sum(
        bool(role_of(cell)) or fold(cell) in KNOWN
        for cell in set(_CELL.findall(text))
        if "\ufffd" not in cell and _FOREIGN_LETTER.search(cell)
    )
    if page == "utf-8":
        # One stray byte does not make a UTF-8 file a legacy one.
        return words, len(_FOREIGN_LETTER.findall(text)) > 2 * text.count("\ufffd")
    return words, page == "cp932" and text.count("\ufffd") < 3 and bool(_KANA.search(text))
