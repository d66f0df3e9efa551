"""Rules as lrhiero and Kriya read them, with natural logarithms for scores and no word links.

aber X__1 sagen X__2 ||| but say X__1 X__2 ||| -0.558224 -0.000100005 -1.14023 -1.84913
"""

import re
from collections.abc import Iterable, Iterator

from mosescompat.formats.reading import Chunk, split_tokens
from mosescompat.formats.rewriting import escape_word, join_fields, probability, rewrite_lines

_NONTERMINAL = re.compile(r"X__[0-9]+")


def from_lrhiero_syntax(chunks: Iterable[Chunk]) -> Iterator[Chunk]:
    return (rewrite_lines(chunk, _convert) for chunk in chunks)


def _convert(line: str) -> str:
    fields = [split_tokens(field) for field in line.split("|||")]
    if len(fields) < 3:
        raise ValueError("too few fields: expected 'source ||| target ||| scores'")
    source, source_positions = _convert_side(fields[0])
    target, target_positions = _convert_side(fields[1])
    if unpaired := source_positions.keys() ^ target_positions.keys():
        raise ValueError(f"{min(unpaired)} stands on only one side")
    links = [f"{at}-{target_positions[name]}" for name, at in source_positions.items()]
    return join_fields(source, target, map(probability, fields[2]), links)


def _convert_side(tokens: list[str]) -> tuple[list[str], dict[str, int]]:
    """The symbols with a left-hand label, and the position of each non-terminal."""
    symbols, positions = [], {}
    for position, token in enumerate(tokens):
        if token in positions:
            raise ValueError(f"{token} stands twice on one side")
        if _NONTERMINAL.fullmatch(token):
            positions[token] = position
        symbols.append("[X][X]" if token in positions else escape_word(token))
    return [*symbols, "[X]"], positions
