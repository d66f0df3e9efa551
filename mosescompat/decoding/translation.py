"""What every search returns: translations, and the derivations behind them."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from itertools import pairwise
from typing import TYPE_CHECKING, NamedTuple

from mosescompat.decoding.deferring import Deferrable
from mosescompat.decoding.sentence import Span, Word
from mosescompat.formats.weights import Weights

if TYPE_CHECKING:
    from mosescompat.kernels._decoding import RawSide


class Symbol(NamedTuple):
    """A word, or a slot for a child. A slot has one factor, its label."""

    child: int | None
    factors: Word


class Side(NamedTuple):
    symbols: tuple[Symbol, ...]
    labels: tuple[str, ...]  # one for each block; empty in a phrase
    block_ends: tuple[int, ...]  # among the symbols

    @classmethod
    def of(cls, raw: "RawSide") -> "Side":
        symbols, labels, block_ends = raw
        return cls(tuple(map(Symbol._make, symbols)), labels, block_ends)

    @property
    def words(self) -> list[str]:
        """The first factor of each symbol that is not a slot."""
        return [symbol.factors[0] for symbol in self.symbols if symbol.child is None]

    def blocks(self) -> list[tuple[Symbol, ...]]:
        return [self.symbols[start:end] for start, end in pairwise((0, *self.block_ends))]


@dataclass(frozen=True)
class Application:
    """One rule in its place. Left to right, its child is all that came before, and the first
    application of all has neither rule nor spans."""

    source: Side
    target: Side
    links: tuple[tuple[int, int], ...]
    is_unknown_word: bool
    rule_features: Weights  # those that need no context
    rule_estimate: float
    spans: tuple[Span, ...]  # one for each source block
    symbol_spans: tuple[Span, ...]  # one for each source symbol
    owed: tuple[Span, ...]  # in GNF search, what it leaves to be translated, in target order
    block: int  # left to right, the target block that it writes; a rule has an application for each
    children: tuple[int, ...]  # earlier applications in the same list
    vertex: int  # in a search graph, the best application with the same state
    features: Weights  # with those of its children
    score: float

    @property
    def span(self) -> Span:
        return self.spans[0][0], self.spans[-1][1]


@dataclass(frozen=True)
class Derivation(Deferrable):
    applications: Sequence[Application]  # children first, so the root is last
    words: Sequence[tuple[int, int]]  # for each output word, its application and target position

    def output(self) -> Iterator[tuple[Application, int]]:
        return ((self.applications[index], position) for index, position in self.words)

    def alignment(self) -> list[tuple[int, int]]:
        """Linked words as (source, target), by target. The chart counts <s> on both sides."""
        return [
            (application.symbol_spans[source][0], at)
            for at, (application, position) in enumerate(self.output())
            for source, target in application.links
            if target == position
        ]


@dataclass(frozen=True)
class Translation:
    text: str
    score: float
    features: Weights
    derivation: Derivation | None  # only if it was asked for
