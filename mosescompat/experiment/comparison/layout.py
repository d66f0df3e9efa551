"""Where the words and the nodes of one side of a derivation go. Lengths are in pixels."""

import unicodedata
from collections.abc import Sequence
from itertools import accumulate, pairwise
from typing import NamedTuple

from mosescompat.experiment.comparison.analysis import Half

WORD_SIZE, LABEL_SIZE = 14, 10  # of the fonts in derivation.css

_WORD_SPACE, _LABEL_PADDING, _LABEL_SPACE = 12, 10, 6


class Node(NamedTuple):
    """A label on a horizontal bar, from which branches drop to its words and its children."""

    label: str
    x: float
    level: int  # the words are on level 0
    branches: list[tuple[float, int]]  # the x and the level of the end of each
    bars: list[tuple[float, float, bool]]  # from, to, and whether it crosses a gap


class Layout:
    """A node stands over its first block, where no branch of another node can pass."""

    def __init__(
        self, words: Sequence[str], halves: Sequence[Half], children: Sequence[Sequence[int]]
    ) -> None:
        self._halves, self._children = halves, children
        self._labels = [f"{half.label} {at}".lstrip() for at, half in enumerate(halves, 1)]
        self._columns = [text_width(word, WORD_SIZE) + _WORD_SPACE for word in words]
        # Widen the words of each first block until its node's label fits over them.
        for half, label in zip(halves, self._labels, strict=True):
            for block in _blocks(half.covered)[:1]:
                lacking = label_width(label) + _LABEL_SPACE - sum(self._columns[at] for at in block)
                for at in block:
                    self._columns[at] += max(lacking, 0) / len(block)
        self.least_width = sum(self._columns)

    def place(self, width: float) -> tuple[list[float], dict[int, Node]]:
        """The x of each word, and the node of each constituent that has words on this side."""
        spare = (width - self.least_width) / max(len(self._columns), 1)
        edges = list(accumulate((column + spare for column in self._columns), initial=0.0))
        centres = [(left + right) / 2 for left, right in pairwise(edges)]
        skyline = [0] * len(centres)  # the level of the highest bar so far over each word
        nodes: dict[int, Node] = {}
        extents = {
            at: h.covered[-1] - h.covered[0] for at, h in enumerate(self._halves) if h.covered
        }
        for index in sorted(extents, key=extents.__getitem__):  # narrowest, so children, first
            half, children = self._halves[index], self._children[index]
            blocks = _blocks(half.covered)
            ends = {at: (centres[at], 0) for at in half.words} | {
                self._halves[child].covered[0]: (nodes[child].x, nodes[child].level)
                for child in children
                if child in nodes
            }
            first = [end_x for at, (end_x, _) in ends.items() if at in blocks[0]]
            room = (label_width(self._labels[index]) + _LABEL_SPACE) / 2
            left, right = edges[blocks[0].start] + room, edges[blocks[0].stop] - room
            x = min(max((min(first) + max(first)) / 2, left), right)

            # The bar passes over all that lies between the ends of its branches.
            under = range(blocks[0].start, next(b.stop for b in blocks if max(ends) in b))
            level = 1 + max(skyline[at] for at in under)
            skyline[under.start : under.stop] = [level] * len(under)

            stops = sorted([x, *(end_x for end_x, _ in ends.values())])
            gaps = [edges[block.stop] for block in blocks]
            bars = [(a, b, any(a < gap < b for gap in gaps)) for a, b in pairwise(stops) if a < b]
            nodes[index] = Node(self._labels[index], x, level, list(ends.values()), bars)
        return centres, nodes


def label_width(label: str) -> float:
    return text_width(label, LABEL_SIZE) + _LABEL_PADDING


def text_width(text: str, size: float) -> float:
    """Generous for common sans-serif fonts: the viewer's is not known."""
    return size * sum(map(_ems, text))


def _ems(character: str) -> float:
    if unicodedata.combining(character):
        return 0
    if unicodedata.east_asian_width(character) in "WF" or character in "mwMW@%":
        return 1
    if character in "fijlrtI.,;:!'| ":
        return 0.4
    return 0.64 if character.islower() or character.isdigit() else 0.78


def _blocks(positions: Sequence[int]) -> list[range]:
    """The runs of consecutive ones among sorted positions."""
    blocks: list[range] = []
    for at in positions:
        start = blocks.pop().start if blocks and blocks[-1].stop == at else at
        blocks.append(range(start, at + 1))
    return blocks
