"""Rules as Chiang's Hiero writes them, which Moses also reads.

[X] ||| ne [X,1] pas ||| not [X,1] ||| EgivenF=0.7 FgivenE=1.2
"""

import math
import re

from mosescompat.formats.reading import Chunk, split_tokens
from mosescompat.formats.rewriting import join_fields, rewrite_lines

_NONTERMINAL = re.compile(r"\[([^,\]]+),(\d+)\]")


def is_hiero_rule(line: bytes) -> bool:
    return re.match(rb"\[X\][ \t]+\|\|\|(.*?\|\|\|){2}[^|]*=", line) is not None


def to_moses_syntax(chunk: Chunk) -> Chunk:
    return rewrite_lines(chunk, _convert)


def _convert(line: str) -> str:
    try:
        _, source_text, target_text, costs, *_ = line.split("|||")
        source, source_positions = _convert_side(source_text)
        target, target_positions = _convert_side(target_text)
        scores = [f"{math.exp(-float(cost.partition('=')[2])):g}" for cost in split_tokens(costs)]
        links = [f"{at}-{target_positions[index]}" for index, at in source_positions.items()]
    except (ValueError, KeyError, OverflowError):
        cause = "expected a rule such as '[X] ||| a [X,1] ||| b [X,1] ||| name=cost'"
        raise ValueError(f"{cause}, like the table's first") from None
    return join_fields(source, target, scores, links)


def _convert_side(text: str) -> tuple[list[str], dict[str, int]]:
    """The tokens with a left-hand label, and the position of each non-terminal by its index."""
    tokens = split_tokens(text)
    positions = {}
    for position, token in enumerate(tokens):
        if match := _NONTERMINAL.fullmatch(token):
            tokens[position] = f"[X][{match[1]}]"
            positions[match[2]] = position
    return [*tokens, "[X]"], positions
