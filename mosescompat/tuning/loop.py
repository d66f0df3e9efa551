"""The tuning loop: decode, merge the n-best lists with the earlier ones, optimise, and again."""

from collections.abc import Callable, Iterable, Mapping, Sequence
from dataclasses import dataclass
from itertools import chain, islice
from typing import Literal, NamedTuple

import numpy as np

from mosescompat.errors import UserError
from mosescompat.formats.feature_rows import Doubles, FeatureRows
from mosescompat.formats.weights import Weights
from mosescompat.tuning import mert, mira, pro
from mosescompat.tuning.entries import Entry as Entry
from mosescompat.tuning.entries import in_columns
from mosescompat.tuning.pool import Pool
from mosescompat.tuning.scorer import References, Scorer

Decode = Callable[[Weights], Iterable[Iterable[Entry]]]  # each sentence's entries, the best first

_SETTLED = 1e-5  # the loop ends when no weight changes by this much
_ROUNDS_WITH_RESTARTS = 2  # later the weights are good, and a climb from a random point is dear


@dataclass(frozen=True)
class TuningSettings:
    optimiser: Literal["mert", "mira", "pro"] = "mert"
    iterations: int = 25  # optimisations at most; each one's result is decoded
    patience: int = 6  # stop after so many in a row that do not beat the best
    metric: str = "BLEU"  # as --sctype
    metric_config: str = ""  # as --scconfig
    samples: int = 10  # resampled tuning sets over which MERT is averaged
    seed: int = 1
    threads: int | None = None


class Iteration(NamedTuple):
    number: int  # 0 for the starting weights
    weights: Weights
    score: float  # of the best translations under these weights; 1 is perfect
    new_entries: int
    entries: int  # in the merged lists


class TuningResult(NamedTuple):
    weights: Weights  # those that scored best when decoded
    score: float
    history: list[Iteration]


def tune(
    decode: Decode,
    references: References,
    start: Weights,
    settings: TuningSettings,
    report: Callable[[Iteration], None] = lambda _: None,
) -> TuningResult:
    """Tune the features that the entries name. The other weights of `start` stay as they are.

    `references` holds each sentence's reference translations. `report` hears of each iteration
    as soon as it has been decoded.
    """
    scorer = Scorer(settings.metric, settings.metric_config)
    history: list[Iteration] = []
    weights = start
    pool: Pool | None = None
    names: list[str] = []
    for number in range(settings.iterations + 1):
        lists = [each if isinstance(each, Sequence) else list(each) for each in decode(weights)]
        if len(lists) != len(references):
            raise UserError(f"{len(lists)} tuning sentences have {len(references)} references")
        names = names or _tuned_names(lists, start)
        fresh = _pool_of(lists, names, references, scorer)
        known = len(pool) if pool else 0
        pool = Pool.merge([pool, fresh] if pool else [fresh]).distinct()
        score = _score_of_first(lists, references, scorer)
        history.append(Iteration(number, weights, score, len(pool) - known, len(pool)))
        report(history[-1])
        best = max(history, key=lambda iteration: iteration.score)
        if len(pool) == known or number in (settings.iterations, best.number + settings.patience):
            break
        weights = _Update(pool, scorer, names, history[-1], settings).weights()
        if _distance(weights, history[-1].weights) < _SETTLED:
            break
    return TuningResult(best.weights, best.score, history)


def _tuned_names(lists: Sequence[Sequence[Entry]], start: Weights) -> list[str]:
    values = next((values for entries in lists for _, values in entries if values.dense), None)
    if values is None:
        raise UserError("no sentence of the tuning set has a translation with features to tune")
    for name, own in values.dense.items():
        if len(own) != (count := len(start.dense.get(name, ()))):
            raise UserError(f"the feature {name} has {len(own)} values but {count} weights")
    return list(values.dense)


def _flat(values: Weights, names: Sequence[str]) -> list[float]:
    return [value for name in names for value in values.dense[name]]


