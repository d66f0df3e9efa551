"""The feature and score files that `extractor` hands to the optimisers (formats/tuning-data.md)."""

import re
from collections.abc import Iterator
from itertools import pairwise, zip_longest
from typing import Literal, NamedTuple

import numpy as np

from mosescompat.errors import InputError
from mosescompat.formats.feature_rows import NEGLIGIBLE, FeatureRows, Floats, Integers
from mosescompat.formats.reading import FilePath, encode, read_chunks, split_tokens
from mosescompat.kernels._tuning import RowParser, format_rows

Kind = Literal["FEATURES", "SCORES"]

_CHUNK_BYTES = 1 << 18  # small enough that one chunk's memory serves the next
_HEADER = re.compile(r"(\w+)_TXT_BEGIN_0" + 3 * r"[ \t]+([0-9]{1,9})" + r"(?:[ \t]|$)")


class Blocks(NamedTuple):
    """Block i is about `sentences[i]` and holds the rows from `starts[i]` to `starts[i + 1]`."""

    sentences: Integers
    starts: Integers
    rows: FeatureRows
    labels: list[str]  # the names of the dense features, or the name of the metric


class _Marker(NamedTuple):
    """A line that opens or closes a block."""

    line: int
    rows_before: int
    text: str


def read_blocks(path: FilePath, kind: Kind) -> Blocks:
    """All of a feature or score file, checked against the counts that its blocks announce."""
    parser = RowParser()
    markers = []
    for chunk in read_chunks(path, _CHUNK_BYTES):
        with chunk.located():
            found = parser.read_blocks(chunk.data)
        markers += [_Marker(chunk.first_line + index, rows, text) for index, rows, text in found]
    rows = FeatureRows.parsed(parser)
    if not markers:
        raise InputError(path, None, f"holds no {kind}_TXT_BEGIN_0 block; make it with extractor")

    sentences, starts = [], [0]
    for begin, end in zip_longest(markers[::2], markers[1::2]):
        sentence, count, width = _header(path, kind, begin)
        if begin.rows_before != starts[-1]:
            raise InputError(path, begin.line, "the rows before this line are in no block")
        if end is None or end.text != f"{kind}_TXT_END_0":
            raise InputError(path, begin.line, "this block has no end; run extractor again")
        shape = end.rows_before - begin.rows_before, rows.dense.shape[1]
        if shape != (count, width):
            cause = f"expected {count} rows of {width} values, not {shape[0]} of {shape[1]}"
            raise InputError(path, begin.line, cause)
        sentences.append(sentence)
        starts.append(starts[-1] + count)
    if starts[-1] != len(rows.dense):
        raise InputError(path, markers[-1].line, "the rows after this line are in no block")
    if kind == "SCORES":
        _refuse_negative(path, rows.dense, markers)
    labels = split_tokens(markers[0].text)[4:]
    return Blocks(np.array(sentences, np.int64), np.array(starts, np.int64), rows, labels)


def format_blocks(blocks: Blocks, kind: Kind) -> Iterator[bytes]:
    """The text of each block."""
    rows = blocks.rows
    labels = " ".join(blocks.labels) + (" " if kind == "FEATURES" and blocks.labels else "")
    runs = pairwise(blocks.starts.tolist())
    for sentence, (begin, end) in zip(blocks.sentences.tolist(), runs, strict=True):
        header = f"{kind}_TXT_BEGIN_0 {sentence} {end - begin} {rows.dense.shape[1]} {labels}\n"
        yield encode(header) + _format_rows(rows, begin, end) + encode(f"{kind}_TXT_END_0\n")


def _format_rows(rows: FeatureRows, begin: int, end: int) -> bytes:
    dense = format_rows(rows.dense[begin:end])
    if rows.sparse_starts[begin] == rows.sparse_starts[end]:
        return dense
    names = rows.sparse_names
    sparse = (
        "".join([f"{names[i]}={value:g} " for i, value in row.items() if abs(value) >= NEGLIGIBLE])
        for row in rows.sparse_rows(begin, end)
    )
    lines = zip(dense.decode().splitlines(), sparse, strict=True)
    return encode("".join([f"{left}{right}\n" for left, right in lines]))


def _header(path: FilePath, kind: Kind, marker: _Marker) -> tuple[int, int, int]:
    """The sentence, rows and columns of a block."""
    match = _HEADER.match(marker.text)
    if not match or match[1] != kind:
        cause = f"expected '{kind}_TXT_BEGIN_0 sentence rows columns'"
        swapped = not marker.text.startswith(kind)
        raise InputError(path, marker.line, cause + "; are features and scores swapped?" * swapped)
    return int(match[2]), int(match[3]), int(match[4])


def _refuse_negative(path: FilePath, statistics: Floats, markers: list[_Marker]) -> None:
    if statistics.min(initial=0) >= 0:
        return
    row, column = np.argwhere(statistics < 0)[0]
    block = next(marker for marker in reversed(markers) if marker.rows_before <= row)
    cause = f"row {row - block.rows_before + 1} of this block has {statistics[row, column]:g}"
    raise InputError(path, block.line, f"{cause}, but statistics are counts")
