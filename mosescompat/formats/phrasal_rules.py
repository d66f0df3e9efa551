"""Phrase tables as Phrasal writes them, with or without gaps (Galley and Manning 2010).

    ne X[0.4,0.3,0.2,0.1] plus ||| not X anymore ||| (0) () (2) ||| (0) () (2) ||| -0.7 -0.9

The third field links each source token and the fourth each target token. Gaps count as tokens.
"""

import re
from collections.abc import Iterable, Iterator
from functools import partial

from mosescompat.formats.reading import Chunk, split_tokens
from mosescompat.formats.rewriting import escape_word, join_fields, probability, rewrite_lines

_GAP = re.compile(r"X(\[.*\])?")
_POSITIONS = re.compile(r"\(((?:[0-9]+,)*[0-9]+)?\)")


def from_phrasal_syntax(chunks: Iterable[Chunk]) -> Iterator[Chunk]:
    """Older tables hold probabilities and later ones logarithms. The first score tells which."""
    logarithms = None
    for chunk in chunks:
        if logarithms is None and chunk.data.strip():
            first_line = chunk.data.lstrip().partition(b"\n")[0]
            logarithms = not _starts_positive(first_line.rpartition(b"|||")[2])
        yield rewrite_lines(chunk, partial(_convert, logarithms=bool(logarithms)))


def _starts_positive(scores: bytes) -> bool:
    try:
        return float(scores.split()[0]) > 0
    except (IndexError, ValueError):
        return False  # the line is reported when it is converted


def _convert(line: str, logarithms: bool) -> str:
    fields = [split_tokens(field) for field in line.split("|||")]
    if len(fields) != 5:
        raise ValueError(
            "expected 'source ||| target ||| source links ||| target links ||| scores'"
        )
    source, target, _, target_links, scores = fields
    links = _parse_links(target_links, source, target)
    source, source_positions = _convert_side(source, {i for i, _ in links})
    target, target_positions = _convert_side(target, {j for _, j in links})
    return join_fields(
        source,
        target,
        map(probability, scores) if logarithms else scores,
        (f"{source_positions[i]}-{target_positions[j]}" for i, j in links),
    )


def _parse_links(lists: list[str], source: list[str], target: list[str]) -> list[tuple[int, int]]:
    if lists in ([], ["I-I"]):  # no links were kept
        return []
    if len(lists) != len(target):
        raise ValueError(f"the target has {len(target)} tokens, but {len(lists)} lists of links")
    links = []
    for j, text in enumerate(lists):
        match = _POSITIONS.fullmatch(text)
        positions = [int(i) for i in match[1].split(",")] if match and match[1] else []
        if not match or any(i >= len(source) for i in positions):
            raise ValueError(f"{text!r} is not a list of source positions such as (0,1)")
        links += [(i, j) for i in positions]
    return links


def _convert_side(tokens: list[str], linked: set[int]) -> tuple[list[str], dict[int, int]]:
    """The words and separators, and for each word's old position its new one.

    An X with a link, or without a word on each side, can be no gap. It stays a word.
    """
    symbols: list[str] = []
    positions: dict[int, int] = {}
    for at, token in enumerate(tokens):
        is_inside = at - 1 in positions and at + 1 < len(tokens)
        if is_inside and at not in linked and _GAP.fullmatch(token):
            symbols.append("||")
        else:
            positions[at] = len(positions)
            symbols.append(escape_word(token))
    return symbols, positions
