"""Pairwise ranking optimisation (Hopkins and May, 2011): tuning as telling better from worse."""

from collections.abc import Iterator
from dataclasses import dataclass, replace
from itertools import pairwise

import numpy as np

from mosescompat.errors import UserError
from mosescompat.formats.feature_rows import NEGLIGIBLE, Doubles, FeatureRows, Integers
from mosescompat.kernels._tuning import format_numbered_rows
from mosescompat.tuning.lbfgs import minimise
from mosescompat.tuning.pool import Pool
from mosescompat.tuning.randomness import Randomness
from mosescompat.tuning.scorer import Scorer

_PAIRS_AT_ONCE = 2000  # in writing, which bounds the text in memory


@dataclass(frozen=True)
class ProSettings:
    draws: int = 5000  # pairs drawn from each list
    kept: int = 50  # of those, the ones that differ most in score
    least_difference: float = 0.05
    smooth_brevity: bool = False
    regularisation: float = 1  # the precision of the classifier's Gaussian prior
    seed: int | None = None


def sample_pairs(pool: Pool, scorer: Scorer, settings: ProSettings) -> Integers:
    """A row for each pair: the pool's row of the better translation, and of the worse."""
    randomness = Randomness(settings.seed)
    scores = scorer.sentence_scores(pool.statistics, settings.smooth_brevity)
    samples = []
    for begin, end in pairwise(pool.starts.tolist()):
        pairs = randomness.below(end - begin, 2 * settings.draws).reshape(-1, 2)
        drawn = scores[begin:end].take(pairs)
        gaps = np.abs(drawn[:, 0] - drawn[:, 1])
        # As in Moses, pairs that all but tie with the last of the widest count in order of draw.
        last_kept = np.partition(gaps, -settings.kept)[-settings.kept]
        wide = (gaps >= settings.least_difference) & (gaps >= last_kept - 1e-5)
        samples.append(begin + pairs[np.flatnonzero(wide)[: settings.kept]])
    pairs = np.concatenate(samples)
    _refuse_overflow(pool, pairs)
    in_order = scores[pairs[:, :1]] > scores[pairs[:, 1:]]
    return np.where(in_order, pairs, pairs[:, ::-1])


def fit(pool: Pool, pairs: Integers, regularisation: float) -> Doubles:
    """The weights of a logistic regression that ranks each pair's first row above its second."""
    sample = replace(pool.take(pairs.ravel()), sentences=np.arange(pairs.size) // 2)
    features = sample.features
    # The search runs in units that give every feature a similar curvature.
    gaps = features.dense[::2] - features.dense[1::2]
    dense_squares = np.square(gaps, dtype=np.float64).sum(axis=0)
    sparse_squares = np.bincount(
        features.sparse_ids, np.square(features.sparse_values), len(features.sparse_names)
    )
    units = (np.concatenate([dense_squares, sparse_squares]) / 4 + regularisation) ** -0.5

    def loss(position: Doubles) -> tuple[float, Doubles]:
        weights = position * units
        model_scores = sample.lists.model_scores(weights)
        margins = model_scores[::2] - model_scores[1::2]
        doubts = np.exp(-np.logaddexp(0, margins))  # the probability of the wrong order
        gradient = features.weighted_sum(np.outer(doubts, [-1, 1]).ravel())
        value = np.logaddexp(0, -margins).sum() + regularisation / 2 * np.square(weights).sum()
        return float(value), (gradient + regularisation * weights) * units

    return np.asarray(minimise(loss, np.zeros(len(units))) * units)


def megam_lines(pool: Pool, pairs: Integers) -> Iterator[str]:
    """Each pair as a positive and a negative example for the classifier megam."""
    for start in range(0, len(pairs), _PAIRS_AT_ONCE):
        better, worse = map(pool.features.take, pairs[start : start + _PAIRS_AT_ONCE].T)
        examples = zip(_differences(better, worse), _differences(worse, better), strict=True)
        for positive, negative in examples:
            yield "1" + positive
            yield "0" + negative


def _refuse_overflow(pool: Pool, pairs: Integers) -> None:
    """The dense features of a pair are subtracted in single precision."""
    dense = pool.features.dense
    with np.errstate(over="ignore"):
        overflows = np.isinf(dense.take(pairs[:, 0], axis=0) - dense.take(pairs[:, 1], axis=0))
    if overflows.any():
        pair, column = np.argwhere(overflows)[0]
        low, high = sorted(dense[pairs[pair], column])
        raise UserError(
            f"sentence {pool.sentences[pairs[pair, 0]]} has the feature values {low:g} and "
            f"{high:g}, which are too far apart to tune with"
        )


def _differences(first: FeatureRows, second: FeatureRows) -> list[str]:
    """The features of each row of `first`, less those of the same row of `second`, as text."""
    lines = format_numbered_rows(first.dense - second.dense, NEGLIGIBLE).splitlines()
    if not (names := first.sparse_names):
        return lines
    sparse = zip(first.sparse_rows(0, len(lines)), second.sparse_rows(0, len(lines)), strict=True)
    for row, (own, other) in enumerate(sparse):
        if ids := sorted(own.keys() | other.keys()):
            gaps = [(names[i], own.get(i, 0) - other.get(i, 0)) for i in ids]
            texts = [f"{name} {gap:g} " for name, gap in gaps if abs(gap) >= NEGLIGIBLE]
            lines[row] += " " + "".join(texts)
    return lines
