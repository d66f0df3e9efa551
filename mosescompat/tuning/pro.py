"""Pairwise ranking optimisation (Hopkins and May, 2011): tuning as telling better from worse."""

from collections.abc import Iterator
from dataclasses import dataclass, replace
from itertools import pairwise

import numpy as np

from mosescompat.formats.feature_rows import NEGLIGIBLE, Doubles, Integers
from mosescompat.tuning.lbfgs import minimise
from mosescompat.tuning.pool import Pool
from mosescompat.tuning.randomness import Randomness
from mosescompat.tuning.scorer import Scorer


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
        pairs = begin + randomness.below(end - begin, 2 * settings.draws).reshape(-1, 2)
        gaps = np.abs(scores[pairs[:, 0]] - scores[pairs[:, 1]])
        # As in Moses, pairs that all but tie with the last of the widest count in order of draw.
        last_kept = np.partition(gaps, -settings.kept)[-settings.kept]
        wide = (gaps >= settings.least_difference) & (gaps >= last_kept - 1e-5)
        samples.append(pairs[np.flatnonzero(wide)[: settings.kept]])
    pairs = np.concatenate(samples)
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
    features = pool.features
    dense_gaps = features.dense[pairs[:, 0]] - features.dense[pairs[:, 1]]
    for rows, gaps in zip(pairs.tolist(), dense_gaps, strict=True):
        dense = [(f"F{i}", gap) for i, gap in enumerate(gaps.tolist()) if abs(gap) > NEGLIGIBLE]
        sparse = _sparse_gaps(pool, *rows) if features.sparse_names else None
        for label, sign in (("1", 1), ("0", -1)):
            line = label + "".join([f" {name} {sign * gap:g}" for name, gap in dense])
            if sparse is not None:
                line += " " + "".join([f"{name} {sign * gap:g} " for name, gap in sparse])
            yield line


def _sparse_gaps(pool: Pool, better: int, worse: int) -> list[tuple[str, float]] | None:
    """None if neither row has a sparse feature."""
    first, second = (pool.features.sparse_rows(row, row + 1)[0] for row in (better, worse))
    gaps = [(i, first.get(i, 0) - second.get(i, 0)) for i in sorted(first.keys() | second.keys())]
    names = pool.features.sparse_names
    return [(names[i], gap) for i, gap in gaps if abs(gap) >= NEGLIGIBLE] if gaps else None
