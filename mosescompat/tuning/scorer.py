"""The measure of translation quality that `--sctype` and `--scconfig` describe."""

from collections.abc import Sequence
from itertools import accumulate, pairwise
from typing import NamedTuple

import numpy as np

from mosescompat.errors import UserError
from mosescompat.formats.feature_rows import Doubles, Floats, Integers
from mosescompat.formats.reading import FilePath, is_count, read_parallel
from mosescompat.kernels._tuning import Objective, Term
from mosescompat.numerals import bounded_float
from mosescompat.tuning import metrics
from mosescompat.tuning.preparation import Preparation

References = Sequence[Sequence[str]]  # each sentence's reference translations

_DEFAULTS = {
    "case": "true",
    "reflen": "closest",
    "regtype": "none",
    "regwin": "0",
    "beta": "2",
    "weights": "",
}
_CHOICES = {
    "case": ("true", "false"),
    "reflen": metrics.REFERENCE_LENGTHS,
    "regtype": ("none", "average", "min"),
}


class _Part(NamedTuple):
    metric: metrics.Metric
    preparation: Preparation
    weight: float


class Scorer:
    """A weighted sum of metrics, usually of one. Scores reach 1 at best: an error rate is 1 - rate.

    `name` is such as `BLEU` or `BLEU,TER`, and `config` such as `case:false,reflen:shortest`.
    `factors` (such as `0|2`) and the filter `command` have a comma-separated part for each metric.
    """

    def __init__(
        self, name: str = "BLEU", config: str = "", factors: str = "", command: str = ""
    ) -> None:
        self.name = name.upper()
        names = self.name.split(",")
        options = _parse_config(config)
        self.smoothing = options["regtype"]
        self.smoothing_window = int(_number("regwin", options["regwin"]))
        self._parts = [
            _Part(
                _metric(metric, options),
                Preparation(own_command, _parse_factors(own_factors), options["case"] == "true"),
                weight,
            )
            for metric, own_command, own_factors, weight in zip(
                names,
                _for_each_metric("--filter", command, len(names)),
                _for_each_metric("--factors", factors, len(names)),
                _parse_weights(options["weights"], len(names)),
                strict=True,
            )
        ]
        *offsets, self.width = accumulate((part.metric.width for part in self._parts), initial=0)
        terms = []
        # Their dot product with a row of statistics is the length of its reference, in words.
        self.length_factors = [0.0] * self.width
        for offset, (metric, _, weight) in zip(offsets, self._parts, strict=True):
            terms.append(Term(metric.formula, offset, weight, metric.beta))
            column, words = metric.reference_length
            self.length_factors[offset + column] = weight * words
        self.objective = Objective(terms)

    def statistics(
        self, references: References, sentences: Integers, translations: Sequence[str]
    ) -> Floats:
        """A row for each translation. `sentences` says which sentence each one translates."""
        changes = np.flatnonzero(np.diff(sentences, prepend=-1, append=-1)).tolist()
        reference_starts = list(accumulate(map(len, references), initial=0))
        columns = []
        for metric, preparation, _ in self._parts:
            wanted = preparation.apply([text for texts in references for text in texts])
            found = preparation.apply(translations)
            rows = np.empty((len(translations), metric.width), np.float32)
            for begin, end in pairwise(changes):
                first, last = reference_starts[sentences[begin] : sentences[begin] + 2]
                rows[begin:end] = metric.statistics(wanted[first:last], found[begin:end])
            columns.append(rows)
        return np.hstack(columns)

    def score(self, totals: Doubles) -> float:
        """The score of a corpus whose statistics sum to `totals`."""
        return float(self.objective.scores(totals[np.newaxis])[0])

    def corpus_score(self, statistics: Floats) -> float:
        """The score of a corpus with a row of `statistics` for each sentence."""
        return self.score(statistics.sum(axis=0, dtype=np.float64))

    def sentence_scores(self, statistics: Floats, smooth_brevity: bool = False) -> Doubles:
        """The score of each row by itself, with BLEU+1 in place of BLEU."""
        if self.name == "BLEU":
            return metrics.smoothed_bleu(statistics, smooth_brevity)
        return self.objective.scores(statistics)


def read_references(paths: Sequence[FilePath]) -> list[tuple[str, ...]]:
    """For each sentence, its line in each of the files."""
    return [
        texts
        for chunks in read_parallel(paths, 10_000)
        for texts in zip(*(chunk.lines() for chunk in chunks), strict=True)
    ]


def _metric(name: str, options: dict[str, str]) -> metrics.Metric:
    match name:
        case "BLEU":
            return metrics.Bleu(options["reflen"])
        case "TER":
            return metrics.Ter()
        case "WER" | "CDER":
            return metrics.EditRate(jumps=name == "CDER")
        case "PER":
            return metrics.Per()
        case "CHRF":
            return metrics.ChrF(_number("beta", options["beta"]))
    raise UserError(f"the metric '{name}' is not supported; use BLEU, TER, WER, CDER, PER or CHRF")


def _parse_config(config: str) -> dict[str, str]:
    options = dict(_DEFAULTS)
    for item in filter(None, config.split(",")):
        key, _, value = item.partition(":")
        if key not in options:
            raise UserError(
                f"--scconfig {item} is not supported; the keys are {', '.join(options)}"
            )
        if key in _CHOICES and value not in _CHOICES[key]:
            raise UserError(f"--scconfig {item}: {key} is one of {', '.join(_CHOICES[key])}")
        options[key] = value
    return options


def _parse_weights(text: str, count: int) -> list[float]:
    weights = [_number("weights", word) for word in text.split("+")] if text else [1.0] * count
    if len(weights) != count or not any(weights):
        raise UserError(f"--scconfig weights:{text} must give {count} weights, joined by +")
    return [weight / sum(weights) for weight in weights]


def _parse_factors(text: str) -> tuple[int, ...]:
    words = text.split("|") if text else []
    if not all(map(is_count, words)):
        raise UserError(f"--factors takes numbers such as 0|2, not '{text}'")
    return tuple(map(int, words))


def _for_each_metric(option: str, text: str, count: int) -> list[str]:
    parts = text.split(",") if text and count > 1 else [text] * count
    if len(parts) != count:
        raise UserError(f"{option} needs a comma-separated part for each of the {count} metrics")
    return parts


def _number(key: str, text: str) -> float:
    if (number := bounded_float(text, limit=1e9)) is None:
        raise UserError(f"--scconfig {key} takes a number from 0, not '{text}'")
    return number
