"""Writes a random model to files, and holds the real decoder to the list of all its derivations."""

from collections import defaultdict
from contextlib import suppress
from itertools import product
from operator import mul
from random import Random
from typing import NamedTuple

from pytest import approx

from mosescompat.decoding.configuration import load_configuration
from mosescompat.decoding.decoder import Decoder, Request
from mosescompat.decoding.request import NgramRequest
from mosescompat.formats.ini import format_ini
from mosescompat.formats.weights import numbered
from tests.decoding.exhaustive import features
from tests.decoding.exhaustive.hypergraphs import derivations_of, ngram_statistics
from tests.decoding.exhaustive.random_models import random_ngrams, random_probabilities
from tests.decoding.exhaustive.rules import TooAmbiguous

FEWEST_DERIVATIONS = 8
LIST_LENGTH = 50
TOLERANCE = 2e-3  # the kernels add single-precision numbers, and unknown words cost hundreds
GUIDED = {0: 11, 1: 11, 3: 5, 10: 12}

NO_PRUNING = {
    "stack": [0],
    "beam-threshold": [0],
    "max-gapped-items": [0],
    "cube-pruning-pop-limit": [10**6],  # 0 would turn left-to-right cube pruning off
    "rule-limit": [0],
    "max-trans-opt-per-coverage": [0],
    "n-best-factor": [10**5],
}


class Entry(NamedTuple):
    score: float
    text: str
    alignment: list
    values: list


