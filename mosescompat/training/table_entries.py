"""Any rule table that can be listed, rule by rule, for programs. See formats/rule-table.md."""

from collections.abc import Iterator
from typing import NamedTuple

from mosescompat.errors import InputError
from mosescompat.formats.reading import FilePath, decode, split_tokens
from mosescompat.training.conversion import ConversionSettings, as_text


class TableEntry(NamedTuple):
    """A side holds its tokens as they are written, with labels and `||`."""

    source: tuple[str, ...]
    target: tuple[str, ...]
    scores: tuple[float, ...]  # as written, not their logarithms
    links: tuple[tuple[int, int], ...]
    counts: tuple[float, ...]  # binary tables have none
    sparse: dict[str, float]
    properties: str


def read_table(path: FilePath) -> Iterator[TableEntry]:
    """Text in its order, and a binary table sorted. What the decoder would refuse is an error."""
    number = 0
    for text in as_text(path, ConversionSettings()).checked_text(threads=1):
        for line in decode(text).split("\n")[:-1]:
            number += 1
            try:
                if line.strip(" \t"):
                    yield _entry(line)
            except ValueError as error:  # in a field that the decoder does not read
                raise InputError(path, number, str(error)) from None


def _entry(line: str) -> TableEntry:
    fields = [*line.split("|||"), "", "", "", ""]
    source, target, scores, points, counts, sparse = map(split_tokens, fields[:6])
    pairs = (point.partition(":")[0].split("-") for point in points)
    return TableEntry(
        tuple(source),
        tuple(target),
        tuple(map(float, scores)),
        tuple((int(i), int(j)) for i, j in pairs),
        tuple(map(float, counts)),
        dict(zip(sparse[::2], map(float, sparse[1::2]), strict=True)),
        fields[6].strip(" \t"),
    )
