"""The XML parts of a zipped workbook."""

import io
import zipfile
from collections.abc import Container, Iterator

from schemas.limits import MAX_BODY_BYTES
from service.findings import PastLimit
from service.ingest.bounds import MAX_WORKBOOK_PARTS, check_limit
from service.ingest.faults import FileFault
from service.ingest.formats.markup.xml_stream import CHUNK, Attributes, Close, XmlStream
from service.ingest.formats.workbooks.grids import Budget


class Archive:
    def __init__(self, content: bytes) -> None:
        check_limit(content.count(b"PK\x01\x02"), MAX_WORKBOOK_PARTS, "parts in a workbook")
        self._zip = zipfile.ZipFile(io.BytesIO(content))
        self.names = self._zip.namelist()
        if sum(part.file_size for part in self._zip.infolist()) > MAX_BODY_BYTES:
            raise PastLimit(FileFault.UNPACKS_TOO_LARGE, megabytes=MAX_BODY_BYTES >> 20)
        self.budget = Budget()
        self.stream = XmlStream()

    def read(self, path: str, close: Close, wanted: Container[str], texts_in: Container[str]) -> None:
        self.stream.read(self.chunks(path), close, wanted, texts_in)

    def tags(self, path: str, *wanted: str) -> list[tuple[str, Attributes]]:
        """The wanted elements, in the order in which they close."""
        found: list[tuple[str, Attributes]] = []

        def close(tag: str, given: Attributes, _text: str) -> None:
            found.append((tag, given))
            check_limit(len(found), 100_000, "styles or sheets")

        self.read(path, close, wanted, ())
        return found

    def chunks(self, path: str) -> Iterator[bytes]:
        part = self._zip.getinfo(path)
        if part.compress_type not in (zipfile.ZIP_STORED, zipfile.ZIP_DEFLATED):
            raise ValueError("a workbook is stored or deflated")
        with self._zip.open(part) as stream:
            while chunk := stream.read(CHUNK):
                self.budget.spend(characters=len(chunk))
                yield chunk
