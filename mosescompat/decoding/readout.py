"""From the kernel's tuples (kernels/decoding/to_python.hh) to translations and derivations."""

from collections.abc import Mapping, Sequence
from typing import TYPE_CHECKING, NamedTuple

from mosescompat.decoding.request import Findings
from mosescompat.decoding.translation import Application, Derivation, Side, Translation
from mosescompat.formats.weights import Weights

if TYPE_CHECKING:
    from mosescompat.kernels._decoding import (
        RawApplication,
        RawDerivation,
        RawEdge,
        RawFeatures,
        RawResult,
        RawTranslation,
    )


def sparse_values(named: Sequence[tuple[str, float]]) -> dict[str, float]:
    """The kernel names a value each time that it occurs."""
    sums: dict[str, float] = {}
    for name, value in named:
        sums[name] = sums.get(name, 0.0) + value
    return sums


class Readout:
    """Of one search. Its derivations are built when they are read, and share what they can."""

    def __init__(self, raw: "RawResult", slices: Mapping[str, slice]) -> None:
        """`slices` says where each feature's values are among the dense ones."""
        self._raw = raw
        self._slices = list(slices.items())
        # These two are by the id of a tuple, which `raw` keeps alive.
        self._sides: dict[int, tuple[Side, Side]] = {}
        self._values: dict[int, Weights] = {}

    def findings(self) -> Findings:
        translations, candidates, samples = map(self._translations, self._raw[:3])
        graph, options = ([self._application(*each) for each in raw] for raw in self._raw[4:6])
        factored_text, hypergraph, ngrams, expected_length, lm_queries = self._raw[6:]
        return Findings(
            translations,
            graph,
            lm_queries,
            candidates=candidates,
            ngrams=ngrams,
            expected_length=expected_length,
            samples=samples,
            hypergraph=hypergraph,
            options=options,
            factored_text=factored_text,
        )

    def applications(self, members: Sequence[int]) -> list[Application]:
        """Those of one derivation, which numbers them anew."""
        places = {member: place for place, member in enumerate(members)}
        raw: list[RawApplication] = [self._raw[3][member] for member in members]
        return [
            self._application(edge, tuple(map(places.__getitem__, children)), place, values, score)
            for place, (edge, children, _, values, score) in enumerate(raw)
        ]

    def _translations(self, raw: Sequence["RawTranslation"]) -> list[Translation]:
        return [
            Translation(
                text,
                score,
                self._features(features),
                Derivation.deferred(_DerivationMaker(self, parts)) if parts else None,
            )
            for text, score, features, parts in raw
        ]

    def _features(self, raw: "RawFeatures") -> Weights:
        dense, named = raw
        return Weights({name: dense[part] for name, part in self._slices}, sparse_values(named))

    def _shared_features(self, raw: "RawFeatures") -> Weights:
        return self._values.get(id(raw)) or self._values.setdefault(id(raw), self._features(raw))

    def _application(
        self,
        edge: "RawEdge",
        children: tuple[int, ...],
        vertex: int,
        features: "RawFeatures",
        score: float,
    ) -> Application:
        rule, rule_features, rule_estimate, spans, symbol_spans, owed, block = edge
        if (sides := self._sides.get(id(rule))) is None:
            sides = self._sides[id(rule)] = Side.of(rule[0]), Side.of(rule[1])
        return Application(
            source=sides[0],
            target=sides[1],
            links=rule[2],
            is_unknown_word=rule[3],
            rule_features=self._shared_features(rule_features),
            rule_estimate=rule_estimate,
            spans=spans,
            symbol_spans=symbol_spans,
            owed=owed,
            block=block,
            children=children,
            vertex=vertex,
            features=self._shared_features(features),
            score=score,
        )


class _DerivationMaker(NamedTuple):
    readout: Readout
    raw: "RawDerivation"

    @property
    def applications(self) -> list[Application]:
        return self.readout.applications(self.raw[0])

    @property
    def words(self) -> tuple[tuple[int, int], ...]:
        members, writers, positions = self.raw
        places = {member: place for place, member in enumerate(members)}
        return tuple(zip(map(places.__getitem__, writers), positions, strict=True))
