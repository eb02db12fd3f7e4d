"""XML as a stream of closing elements, counted as they come. It expands no entity and fetches nothing.

defusedxml is not used. Its ElementTree copies a namespace into every name, so that a file of 0.5 MB took
over 500 MB; its SAX reader calls back for every line of text, which took four times as long as this.
"""

import re
from collections.abc import Callable, Container, Iterable, Iterator
from xml.parsers import expat

from schemas.limits import MAX_NESTING
from service.findings import Refusal
from service.ingest.bounds import MAX_XML_ATTRIBUTES, MAX_XML_ELEMENTS, check_limit
from service.ingest.faults import FileFault

Attributes = dict[str, str]
Close = Callable[[str, Attributes, str], None]
CHUNK = 1 << 20
_MOST_QUOTES = 20_000
_PROLOGUE = re.compile(r"<\?xml\s[^<>]*>|<!DOCTYPE\s[^<>\[]*>", re.IGNORECASE)
# Trackers write the control characters of a pasted log, which XML forbids.
_CONTROLS = bytes(set(range(32)) - set(b"\t\n\r"))
_CONTROL_REFERENCE = re.compile(r"&#(?:0*(?:[0-8]|1[124-9]|2\d|3[01])|x0*(?:[0-8bcef]|1[\da-f]));", re.I)


class XmlStream:
    """The limits hold over all the documents that one instance reads."""

    def __init__(self) -> None:
        # The elements that are open, outermost first, without their prefixes.
        self.opened: list[tuple[str, Attributes]] = []
        self._elements = self._attributes = 0

    def read(
        self,
        chunks: Iterable[bytes],
        close: Close,
        wanted: Container[str] | None = None,
        texts_in: Container[str] | None = None,
    ) -> None:
        """Call `close` for each wanted element, with the text since the last call. None stands for all.

        Raises ExpatError, or ValueError for a document type.
        """
        opened = self.opened = []
        texts: list[str] = []

        def start(name: str, given: Attributes) -> None:
            opened.append((name.rpartition(":")[2], given))
            self._elements += 1
            self._attributes += len(given)
            if len(opened) > MAX_NESTING:
                check_limit(len(opened) - (opened[0][0] == "file"), MAX_NESTING, "levels of nesting")

        def characters(text: str) -> None:
            # rPh holds the reading aid that Japanese Excel keeps beside a text.
            if texts_in is None or (opened[-1][0] in texts_in and opened[-2][0] != "rPh"):
                texts.append(text)

        def end(_name: str) -> None:
            tag, given = opened.pop()
            if wanted is None or tag in wanted:
                close(tag, given, "".join(texts))
                texts.clear()

        def refuse_entities(*_: object) -> None:
            raise ValueError("a document type could declare entities")

        parser = expat.ParserCreate(intern=None)
        parser.buffer_text = True
        parser.StartElementHandler, parser.EndElementHandler = start, end
        parser.CharacterDataHandler, parser.StartDoctypeDeclHandler = characters, refuse_entities
        for chunk in chunks:
            if b"<" not in chunk:
                # The attributes of one tag are all built before they can be counted.
                check_limit(chunk.count(b'"') + chunk.count(b"'"), _MOST_QUOTES, "quotes in an XML element")
            parser.Parse(chunk)
            check_limit(self._elements, MAX_XML_ELEMENTS, "XML elements")
            check_limit(self._attributes, MAX_XML_ATTRIBUTES, "XML attributes")
        parser.Parse(b"", True)


def chunks_of(text: str) -> Iterator[bytes]:
    """`text` in UTF-8 within one root, so that exports joined end to end are one document."""
    text = _PROLOGUE.sub(lambda match: "\n" * match[0].count("\n"), text, count=10_000)
    text = _CONTROL_REFERENCE.sub("", text, count=100_000)
    yield b"<file>"
    for start in range(0, len(text), CHUNK):
        yield text[start : start + CHUNK].encode(errors="replace").translate(None, _CONTROLS)
    yield b"</file>"


def not_xml(error: expat.ExpatError, text: str) -> Refusal:
    if re.search(r"<!DOCTYPE\s[^<>]*\[", text[:10_000]):
        return Refusal(FileFault.DOCTYPE)
    if not re.search(
        r"</(?:[\w-]+:)?(?:rss|bugzilla|issues|issuecompacts|mantis|workbook|document)>\s*$",
        text[-2_000:],
        re.I,
    ):
        return Refusal(FileFault.XML_CUT_OFF)
    return Refusal(FileFault.BAD_XML, f"line {error.lineno}", error=expat.ErrorString(error.code))
