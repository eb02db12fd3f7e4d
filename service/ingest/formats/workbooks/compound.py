"""The streams of a compound file, the container of Office's binary formats. Damage raises ValueError.

xls.py says why xlrd's reader of these is not used.
"""

import struct
from collections.abc import Sequence

_LAST_SECTOR = 0xFFFFFFFA
_ENTRY = struct.Struct("<64sHBxIII36xII4x")
_SMALL_SECTOR = 64


class Compound:
    def __init__(self, content: bytes) -> None:
        (shift,) = struct.unpack_from("<H", content, 30)
        directory, _, self._small_below, small_table, _, more, _ = struct.unpack_from("<7I", content, 48)
        if shift not in (9, 12):
            raise ValueError("no such size of sector")
        self._size = size = 1 << shift
        self._body = body = memoryview(content)[size:]
        sectors = len(content) // size + 1
        index = list(_integers(content[76:512]))
        while more < _LAST_SECTOR and len(index) * size // 4 < sectors:
            *listed, more = _integers(body[more * size : (more + 1) * size])
            index += listed
        # Only as much of the table as the file has sectors for.
        index = [at for at in index if at < _LAST_SECTOR][: 4 * sectors // size + 1]
        self._table = _integers(b"".join(body[at * size : (at + 1) * size] for at in index))
        self._small_table = small_table
        self._directory = _chain(body, size, self._table, directory)
        self.streams = self._top_level()

    def read(self, name: str) -> bytes:
        start, length = self.streams[name]
        if length >= self._small_below:
            stream = _chain(self._body, self._size, self._table, start)
        else:
            store = _chain(self._body, self._size, self._table, _ENTRY.unpack_from(self._directory)[6])
            table = _integers(_chain(self._body, self._size, self._table, self._small_table))
            stream = _chain(memoryview(store), _SMALL_SECTOR, table, start)
        if len(stream) < length:
            raise ValueError("the stream is cut off")
        return stream[:length]

    def _top_level(self) -> dict[str, tuple[int, int]]:
        """The start and length of each stream, by lower-case name, but not those of embedded documents."""
        streams = {}
        waiting, seen = [_ENTRY.unpack_from(self._directory)[5]], set()
        while waiting:
            if (at := waiting.pop()) < _LAST_SECTOR and at not in seen:
                seen.add(at)
                name, size, _, left, right, _, start, length = _ENTRY.unpack_from(self._directory, at * 128)
                streams[name[: max(size - 2, 0)].decode("utf-16-le", "replace").lower()] = start, length
                waiting += left, right
        return streams


def _integers(data: bytes | memoryview) -> tuple[int, ...]:
    return struct.unpack_from(f"<{len(data) // 4}I", data)


def _chain(body: memoryview, size: int, table: Sequence[int], sector: int) -> bytes:
    parts: list[memoryview] = []
    while sector < _LAST_SECTOR:
        if sector * size >= len(body) or len(parts) * size > len(body):
            raise ValueError("the sectors run out of the file, or in a circle")
        parts.append(body[sector * size : (sector + 1) * size])
        sector = table[sector]
    return b"".join(parts)
