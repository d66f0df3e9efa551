"""A loaded model that translates."""

import copy
import logging
from typing import TYPE_CHECKING

from mosescompat.decoding.configuration import Configuration
from mosescompat.decoding.limits import length_limit
from mosescompat.decoding.model import load_model
from mosescompat.decoding.plan import Plan
from mosescompat.decoding.readout import Readout, sparse_values
from mosescompat.decoding.request import Findings, ValueTable
from mosescompat.decoding.request import Request as Request
from mosescompat.decoding.request import Result as Result
from mosescompat.decoding.sentence import Sentence
from mosescompat.decoding.sentence_reader import SentenceReader
from mosescompat.decoding.translation import Translation
from mosescompat.errors import UserError
from mosescompat.formats.weights import Weights, numbered
from mosescompat.kernels import _decoding

if TYPE_CHECKING:
    from mosescompat.kernels._decoding import RawResult


class Decoder:
    """Safe to use from many threads, which then work in parallel."""

    def __init__(self, configuration: Configuration | Plan) -> None:
        self.plan = configuration if isinstance(configuration, Plan) else Plan(configuration)
        self.plan.configuration.problems.raise_first()
        self._model = load_model(self.plan)
        self.length_limit = length_limit(self._model, self.plan.input.type)
        self.reader = SentenceReader(self.plan, unknown_label=self._model.unknown_labels[0][0])
        self._slices = {
            name: slice(start, start + self.plan.features[name].size)
            for name, start in self.plan.indices.items()
        }
        self._dense_names = [name for name, _ in numbered(self.plan.weights)]
        self._set_weights(self.plan.weights)

    @property
    def tuneable(self) -> list[str]:
        """The names of the dense features that a tuner may reweight."""
        return [f.name for f in self.plan.reporting_order if f.tuneable and f.size]

    @property
    def rule_count(self) -> int | None:
        """Over all tables. None if the format of one does not record it."""
        counts = {use.name: use.table.rule_count for p in self._model.paths for use in p.steps}
        return None if None in counts.values() else sum(filter(None, counts.values()))

    def reweighted(self, weights: Weights) -> "Decoder":
        """A decoder on the same loaded model. Dense features left out keep their weights."""
        for name, values in weights.dense.items():
            if name not in self.weights.dense or len(values) != len(self.weights.dense[name]):
                raise UserError(f"the model has no feature {name} with {len(values)} weights")
        other = copy.copy(self)
        other._set_weights(Weights({**self.weights.dense, **weights.dense}, weights.sparse))
        return other

    def translate(
        self, line: str, n_best: int = 1, distinct: bool = False, derivations: bool = False
    ) -> list[Translation]:
        """The best translations of one input, written as the configuration expects."""
        request = Request(n_best, distinct, derivations)
        return self.decode(self.reader.parse(line), request).translations

    def decode(self, sentence: Sentence, request: Request) -> Result:
        """What most callers need of `search`."""
        found = self.search(sentence, request)
        return Result(found.translations, found.search_graph, found.lm_queries)

    def search(self, sentence: Sentence, request: Request) -> Findings:
        """A sentence that is too much for the search gets a warning and no translation."""
        raw = self._search_within_limits(sentence, request)
        return Readout(raw, self._slices).findings() if raw else Findings()

    def tabulate(self, sentence: Sentence, size: int) -> ValueTable:
        """A list of distinct translations, at the least cost: this is what tuning needs."""
        raw = self._search_within_limits(sentence, Request(size, distinct=True))
        entries = raw[0] if raw else ()
        return ValueTable(
            [text for text, _, _, _ in entries],
            [dense for _, _, (dense, _), _ in entries],
            [sparse_values(named) for _, _, (_, named), _ in entries],
            self._slices,
        )

    def _search_within_limits(self, sentence: Sentence, request: Request) -> "RawResult | None":
        if sentence.is_unreadable:
            return None
        words = sentence.size - 2 * self.plan.search.is_bottom_up  # without <s> and </s>
        if sentence.is_oversized or words > self.length_limit.words:
            excess = "words, or too much text or markup" if sentence.is_oversized else "words"
            fault = f"has more than {self.length_limit.words} {excess}; {self.length_limit.cure}"
        else:
            try:
                return self._search(sentence, request)
            except MemoryError:
                fault = "needs more memory than there is; split it, or prune harder"
        logging.getLogger(__name__).warning("sentence %d %s", sentence.number, fault)
        return None

    def _search(self, sentence: Sentence, request: Request) -> "RawResult":
        if self._model.remembers_too_much():
            self._model = self._model.reopened()
            self._set_weights(self.weights)
        idle_workers = self._idle_workers  # those of an earlier kernel must not join a later one's
        try:
            worker = idle_workers.pop()
        except IndexError:
            worker = _decoding.Worker(self._kernel)
        sentence = self._model.with_tables(sentence)
        raw = worker.translate(sentence, request, self.plan.n_best_factor, self._dense_names)
        idle_workers.append(worker)  # but not after an error, which leaves it unusable
        return raw

    def _set_weights(self, weights: Weights) -> None:
        self.weights = weights
        dense = [weight for name in self.plan.features for weight in weights.dense[name]]
        self._kernel = _decoding.Model(self._model, dense, dict(weights.sparse))
        self._idle_workers: list[_decoding.Worker] = []
