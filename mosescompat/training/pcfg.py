"""Estimate a PCFG from a treebank, and mark each subtree with its probability.

The grammar stops at parts of speech: it has no productions for words.
"""

import logging
import math
from collections import Counter
from collections.abc import Iterator

from mosescompat.errors import place
from mosescompat.formats.markup import MarkupError
from mosescompat.formats.pcfg import Pcfg, Production, format_pcfg, read_pcfg
from mosescompat.formats.reading import FilePath, read_chunks
from mosescompat.formats.trees import NestedTree, Node, format_nested, nest, parse_trees
from mosescompat.formats.writing import write_lines
from mosescompat.progress import track

_log = logging.getLogger(__name__)


def extract_pcfg(trees: FilePath, grammar: FilePath) -> None:
    """Relative frequencies, in Moses's order: that in which the labels first appear."""
    counts: Counter[Production] = Counter()
    rank: dict[str, int] = {}
    for _, _, tree in _read_treebank(trees, "skipping it"):
        if tree is None or not tree.children[-1]:
            continue
        known = len(counts)
        counts.update([production for _, production in _productions(tree)])
        if len(counts) > known:  # a new label can come only in a new production
            _rank_labels(tree, rank)

    totals: Counter[str] = Counter()
    for production, count in counts.items():
        totals[production[0]] += count
    ordered = sorted(counts, key=lambda production: [rank[label] for label in production])
    scores = {each: math.log(counts[each] / totals[each[0]]) for each in ordered}
    write_lines(grammar, format_pcfg(scores))


def score_trees(grammar: FilePath, trees: FilePath, scored: FilePath) -> None:
    """A line that cannot be scored is copied, so that the corpus stays parallel."""
    write_lines(scored, _scored_lines(read_pcfg(grammar), trees))


def _rank_labels(tree: NestedTree, rank: dict[str, int]) -> None:
    """Number the labels that are new, in the order in which their tags open."""
    for _, node in sorted(enumerate(tree.nodes), key=lambda each: (each[1].start, -each[0])):
        rank.setdefault(node.label, len(rank))


def _scored_lines(grammar: Pcfg, trees: FilePath) -> Iterator[str]:
    for number, line, tree in _read_treebank(trees, "copying it"):
        try:
            yield line if tree is None else format_nested(_with_scores(tree, grammar))
        except KeyError as missing:
            label, *children = missing.args[0]
            production = f"{label} -> {' '.join(children)}"
            _log.warning("%s: the grammar lacks %s; copying it", place(trees, number), production)
            yield line


def _with_scores(tree: NestedTree, grammar: Pcfg) -> NestedTree:
    scores = [0.0] * len(tree.nodes)
    nodes = list(tree.nodes)
    for index, production in _productions(tree):
        score = sum([scores[child] for child in tree.children[index]]) + grammar[production]
        scores[index] = score
        if score != 0:
            label, start, end, attributes = nodes[index]
            nodes[index] = Node(label, start, end, {**attributes, "pcfg": f"{score:g}"})
    return NestedTree(tree.words, nodes, tree.children)


def _productions(tree: NestedTree) -> Iterator[tuple[int, Production]]:
    """With the index of its node, children before parents."""
    labels = [node.label for node in tree.nodes]
    for index, children in enumerate(tree.children):
        if children:
            yield index, (labels[index], *[labels[child] for child in children])


def _read_treebank(path: FilePath, remedy: str) -> Iterator[tuple[int, str, NestedTree | None]]:
    """Each line's number, text and tree. One that holds no proper tree gets a warning."""
    for chunk in track(read_chunks(path), "trees", size=lambda chunk: chunk.data.count(b"\n")):
        lines = zip(chunk.lines(), parse_trees(chunk), strict=True)
        for number, (line, tree) in enumerate(lines, chunk.first_line):
            try:
                yield number, line, nest(tree)
            except MarkupError as error:
                _log.warning("%s: %s; %s", place(path, number), error, remedy)
                yield number, line, None
