"""The weight files that the optimisers start from and end with (formats/tuner-weights.md)."""

from collections.abc import Iterable, Iterator, Mapping
from typing import NamedTuple

from mosescompat.errors import InputError
from mosescompat.formats.reading import FilePath, read_lines, split_tokens
from mosescompat.numerals import bounded_float


class InitFile(NamedTuple):
    """A starting point, and the ranges of random ones, which are empty if the file has none."""

    start: list[float]
    lowest: list[float]
    highest: list[float]


def read_init(path: FilePath, dimensions: int) -> InitFile:
    """What `mert --ifile` names. How the numbers are spread over lines does not matter."""
    numbers = [_number(path, line, word) for line, words in _lines(path) for word in words]
    if len(numbers) not in (dimensions, 3 * dimensions):
        raise InputError(
            path,
            None,
            f"expected {dimensions} weights, {dimensions} minima and {dimensions} maxima, "
            f"but found {len(numbers)} numbers",
        )
    return InitFile(*(numbers[i * dimensions : (i + 1) * dimensions] for i in range(3)))


def read_dense(path: FilePath) -> list[float]:
    """Lines of `name= value`, or else the first line of an init file."""
    weights: list[float] = []
    for line, words in _lines(path):
        _, labelled, values = " ".join(words).rpartition("=")
        if weights and not (labelled and values):
            raise InputError(path, line, "expected 'name= value'")
        weights += [_number(path, line, word) for word in split_tokens(values)]
        if not labelled:
            break
    return weights


def read_sparse(path: FilePath) -> dict[str, float]:
    """Lines of `name value`."""
    weights = {}
    for line, words in _lines(path):
        if words[0].startswith("#"):
            continue
        if len(words) != 2:
            raise InputError(path, line, "expected 'name value'")
        weights[words[0]] = _number(path, line, words[1])
    return weights


def format_point(weights: Iterable[float]) -> str:
    """As `mert` writes its result."""
    return "".join(f"{weight:g} " for weight in weights)


def format_numbered(dense: Iterable[float], sparse: Mapping[str, float]) -> Iterator[str]:
    """The lines of `kbmira`'s result."""
    yield from (f"F{index} {weight:g}" for index, weight in enumerate(dense))
    yield from (f"{name} {weight:g}" for name, weight in sparse.items())


def _lines(path: FilePath) -> Iterator[tuple[int, list[str]]]:
    for line, text in enumerate(read_lines(path), 1):
        if words := split_tokens(text):
            yield line, words


def _number(path: FilePath, line: int, word: str) -> float:
    if (number := bounded_float(word, signed=True)) is None:
        raise InputError(path, line, f"{word[:60]!r} is not a usable number")
    return number
