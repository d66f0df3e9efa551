"""One translation in the terminal: its trees, its rules and its features."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from pathlib import Path

from nltk.tree import Tree, TreePrettyPrinter

from mosescompat.decoding.decoder import Decoder
from mosescompat.decoding.output.answers import Answerer
from mosescompat.decoding.translation import Translation
from mosescompat.errors import UserError
from mosescompat.experiment.comparison.analysis import Analysis, Half
from mosescompat.experiment.comparison.subject import Subject
from mosescompat.experiment.comparison.tables import align
from mosescompat.formats.reading import split_tokens
from mosescompat.formats.treebanks import as_sentence_line, holds_tree
from mosescompat.formats.weights import Weights

_LONGEST_LABEL = 1000  # before it wraps; nltk takes None for this only after 3.9.1


@dataclass(frozen=True)
class Explanation:
    text: str
    translation: Translation
    analysis: Analysis
    weights: Weights

    def lines(self, width: int) -> Iterator[str]:
        """A tree that needs more than `width` columns is left out: the rules say the same."""
        analysis, rules = self.analysis, self.analysis.constituents
        yield self.text
        for side, words, halves in [
            ("source", analysis.source, [rule.source for rule in rules]),
            ("target", analysis.target, [rule.target for rule in rules]),
        ]:
            drawn = self._tree(words, halves, width)
            yield from ("", *(drawn or [f"(The {side} tree does not fit in {width} columns.)"]))
        yield from ("", *self._rules())
        yield from ("", "alignment  " + " ".join(f"{f}-{e}" for f, e in sorted(analysis.links)))
        yield from ("", *self._features())

    def _tree(self, words: Sequence[str], halves: Sequence[Half], width: int) -> list[str]:
        """nltk takes positions for leaves, and then lets branches cross."""
        if not words:
            return ["(no words)"]
        if len(" ".join(words)) > width:  # and nltk would take long to find that out
            return []
        nodes: list[Tree] = []
        for number, (rule, half) in enumerate(zip(self.analysis.constituents, halves, strict=True)):
            children = [nodes[child] for child in rule.children if halves[child].covered]
            nodes.append(Tree(f"{half.label}:{number + 1}".lstrip(":"), [*half.words, *children]))
        roots = [nodes[root] for root in self.analysis.roots if halves[root].covered]
        printer = TreePrettyPrinter(roots[0] if len(roots) == 1 else Tree("·", roots), list(words))
        text: str = printer.text(unicodelines=True, maxwidth=_LONGEST_LABEL)
        lines = [line.rstrip() for line in text.splitlines()]
        return lines if max(map(len, lines)) <= width else []

    def _rules(self) -> Iterator[str]:
        rows = [("", "kind", "score", "rule")]
        for number, rule in enumerate(self.analysis.constituents, 1):
            rows.append((str(number), rule.kind.value, f"{rule.score:.3f}", rule.rule))
        return align(list(zip(*rows, strict=True)), "><><")

    def _features(self) -> Iterator[str]:
        features, terms = self.translation.features, []
        for name, values in features.dense.items():
            for at, pair in enumerate(zip(values, self.weights.dense[name], strict=True)):
                terms.append((name if len(values) == 1 else f"{name}[{at}]", *pair))
        for name, value in sorted(features.sparse.items()):
            terms.append((name, value, self.weights.sparse.get(name, 0.0)))
        rows = [  # adding 0 turns -0.0 into 0.0
            ("feature", "value", "weight", "score"),
            *((name, f"{v + 0:.3f}", f"{w:.3f}", f"{v * w + 0:.3f}") for name, v, w in terms),
            ("total", "", "", f"{self.translation.score:.3f}"),
        ]
        return align(list(zip(*rows, strict=True)), "<>>>")


def explain(folder: Path, sentence: str) -> Explanation:
    """`sentence` may be a tree for any system. One that translates text gets its words."""
    subject = Subject(folder)
    if "\n" in sentence or not split_tokens(sentence):
        raise UserError("give one sentence, on one line")
    sentence = as_sentence_line(sentence, "the sentence")
    if subject.reads_trees and not holds_tree(sentence):
        raise UserError(f"{folder} needs the sentence as a parse tree: Moses XML or Penn brackets")
    layout = subject.text.source.lay_out(sentence, subject.reads_trees)
    text, translation, analysis, _, _ = subject.translate(Answerer(Decoder(subject.plan)), layout)
    if not (translation and analysis):
        raise UserError(f"{folder} finds no translation of this sentence")
    return Explanation(text, translation, analysis, subject.plan.weights)