class Trial:
    def __init__(self, folder, seed):
        self.folder = folder
        self.random = Random(seed)
        self.features = features.counts()
        self.sections = defaultdict(list, NO_PRUNING)

    def draw(self, make_model):
        """A model whose last part, its derivations, are neither too few nor too many."""
        while True:
            with suppress(TooAmbiguous):
                model = make_model(self.random)
                if len(model[-1]) >= FEWEST_DERIVATIONS:
                    return model

    def write(self, name, lines):
        path = self.folder / name
        path.write_text("".join(f"{line}\n" for line in lines))
        return path

    def add_table(self, rules, arguments=""):
        name, size = rules[0].table, len(rules[0].probabilities)
        path = self.write(name, [rule.line() for rule in rules])
        self.features.append(features.table(name, path, size, arguments))
        number = len(self.sections["mapping"])
        self.sections["mapping"].append(f"{number} T {number}")

    def add_language_model(self, derivations, order):
        """It knows some of the translations, so that long n-grams match and others back off."""
        name = f"LM{len(self.features)}"
        known = [derivation.words for derivation in self._sample(derivations, 6)]
        model = random_ngrams(self.random, known, order)
        counts_unknown = self.random.random() < 0.3
        path = model.write(self.folder / name)
        self.features.append(features.language_model(name, path, model, counts_unknown))

    def add_reordering(self, rules, kind):
        name, width = f"Reordering{len(self.features)}", features.reordering_width(kind)
        entries = {
            features.reordering_key(kind, rule): random_probabilities(self.random, width)
            for rule in self._sample(rules, len(rules) * 4 // 5)
        }
        lines = [f"{key} ||| {' '.join(map(str, row))}" for key, row in entries.items()]
        path = self.write(name, sorted(lines))
        self.features.append(features.lexical_reordering(name, path, kind, entries))

    def check(self, line, derivations):
        """The best translation, both kinds of n-best list, the hypergraph, and forced decoding."""
        weights = [
            self.random.randint(-30, 100) / 100
            for feature in self.features
            for _ in range(feature.size + len(feature.sparse_names))
        ]
        expected = sorted((self._entry(d, weights) for d in derivations), reverse=True)
        best_of_each = sorted(
            {entry.text: entry for entry in expected[::-1]}.values(), reverse=True
        )

        decoder = self._decoder(weights)
        sentence = decoder.reader.parse(line)
        self._check_guided_search(weights, sentence, expected)
        self._compare(decoder, sentence, Request(1, False, True), expected, expected)
        self._compare(decoder, sentence, Request(LIST_LENGTH, False, True), expected, expected)
        self._compare(decoder, sentence, Request(LIST_LENGTH, True, True), best_of_each, expected)
        self._check_hypergraph(decoder, sentence, expected)

        decoder = self._decoder(weights, "ConstrainedDecoding")
        reachable = [entry.text for entry in self._sample(expected, 2)]
        for references in [reachable, [f"{text} p" for text in reachable]]:
            decoder.reader.force(sentence, [text.split() for text in references])
            allowed = [entry for entry in expected if entry.text in references]
            self._compare(decoder, sentence, Request(LIST_LENGTH, False, True), allowed, allowed)

    def _check_guided_search(self, weights, sentence, expected):
        """Without pruning it finds all. With much, it still lists true derivations, each once."""
        algorithm = [GUIDED[self.sections.get("search-algorithm", [0])[0]]]
        request = Request(LIST_LENGTH, False, True)
        decoder = self._decoder(weights, changes={"search-algorithm": algorithm})
        self._compare(decoder, sentence, request, expected, expected)
        pruned = {"search-algorithm": algorithm, "cube-pruning-pop-limit": [len(expected) % 9 + 2]}
        found = self._decoder(weights, changes=pruned).decode(sentence, request).translations
        self._match(found, expected)

    def _check_hypergraph(self, decoder, sentence, expected):
        scale, wants_counts = self.random.choice([0.0, 0.1, 1.0]), self.random.random() < 0.5
        ngrams = NgramRequest(wants_counts, scale, edges_per_word=10**6)
        request = Request(candidates=5, ngrams=ngrams, samples=3, hypergraph=True)
        result = decoder.search(sentence, request)

        scores = defaultdict(list)
        for entry in expected:
            scores[entry.text].append(entry.score)
        weights = defaultdict(float, numbered(decoder.weights), **decoder.weights.sparse)
        written = derivations_of(result.hypergraph.decode(), weights)
        assert max(written)[0] == approx(expected[0].score, abs=TOLERANCE)
        # Of an item with several blocks, only the best derivations are written.
        assert len(written) == len(expected) or decoder._model.has_blocks
        drawn = [(sample.score, sample.text.split()) for sample in result.samples]
        assert len(drawn) == 3
        for score, words in drawn + self._sample(written, 100):
            assert any(abs(score - other) < TOLERANCE for other in scores[" ".join(words)])

        counts, posteriors, length = ngram_statistics(written, scale)
        right = counts if wants_counts else posteriors
        assert set(result.ngrams) >= {w for each in result.candidates for w in each.text.split()}
        assert result.ngrams == approx({ngram: right[ngram] for ngram in result.ngrams}, abs=1e-3)
        assert result.expected_length == approx(length, abs=1e-3)

    def _sample(self, items, count):
        return self.random.sample(items, min(count, len(items)))

    def _entry(self, derivation, weights):
        values = [value for feature in self.features for value in feature.values(derivation)]
        score = sum(map(mul, weights, values))
        return Entry(score, " ".join(derivation.words), derivation.alignment, values)

    def _decoder(self, weights, *more_features, changes=()):
        numbers = iter(weights)
        sections = {
            **self.sections,
            **dict(changes),
            "feature": [*(feature.line for feature in self.features), *more_features],
            "weight": [
                " ".join([f"{name}=", *(str(next(numbers)) for _ in range(size))])
                for feature in self.features
                for name, size in [
                    (feature.name, feature.size),
                    *product(feature.sparse_names, [1]),
                ]
            ],
        }
        return Decoder(load_configuration(self.write("moses.ini", format_ini(sections))))

    def _compare(self, decoder, sentence, request, ranking, derivations):
        """The scores are the best ones, in order, and each entry is a derivation of its own."""
        found = decoder.decode(sentence, request).translations
        best = [entry.score for entry in ranking[: request.n_best]]
        assert [translation.score for translation in found] == approx(best, abs=TOLERANCE)
        if request.distinct:
            assert len({translation.text for translation in found}) == len(found)
        self._match(found, derivations)

    def _match(self, found, derivations):
        unclaimed = defaultdict(list)
        for entry in derivations:
            unclaimed[entry.text].append(entry)
        for translation in found:
            dense, sparse = translation.features.dense, dict(translation.features.sparse)
            values = [
                value
                for f in self.features
                for value in (*dense[f.name], *(sparse.pop(name, 0) for name in f.sparse_names))
            ]
            assert not any(sparse.values())
            alignment = sorted(translation.derivation.alignment())
            ours = Entry(translation.score, translation.text, alignment, values)
            rivals = unclaimed[ours.text]
            same = next((entry for entry in rivals if _agree(entry, ours)), None)
            assert same, f"{ours} is none of {rivals[:5]}"
            rivals.remove(same)


def _agree(a, b):
    pairs = zip([a.score, *a.values], [b.score, *b.values], strict=True)
    return a.alignment == b.alignment and all(abs(x - y) < TOLERANCE for x, y in pairs)
