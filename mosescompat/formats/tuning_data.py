"""The feature and score files that `extractor` hands to the optimisers (formats/tuning-data.md)."""

from collections.abc import Iterator
from itertools import pairwise
from typing import Literal, NamedTuple

import numpy as np

from mosescompat.errors import InputError
from mosescompat.formats.feature_rows import NEGLIGIBLE, FeatureRows, Integers
from mosescompat.formats.reading import FilePath, encode, is_count, read_chunks, split_tokens
from mosescompat.kernels._tuning import RowParser, format_rows

Kind = Literal["FEATURES", "SCORES"]


class Blocks(NamedTuple):
    """Block i is about `sentences[i]` and holds the rows from `starts[i]` to `starts[i + 1]`."""

    sentences: Integers
    starts: Integers
    rows: FeatureRows
    labels: list[str]  # the names of the dense features, or the name of the metric


class _Marker(NamedTuple):
    line: int
    rows_before: int
    words: list[str]


def read_blocks(path: FilePath, kind: Kind) -> Blocks:
    parser = RowParser()
    markers = []
    for chunk in read_chunks(path):
        with chunk.located():
            for index, rows_before, text in parser.read_blocks(chunk.data):
                markers.append(_Marker(chunk.first_line + index, rows_before, split_tokens(text)))
    rows = FeatureRows.parsed(parser)
    if not markers:
        raise InputError(path, None, f"holds no {kind}_TXT_BEGIN_0 block; make it with extractor")

    sentences, starts = [], [0]
    for at in range(0, len(markers), 2):
        begin = markers[at]
        sentence, count, width = _header(path, kind, begin)
        if begin.rows_before != starts[-1]:
            raise InputError(path, begin.line, "the rows before this line are in no block")
        if at + 1 == len(markers) or markers[at + 1].words != [f"{kind}_TXT_END_0"]:
            raise InputError(path, begin.line, "this block has no end; run extractor again")
        found = markers[at + 1].rows_before - begin.rows_before
        if (found, rows.dense.shape[1]) != (count, width):
            cause = f"expected {count} rows of {width} values, not {found} of {rows.dense.shape[1]}"
            raise InputError(path, begin.line, cause)
        sentences.append(sentence)
        starts.append(starts[-1] + count)
    if starts[-1] != len(rows.dense):
        raise InputError(path, markers[-1].line, "the rows after this line are in no block")
    labels = markers[0].words[4:]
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


def _header(path: FilePath, kind: Kind, marker: _Marker) -> list[int]:
    name, *numbers = marker.words[:4]
    whole = all(map(is_count, numbers))
    if name != f"{kind}_TXT_BEGIN_0" or len(numbers) < 3 or not whole:
        cause = f"expected '{kind}_TXT_BEGIN_0 sentence rows columns'"
        swapped = not name.startswith(kind)
        raise InputError(path, marker.line, cause + "; are features and scores swapped?" * swapped)
    return [int(word) for word in numbers]
