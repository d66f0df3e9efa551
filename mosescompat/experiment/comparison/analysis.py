"""A derivation of any search as one kind of thing: constituents over two sentences."""

from collections.abc import Iterable, Iterator, Mapping, Sequence
from dataclasses import dataclass
from enum import Enum
from itertools import groupby

from mosescompat.decoding.sentence import Sentence
from mosescompat.decoding.settings import Algorithm
from mosescompat.decoding.translation import Application, Derivation, Side


class Kind(Enum):
    LEXICAL = "lexical"  # words alone
    MIXED = "mixed"  # words and non-terminals
    ABSTRACT = "abstract"  # non-terminals alone
    GLUE = "glue"
    UNKNOWN = "unknown"  # a word that no rule translates


@dataclass(frozen=True)
class Half:
    """A constituent on one side."""

    words: tuple[int, ...]  # the positions of the rule's own words
    label: str  # empty for a phrase
    blocks: tuple[str, ...]  # the rule's side, as text


@dataclass(frozen=True)
class Constituent:
    """One use of a rule."""

    kind: Kind
    source: Half
    target: Half
    children: tuple[int, ...]  # earlier constituents
    score: float  # what it adds to the model score, without its children

    @property
    def shape(self) -> tuple[int, int]:
        """The numbers of source and of target blocks."""
        return len(self.source.blocks), len(self.target.blocks)

    @property
    def has_gap(self) -> bool:
        return max(self.shape) > 1

    @property
    def rule(self) -> str:
        return " → ".join(" … ".join(half.blocks) for half in (self.source, self.target))


@dataclass(frozen=True)
class Analysis:
    """Without <s> and </s>. Phrases are constituents that have no parent."""

    source: Sequence[str]
    target: Sequence[str]
    links: Sequence[tuple[int, int]]
    constituents: Sequence[Constituent]  # children first
    glue_rules: int
    """Those that attach something. The chart's are one constituent, which is the root."""

    @property
    def roots(self) -> list[int]:
        children = {child for each in self.constituents for child in each.children}
        return [index for index in range(len(self.constituents)) if index not in children]

    @property
    def has_gap(self) -> bool:
        return any(each.has_gap for each in self.constituents)


def analyse(sentence: Sentence, derivation: Derivation, algorithm: Algorithm) -> Analysis:
    """Of words with factors, the first factor is kept."""
    source = [arc.word[0] for arc in sentence.arcs]
    target = [each.target.symbols[at].factors[0] for each, at in derivation.output()]
    links = derivation.alignment()
    if algorithm is Algorithm.CHART:
        constituents, glue_rules = _from_chart(derivation, sentence.size)
        inner = [(f - 1, e - 1) for f, e in links if 0 < f < sentence.size - 1]
        return Analysis(source[1:-1], target[1:-1], inner, constituents, glue_rules)
    constituents = (_from_gnf if algorithm is Algorithm.GNF else _from_phrases)(derivation)
    glue_rules = sum(each.kind is Kind.GLUE for each in constituents)
    return Analysis(source, target, links, constituents, glue_rules)


def _from_chart(derivation: Derivation, size: int) -> tuple[list[Constituent], int]:
    """Glue is whatever covers <s> or </s>."""
    written = _written(derivation, first=-1)
    constituents: list[Constituent] = []
    numbers: dict[int, int] = {}
    glued: list[int] = []
    glue_rules = 0
    for index, application in enumerate(derivation.applications):
        children = [numbers[child] for child in application.children if child in numbers]
        if application.span[0] == 0 or application.span[1] == size:
            glued += children
            glue_rules += bool(children)
        else:
            numbers[index] = len(constituents)
            constituents.append(_constituent(derivation, [index], written, children, first=-1))
    if glued:
        root = derivation.applications[-1]
        half = Half((), root.target.labels[0], (" ".join(["<s>", *_slots(len(glued)), "</s>"]),))
        score = root.score - sum(each.score for each in constituents)
        constituents.append(Constituent(Kind.GLUE, half, half, tuple(glued), score))
    return constituents, glue_rules


def _from_phrases(derivation: Derivation) -> list[Constituent]:
    """A phrase has an application for each of its target blocks."""
    phrases: dict[object, list[int]] = {}
    for index, application in enumerate(derivation.applications[1:], 1):
        phrases.setdefault(application.spans, []).append(index)
    written = _written(derivation)
    return [_constituent(derivation, indices, written, []) for indices in phrases.values()]


def _from_gnf(derivation: Derivation) -> list[Constituent]:
    """The search visits the tree top-down, so backwards it is a postfix expression."""
    written = _written(derivation)
    constituents: list[Constituent] = []
    orphans: list[int] = []
    for index in reversed(range(1, len(derivation.applications))):
        children = [orphans.pop() for _ in derivation.applications[index].owed]
        orphans.append(len(constituents))
        constituents.append(_constituent(derivation, [index], written, children))
    return constituents


def _written(derivation: Derivation, first: int = 0) -> dict[int, list[int]]:
    """The output positions of each application's words."""
    positions: dict[int, list[int]] = {}
    for at, (index, _) in enumerate(derivation.words, first):
        positions.setdefault(index, []).append(at)
    return positions


def _constituent(
    derivation: Derivation,
    indices: Sequence[int],
    written: Mapping[int, Sequence[int]],
    children: Sequence[int],
    first: int = 0,
) -> Constituent:
    """`indices` are the applications of one rule. `first` is the decoder's position 0."""
    applications = derivation.applications
    rule = applications[indices[0]]
    symbols = zip(rule.source.symbols, rule.symbol_spans, strict=True)
    source = [span[0] + first for symbol, span in symbols if symbol.child is None]
    target = [at for index in indices for at in written.get(index, ())]
    score = sum(
        applications[index].score - sum(applications[c].score for c in applications[index].children)
        for index in indices
    )
    return Constituent(
        _kind(rule), _half(rule.source, source), _half(rule.target, target), tuple(children), score
    )


def _kind(rule: Application) -> Kind:
    slots = sum(symbol.child is not None for symbol in rule.source.symbols)
    if rule.is_unknown_word:
        return Kind.UNKNOWN
    if not slots:
        return Kind.GLUE if rule.owed else Kind.LEXICAL
    return Kind.ABSTRACT if slots == len(rule.source.symbols) else Kind.MIXED


def _half(side: Side, words: Iterable[int]) -> Half:
    blocks = (
        " ".join(word[0] if child is None else _slot(word[0], child) for child, word in block)
        for block in side.blocks()
    )
    label = "+".join(label for label, _ in groupby(side.labels))
    return Half(tuple(words), label, tuple(blocks))


def _slots(count: int) -> Iterator[str]:
    return (_slot("X", child) for child in range(count))


def _slot(label: str, child: int) -> str:
    return label + str(child + 1).translate(str.maketrans("0123456789", "₀₁₂₃₄₅₆₇₈₉"))
