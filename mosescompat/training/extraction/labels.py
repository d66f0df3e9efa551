"""The labels of a treebank, and those to give unknown words: see formats/labels.md."""

from collections import Counter
from collections.abc import Iterable, Mapping

from mosescompat.formats.reading import encode
from mosescompat.formats.trees import Tree
from mosescompat.training.extraction.skips import Skip


class LabelStatistics:
    """Words seen once stand in for unknown ones.

    A word may have a chain of labels to itself. It counts for the lowest, or for the `highest`.
    """

    def __init__(self, highest: bool = False) -> None:
        self.labels: set[str] = set()
        self.top_labels: set[str] = set()
        self._highest = highest
        self._label_if_seen_once: dict[str, str | None] = {}

    def add(self, trees: Iterable[Tree], skips: Mapping[int, Skip]) -> None:
        """As in Moses, a skipped pair gives its labels but not its words."""
        seen = self._label_if_seen_once
        for index, (words, nodes) in enumerate(trees):
            word_labels = {}
            for label, start, end, _ in nodes if self._highest else reversed(nodes):
                self.labels.add(label)
                if end - start == len(words):
                    self.top_labels.add(label)
                if end - start == 1:
                    word_labels[start] = label
            if index not in skips:
                for position, label in word_labels.items():
                    seen[words[position]] = None if words[position] in seen else label

    def singleton_counts(self) -> dict[str, int]:
        """How many of the words seen once have each label."""
        counts = Counter(filter(None, self._label_if_seen_once.values()))
        return {label: counts[label] for label in in_byte_order(counts)}

    def singleton_shares(self) -> dict[str, float]:
        counts = self.singleton_counts()
        total = sum(counts.values())
        return {label: count / total for label, count in counts.items()}


def in_byte_order(labels: Iterable[str]) -> list[str]:
    """As `LC_ALL=C sort` and Moses's sets order them."""
    return sorted(labels, key=encode)
