"""Read the two directions of a word alignment, as giza2bal.pl writes them. See formats/bal.md."""

from collections.abc import Iterator
from typing import NamedTuple

from mosescompat.errors import InputError
from mosescompat.formats.reading import FilePath, read_lines

Link = tuple[int, int]
"""A source position and a target position, both from 0."""


class DirectedLinks(NamedTuple):
    """The links that the words of each side chose, one at most, in the order of those words."""

    of_source: list[Link]
    of_target: list[Link]


def read_bal(path: FilePath) -> Iterator[DirectedLinks]:
    lines = ((number, line) for number, line in enumerate(read_lines(path), 1) if line.strip())
    for number, frequency in lines:
        if not frequency.strip().isdecimal():
            raise InputError(path, number, "expected the frequency that opens a sentence pair")
        target, source = next(lines, None), next(lines, None)
        if target is None or source is None:
            raise InputError(path, number, "the file ends inside this sentence pair")
        of_target, of_source = _choices(path, *target), _choices(path, *source)
        _check_range(path, target[0], of_target, len(of_source))
        _check_range(path, source[0], of_source, len(of_target))
        yield DirectedLinks(
            [(word, choice - 1) for word, choice in enumerate(of_source) if choice],
            [(choice - 1, word) for word, choice in enumerate(of_target) if choice],
        )


def _choices(path: FilePath, number: int, line: str) -> list[int]:
    """For each word of a line, the position from 1 of its partner, or 0."""
    sentence, _, positions = line.rpartition("#")
    try:
        length = max(int(sentence.split(maxsplit=1)[0]), 0)  # giza2bal.pl says -1 for no words
        choices = list(map(int, positions.split()))
    except (ValueError, IndexError):
        raise InputError(path, number, "expected 'LENGTH WORDS # POSITIONS'") from None
    if len(choices) != length:
        raise InputError(path, number, f"{len(choices)} positions for {length} words")
    return choices


def _check_range(path: FilePath, number: int, choices: list[int], length: int) -> None:
    if choices and not 0 <= min(choices) <= max(choices) <= length:
        raise InputError(path, number, f"a position is outside the other side's {length} words")
