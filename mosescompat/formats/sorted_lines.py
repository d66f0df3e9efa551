"""Cut sorted text at the right lines, without looking at every one."""

import re
from collections.abc import Callable, Iterable, Iterator
from typing import NamedTuple

from mosescompat.formats.reading import Chunk

_NEXT_LINE_WITH_TEXT = re.compile(rb"[ \t\n]*([^\n]*)")
_BLANKS = re.compile(rb"[ \t]+")


class SourceGroups(NamedTuple):
    """Lines of a table or extract file, with all the lines of each source side among them."""

    chunk: Chunk
    after: bytes  # the source side before these; empty at the start of the file


def source_groups(chunks: Iterable[Chunk]) -> Iterator[SourceGroups]:
    """Move the cuts between `chunks` to where the source side changes."""
    held: list[memoryview] = []
    after = last_source = b""
    for chunk in chunks:
        data = chunk.data
        if not held:
            line_number = chunk.first_line
        cut = _end_of_group(data, last_source) if last_source else len(data)
        held.append(memoryview(data)[:cut])
        if cut < len(data):
            yield SourceGroups(Chunk(b"".join(held), chunk.path, line_number), after)
            held = [memoryview(data)[cut:]]
            line_number = chunk.first_line + data.count(b"\n", 0, cut)
            after = last_source
        last_source = _last_source(data) or last_source
    if held:
        yield SourceGroups(Chunk(b"".join(held), chunk.path, line_number), after)


def end_of_lines_up_to(data: bytes, limit: bytes) -> int:
    """How many bytes of the sorted `data` hold the lines that do not sort after `limit`."""
    return _bisect_lines(data, lambda start: first_line(data, start) > limit)


def first_line(data: bytes, start: int = 0) -> bytes:
    """The line that begins at the offset `start`, without its end."""
    return data[start : data.index(b"\n", start)]


def last_line(data: bytes) -> bytes:
    return data[data.rfind(b"\n", 0, -1) + 1 : -1]


def _bisect_lines(data: bytes, holds: Callable[[int], bool]) -> int:
    """Bisect for the offset of a line for which `holds(offset)`, and not for the line before."""
    low, high = 0, len(data)
    while low < high:
        start = max(low, data.rfind(b"\n", low, (low + high) // 2) + 1)
        if holds(start):
            high = start
        else:
            low = data.index(b"\n", start) + 1
    return low


def _end_of_group(data: bytes, source: bytes) -> int:
    return _bisect_lines(data, lambda start: _source_from(data, start) not in (source, b""))


def _source_from(data: bytes, start: int) -> bytes:
    line = next(_NEXT_LINE_WITH_TEXT.finditer(data, start))[1]
    return _BLANKS.sub(b" ", line.partition(b"|||")[0]).rstrip(b" ")


def _last_source(data: bytes) -> bytes:
    line = last_line(data)
    if not line.strip(b" \t"):
        line = last_line(data.rstrip(b" \t\n") + b"\n")
    return _source_from(line, 0)
