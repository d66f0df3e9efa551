"""What the readers of other tools' rule syntaxes share. Each rewrites a table line by line."""

import math
import re
from collections.abc import Callable, Iterable

from mosescompat.errors import InputError
from mosescompat.formats.reading import Chunk, encode
from mosescompat.numerals import float_or_nan

_LARGEST_LOGARITHM = 88  # whose probability a float can hold
_NO_WORD = re.compile(r"\[.*\]")


def rewrite_lines(chunk: Chunk, rewrite: Callable[[str], str]) -> Chunk:
    """The same rules on the same lines. `rewrite` says what is wrong with one by a ValueError."""
    rules = []
    for number, line in enumerate(chunk.lines(), chunk.first_line):
        try:
            rules.append(rewrite(line) + "\n" if line.strip(" \t") else "\n")
        except ValueError as error:
            raise InputError(chunk.path, number, str(error)) from None
    return chunk._replace(data=encode("".join(rules)))


def join_fields(*fields: Iterable[str]) -> str:
    """A table's line from the tokens of each field."""
    return " ||| ".join(map(" ".join, fields))


def probability(logarithm: str) -> str:
    """The score whose natural logarithm is given, with the digits of a float."""
    value = float_or_nan(logarithm)
    if not value <= _LARGEST_LOGARITHM:
        raise ValueError(f"the score {logarithm!r} is not a logarithm up to {_LARGEST_LOGARITHM}")
    return f"{math.exp(value):.8g}"


def escape_word(word: str) -> str:
    """As Moses's tokeniser would, but only what a table cannot hold as a word."""
    if _NO_WORD.fullmatch(word):
        word = word.replace("[", "&#91;").replace("]", "&#93;")
    return word.replace("|", "&#124;")
