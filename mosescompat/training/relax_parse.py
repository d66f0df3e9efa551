"""Label more spans of a parse tree, so that more rules can be extracted from it.

The additions are those of binarisation, and of syntax-augmented machine translation (Zollmann and
Venugopal 2006). A span with several labels lends its lowest to the new ones.
"""

import logging
from collections.abc import Iterator
from dataclasses import dataclass
from itertools import count

from mosescompat.errors import place
from mosescompat.formats.reading import FilePath, read_chunks
from mosescompat.formats.trees import Node, Tree, format_spans, parse_trees
from mosescompat.formats.writing import write_lines
from mosescompat.progress import track

_LONGEST_SENTENCE = 2000  # as for the extractors; the work grows with its square
_Labels = dict[tuple[int, int], str]


@dataclass(frozen=True)
class Relaxation:
    left_binarize: bool = False
    right_binarize: bool = False
    samt_level: int = 0  # 1: siblings; 2 and 3: any neighbours too; 4: every other span too


def relax_trees(trees: FilePath, relaxed: FilePath, relaxation: Relaxation) -> None:
    def line(number: int, tree: Tree) -> str:
        if len(tree.words) <= _LONGEST_SENTENCE:
            return format_spans(relax(tree, relaxation))
        logging.getLogger(__name__).warning(
            "%s: over %d words; copying the tree", place(trees, number), _LONGEST_SENTENCE
        )
        return format_spans(tree)

    parsed = (tree for chunk in read_chunks(trees) for tree in parse_trees(chunk))
    write_lines(relaxed, map(line, count(1), track(parsed, "relaxing")))


def relax(tree: Tree, relaxation: Relaxation) -> Tree:
    """The tree's nodes, and then the new ones."""
    nodes = list(tree.nodes)
    labels = {span: labels[0] for span, labels in tree.labels_by_span().items()}
    families = list(_child_boundaries(labels))

    def add(new: list[tuple[int, int, str]]) -> None:
        for start, end, label in new:
            nodes.append(Node(label, start, end, {}))
            labels.setdefault((start, end), label)

    if relaxation.left_binarize:
        add([(at[0], end, "^" + labels[at[0], at[-1]]) for at in families for end in at[2:-1]])
    if relaxation.right_binarize:
        add([(start, at[-1], "^" + labels[at[0], at[-1]]) for at in families for start in at[1:-2]])
    if relaxation.samt_level >= 1:
        new = [span for boundaries in families for span in _among_siblings(boundaries, labels)]
        if relaxation.samt_level >= 2:
            taken = labels.keys() | {(start, end) for start, end, _ in new}
            new += _among_neighbours(labels, taken, fallback=relaxation.samt_level >= 4)
        add(new)
    return Tree(tree.words, nodes)


def _child_boundaries(labels: _Labels) -> Iterator[list[int]]:
    """Where the children of each span meet, with its own two ends, shortest span first.

    A span that smaller ones do not cover has no children to relax.
    """
    for start, end in sorted(labels, key=lambda span: (span[1] - span[0], span[0])):
        boundaries = [start]
        while (begin := boundaries[-1]) < end:
            furthest = end - 1 if begin == start else end
            stop = next((i for i in range(furthest, begin, -1) if (begin, i) in labels), None)
            if stop is None:
                break
            boundaries.append(stop)
        else:
            yield boundaries


def _among_siblings(at: list[int], labels: _Labels) -> Iterator[tuple[int, int, str]]:
    """`A+B` for two adjacent children; `P\\A` and `P/Z` for all but the first or last."""
    for start, middle, end in zip(at, at[1:], at[2:], strict=False):
        yield start, end, f"{labels[start, middle]}+{labels[middle, end]}"
    if len(at) >= 4:
        parent = labels[at[0], at[-1]]
        yield at[1], at[-1], f"{parent}\\{labels[at[0], at[1]]}"
        yield at[0], at[-2], f"{parent}/{labels[at[-2], at[-1]]}"


def _among_neighbours(
    labels: _Labels, taken: set[tuple[int, int]], fallback: bool
) -> Iterator[tuple[int, int, str]]:
    """Labels for the spans of two words or more, but not all, that are not `taken`."""
    length = max((end for _, end in labels), default=0)
    starting: list[dict[int, str]] = [{} for _ in range(length + 1)]
    ending: list[dict[int, str]] = [{} for _ in range(length + 1)]
    for (start, end), label in sorted(labels.items()):
        starting[start][end] = ending[end][start] = label

    def combine(start: int, end: int) -> Iterator[str]:
        from_start, to_end = starting[start], ending[end]
        if middles := from_start.keys() & to_end.keys():
            yield f"{from_start[min(middles)]}++{to_end[min(middles)]}"
        elif later := from_start.keys() & starting[end].keys():
            yield f"{from_start[min(later)]}//{starting[end][min(later)]}"
        elif earlier := to_end.keys() & ending[start].keys():
            for first in sorted(earlier, reverse=True):
                yield f"{to_end[first]}\\\\{ending[start][first]}"
        elif fallback:
            yield "_FAIL"

    for size in range(2, length):
        for start in range(length - size + 1):
            if (start, start + size) not in taken:
                yield from ((start, start + size, label) for label in combine(start, start + size))
