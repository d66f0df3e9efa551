"""What is wanted of one search, and what it gives (kernels/decoding/request.hh)."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field
from typing import NamedTuple

from mosescompat.decoding.translation import Application, Translation


class NgramRequest(NamedTuple):
    """What the hypergraph says of each n-gram, of up to four words, that a candidate has."""

    counts: bool  # its expected count, and not the probability that it occurs
    scale: float  # multiplies scores before they become probabilities
    edges_per_word: int  # the hypergraph is first pruned to so many, for each word of the best


class Request(NamedTuple):
    """What to read out of a search. Derivations and graphs cost time, so they are optional."""

    n_best: int = 1
    distinct: bool = False
    derivations: bool = False
    search_graph: bool = False
    dead_ends: bool = False  # in the search graph: hypotheses that lead to no translation
    candidates: int = 0  # a second list, of distinct translations, for a decision rule
    ngrams: NgramRequest | None = None
    samples: int = 0  # the sentence's number seeds them
    hypergraph: bool = False
    options: bool = False  # only phrase-based search has them


class Result(NamedTuple):
    translations: list[Translation]  # best first; none if the search found none
    search_graph: list[Application]  # children first
    lm_queries: int


class ValueTable(NamedTuple):
    """Translations, best first, with a row of feature values for each."""

    texts: list[str]
    dense: list[tuple[float, ...]]
    sparse: list[dict[str, float]]
    columns: Mapping[str, slice]  # of `dense`, by the name of the feature


@dataclass(frozen=True)
class Findings:
    """A `Result` with all else that a request can ask for. What it did not ask for is empty."""

    translations: list[Translation] = field(default_factory=list)
    search_graph: list[Application] = field(default_factory=list)
    lm_queries: int = 0
    candidates: Sequence[Translation] = ()
    ngrams: Mapping[str, float] = field(default_factory=dict)
    expected_length: float = 0.0  # comes with the n-grams
    samples: Sequence[Translation] = ()
    hypergraph: bytes = b""  # see formats/hypergraph.md
    options: Sequence[Application] = ()  # each rule that fits the input, by itself
    factored_text: str = ""  # the best translation with all its factors
