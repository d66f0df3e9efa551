"""Make a large aligned corpus from a small one, to measure how costs grow. It teaches nothing new.

    python -m benchmarks.synthetic_corpus train.de train.en train.align FOLDER --pairs 1500000

The first copy is the corpus itself. In the others, frequent words stay, so common patterns grow in
step with the text. Each other word becomes its Nth variant, such as `house~7`, with a chance of
1 / N(N + 1). So the vocabulary grows as the square root of the text, as Heaps's law has it, and
most long n-grams are new. Linked words take the same N, so they still translate each other.
A smaller corpus is the start of a larger one. Each file keeps its name.
"""

import argparse
from collections import Counter
from collections.abc import Sequence
from contextlib import ExitStack
from itertools import accumulate, chain, pairwise
from pathlib import Path

import numpy as np
from numpy.typing import NDArray

from mosescompat.formats.reading import encode, read_lines, split_tokens
from mosescompat.formats.writing import open_output

FREQUENT = 1 / 2000  # of all tokens; in news, such words make up somewhat over half of the text


class Side:
    """The tokens of one language, end to end."""

    def __init__(self, path: Path) -> None:
        sentences = [split_tokens(line) for line in read_lines(path)]
        self.tokens = list(chain.from_iterable(sentences))
        self.starts = list(accumulate(map(len, sentences), initial=0))
        counts, least = Counter(self.tokens), FREQUENT * len(self.tokens)
        self._is_rare = np.array([counts[token] < least for token in self.tokens], dtype=bool)

    def lines(self, variants: NDArray[np.int64]) -> list[str]:
        """`variants` has a number for each token, of which 1 is the word itself."""
        tokens = self.tokens.copy()
        (places,) = np.nonzero(self._is_rare & (variants > 1))
        for place, variant in zip(places.tolist(), variants[places].tolist(), strict=True):
            tokens[place] += f"~{variant}"
        return [" ".join(tokens[begin:end]) for begin, end in pairwise(self.starts)]


def write_corpus(given: Sequence[Path], outputs: Sequence[Path], pairs: int) -> None:
    """Both lists name a source, a target and an alignment."""
    source, target, links = Side(given[0]), Side(given[1]), list(read_lines(given[2]))
    groups = _linked_groups(source, target, links)
    random = np.random.default_rng(0)
    variants = np.ones_like(groups)
    with ExitStack() as stack:
        files = [stack.enter_context(open_output(path)) for path in outputs]
        for done in range(0, pairs, len(links)):
            of_source, of_target = np.split(variants, [len(source.tokens)])
            copy = source.lines(of_source), target.lines(of_target), links
            for file, lines in zip(files, copy, strict=True):
                file.write(encode("\n".join([*lines[: pairs - done], ""])))
            variants = (1 / (1 - random.random(len(groups)))).astype(np.int64)[groups]


def _linked_groups(source: Side, target: Side, links: Sequence[str]) -> NDArray[np.int64]:
    """For each source token and then each target token, the first token that links lead to."""
    ends = [
        (source.starts[line] + int(f), len(source.tokens) + target.starts[line] + int(e))
        for line, points in enumerate(links)
        for f, e in (point.split("-") for point in split_tokens(points))
    ]
    left, right = np.array(ends, dtype=np.int64).reshape(-1, 2).T
    groups = np.arange(len(source.tokens) + len(target.tokens), dtype=np.int64)
    while (groups[left] != groups[right]).any():
        np.minimum.at(groups, right, groups[left])
        np.minimum.at(groups, left, groups[right])
    return groups


def main() -> None:
    parser = argparse.ArgumentParser(
        description=__doc__, formatter_class=argparse.RawDescriptionHelpFormatter
    )
    for name in ("source", "target", "alignment", "folder"):
        parser.add_argument(name, type=Path)
    parser.add_argument("--pairs", type=int, required=True)
    options = parser.parse_args()
    given = [options.source, options.target, options.alignment]
    outputs = [options.folder / path.name for path in given]
    if len({path.resolve() for path in given + outputs}) < len(given + outputs):
        parser.error("the three files need different names, and FOLDER must not be theirs")
    options.folder.mkdir(parents=True, exist_ok=True)
    write_corpus(given, outputs, options.pairs)


if __name__ == "__main__":
    main()
