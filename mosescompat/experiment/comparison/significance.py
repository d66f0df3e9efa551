"""Paired tests of a difference in score, with sacrebleu's seed and numbers of samples.

A sample that ties with the observed difference counts against it, so that equal outputs get p = 1.
sacrebleu leaves ties out, and gives equal outputs its smallest p-value.
"""

from collections.abc import Iterator

import numpy as np

from mosescompat.experiment.comparison.metrics import Array, Score

SEED = 12345
RESAMPLES = 1000
TRIALS = 10_000
SIGNATURE = f"bs:{RESAMPLES}|ar:{TRIALS}|seed:{SEED}"

_TIE = 1e-9
_BATCH = 200  # trials in memory at once


def confidence(score: Score) -> float:
    """Half the width of the 95% bootstrap interval."""
    ordered, tail = np.sort(_resampled(score)), RESAMPLES // 40
    return float(ordered[-tail - 1] - ordered[tail]) / 2


def paired_bootstrap(baseline: Score, system: Score) -> float:
    """The p-value of Koehn (2004), with the differences shifted to a mean of 0."""
    differences = np.abs(_resampled(system) - _resampled(baseline))
    return _p_value(differences - differences.mean(), baseline, system)


def approximate_randomisation(baseline: Score, system: Score) -> float:
    """The two-sided p-value of Riezler and Maxwell (2005)."""
    change = system.statistics - baseline.statistics
    moved = np.concatenate([swaps @ change for swaps in _swaps(len(change))])
    first = baseline.formula(baseline.statistics.sum(axis=0) + moved)
    second = system.formula(system.statistics.sum(axis=0) - moved)
    return _p_value(np.abs(first - second), baseline, system)


def _resampled(score: Score) -> Array:
    """The seed draws the same sentences for every system."""
    size, rng = len(score.statistics), np.random.default_rng(SEED)
    draws = (np.bincount(rng.choice(size, size), minlength=size) for _ in range(RESAMPLES))
    return score.formula(np.array([times @ score.statistics for times in draws]))


def _swaps(size: int) -> Iterator[Array]:
    chosen = np.random.default_rng(SEED).integers(2, size=(TRIALS, size), dtype=bool)
    return (chosen[at : at + _BATCH].astype(np.float64) for at in range(0, TRIALS, _BATCH))


def _p_value(differences: Array, baseline: Score, system: Score) -> float:
    observed = abs(system.value - baseline.value)
    return (int(np.sum(differences >= observed - _TIE)) + 1) / (len(differences) + 1)
