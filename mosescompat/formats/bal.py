"""Read the two directions of a word alignment, as giza2bal.pl writes them. See formats/bal.md."""

from collections.abc import Iterator
from contextlib import contextmanager
from typing import NamedTuple

from mosescompat.formats.reading import Chunk, FilePath, read_chunks
from mosescompat.kernels._alignment import BalReader

Link = tuple[int, int]
"""A source position and a target position, both from 0."""


class DirectedLinks(NamedTuple):
    """The links that the words of each side chose, one at most, in the order of those words."""

    of_source: list[Link]
    of_target: list[Link]


def parse_links(line: str) -> list[Link]:
    """A line such as `0-0 1-2`, which an aligner has written and so needs no checks."""
    return [(int(i), int(j)) for i, j in (link.split("-") for link in line.split())]


def read_bal(path: FilePath) -> Iterator[DirectedLinks]:
    with bal_reader(path) as reader:
        for chunk in read_chunks(path):
            yield from map(DirectedLinks._make, reader.read(chunk.data))


@contextmanager
def bal_reader(path: FilePath) -> Iterator[BalReader]:
    """A kernel to give all the chunks of `path` to. Its complaints get their file and line."""
    reader = BalReader()
    with Chunk(b"", path, first_line=1).located():
        yield reader
        reader.finish()