def _pool_of(
    lists: Sequence[Sequence[Entry]], names: Sequence[str], references: References, scorer: Scorer
) -> Pool:
    """Entries without features, which stand for sentences that were not decoded, are left out."""
    texts, rows, sparse = zip(*(in_columns(entries, names) for entries in lists), strict=True)
    sentences = np.repeat(np.arange(len(lists), dtype=np.int64), list(map(len, texts)))
    dense = np.concatenate([each for each in rows if len(each)] or rows)
    if any(map(any, sparse)):
        features = FeatureRows.with_sparse(dense, (each.items() for each in chain(*sparse)))
    else:
        features = FeatureRows.only_dense(dense)
    statistics = scorer.statistics(references, sentences, list(chain(*texts)))
    pool = Pool(sentences, features, statistics, ())
    return pool.take(np.flatnonzero(np.isfinite(dense).all(axis=1)))


def _score_of_first(
    lists: Sequence[Sequence[Entry]], references: References, scorer: Scorer
) -> float:
    texts = [entries[0][0] if entries else "" for entries in lists]
    return scorer.corpus_score(scorer.statistics(references, np.arange(len(texts)), texts))


def _distance(a: Weights, b: Weights) -> float:
    names = list(a.dense)
    gaps = [abs(x - y) for x, y in zip(_flat(a, names), _flat(b, names), strict=True)]
    gaps += [abs(a.sparse.get(name, 0) - b.sparse.get(name, 0)) for name in {*a.sparse, *b.sparse}]
    return max(gaps)


class _Update:
    """One optimisation on the merged lists, from the weights that were decoded last."""

    def __init__(
        self,
        pool: Pool,
        scorer: Scorer,
        names: Sequence[str],
        last: Iteration,
        settings: TuningSettings,
    ) -> None:
        self._pool = pool
        self._scorer = scorer
        self._names = names
        self._settings = settings
        self._seed = 1000 * settings.seed + last.number + 1
        self._current, self._round = last.weights, last.number

    def weights(self) -> Weights:
        """Scaled as by mert-moses.pl: the absolute tuned dense weights sum to 1."""
        optimise = {"mert": self._mert, "mira": self._mira, "pro": self._pro}
        vector, sparse = optimise[self._settings.optimiser]()
        dense = vector[: self._pool.dense_width]
        total = float(np.abs(dense).sum()) or 1
        numbers = iter((dense / total).tolist())
        old = self._current.dense
        tuned = {name: tuple(islice(numbers, len(old[name]))) for name in self._names}
        return Weights({**old, **tuned}, {name: weight / total for name, weight in sparse.items()})

    def _vector(self) -> Doubles:
        return self._pool.vector(_flat(self._current, self._names), self._current.sparse)

    def _mert(self) -> tuple[Doubles, Mapping[str, float]]:
        """The mean of MERT's results on resampled tuning sets, which overfits less than one result.

        MERT cannot learn sparse weights, only how much they count together.
        """
        sparse = self._current.sparse
        start = np.array([*_flat(self._current, self._names), 1])
        settings = mert.MertSettings(
            restarts=int(self._round < _ROUNDS_WITH_RESTARTS),
            shards=self._settings.samples,
            shard_share=1,
            seed=self._seed,
            threads=self._settings.threads,
        )
        ranges = np.zeros_like(start), np.ones_like(start)
        pool = self._pool.with_sparse_merged(sparse)
        vector = mert.optimise(pool, self._scorer, [start], ranges, settings).weights
        return vector, {name: weight * float(vector[-1]) for name, weight in sparse.items()}

    def _mira(self) -> tuple[Doubles, Mapping[str, float]]:
        settings = mira.MiraSettings(seed=self._seed)
        epochs = mira.epochs(self._pool, self._scorer, self._vector(), settings)
        vector = max(epochs, key=lambda epoch: epoch.score).weights
        return vector, self._pool.sparse_weights(vector, self._current.sparse)

    def _pro(self) -> tuple[Doubles, Mapping[str, float]]:
        settings = pro.ProSettings(smooth_brevity=True, seed=self._seed)
        pairs = pro.sample_pairs(self._pool, self._scorer, settings)
        vector = self._vector()
        if len(pairs):
            learnt = pro.fit(self._pool, pairs, settings.regularisation)
            # The classifier's scale is its own, and it knows nothing of the constant features.
            free = np.flatnonzero(self._pool.spreads())
            if total := np.abs(learnt[free]).sum():
                learnt *= (np.abs(vector[free]).sum() or 1) / total
            vector[free] = learnt[free]
            vector[self._pool.dense_width :] = learnt[self._pool.dense_width :]
        return vector, self._pool.sparse_weights(vector, self._current.sparse)
