"""The two small files that go with a labelled grammar, as the decoder reads them."""

import math
from collections.abc import Iterator

from mosescompat.errors import InputError
from mosescompat.formats.reading import FilePath, read_lines, split_tokens
from mosescompat.numerals import bounded_float


def read_unknown_labels(path: FilePath) -> list[tuple[str, float]]:
    """The labels that an unknown word may have, with their probabilities."""
    labels = []
    for number, label, probability in _pairs(path, "a label and its probability"):
        if (value := bounded_float(probability, limit=math.inf)) is None:
            raise InputError(path, number, f"{probability!r} is not a probability")
        labels.append((label, value))
    return labels


def read_soft_matches(path: FilePath) -> list[tuple[str, str]]:
    """Pairs of different labels: a child's, and that of a slot that it may fill."""
    pairs = ((child, slot) for _, child, slot in _pairs(path, "two labels") if child != slot)
    return list(dict.fromkeys(pairs))


def _pairs(path: FilePath, expected: str) -> Iterator[tuple[int, str, str]]:
    for number, line in enumerate(read_lines(path), 1):
        match split_tokens(line):
            case [first, second]:
                yield number, first, second
            case [_, *_]:
                raise InputError(path, number, f"expected {expected}")
