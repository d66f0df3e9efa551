"""The best weights along a line, found exactly from the upper envelopes (Och, 2003)."""

from typing import NamedTuple

import numpy as np
from numpy.lib.stride_tricks import sliding_window_view
from numpy.typing import NDArray

from mosescompat.formats.feature_rows import Doubles
from mosescompat.tuning.pool import Pool
from mosescompat.tuning.scorer import Scorer

# Both are lengths along the line, as shares of the sum of the absolute weights.
_NARROWEST = 1e-5  # of an interval that weights of six digits can still hit
_OVERSHOOT = 0.05  # into an interval that has no other end


class Point(NamedTuple):
    weights: Doubles
    model_scores: Doubles  # of every row
    score: float


class Step(NamedTuple):
    length: float
    score: float


class LineSearch:
    """Searches the dense weights of a pool without sparse features. Safe to share among threads."""

    def __init__(self, pool: Pool, scorer: Scorer, positive: NDArray[np.bool_]) -> None:
        """No step takes the weights marked `positive` to zero or below."""
        self._pool = pool
        self._scorer = scorer
        self._positive = positive
        self._columns = np.ascontiguousarray(pool.features.dense.T)

    def point(self, weights: Doubles) -> Point:
        """`weights`, with what a search from there needs."""
        model_scores = self._pool.lists.model_scores(weights)
        score = self._scorer.score(self._pool.lists.totals_of_best(model_scores))
        return Point(weights, model_scores, score)

    def best_step(self, origin: Point, direction: Doubles) -> Step:
        """The multiple of `direction` that reaches the middle of the best interval."""
        changes, scores = self._pool.lists.sweep(
            self._scorer.objective, origin.model_scores, self._slopes(direction)
        )
        unit = (np.abs(origin.weights).sum() or 1) / np.abs(direction).sum()
        least, most = self._allowed(origin.weights, direction)
        lefts = np.maximum(np.concatenate([[-np.inf], changes]), least)
        rights = np.minimum(np.concatenate([changes, [np.inf]]), most)
        scores = np.where(rights - lefts > _NARROWEST * unit, self._smoothed(scores), -np.inf)
        best = int(scores.argmax())
        left, right = lefts[best], rights[best]
        if np.isfinite(left) and np.isfinite(right):
            length = (left + right) / 2
        else:
            length = min(max(0, left + _OVERSHOOT * unit), right - _OVERSHOOT * unit)
        return Step(float(length), float(scores[best]))

    def _slopes(self, direction: Doubles) -> Doubles:
        axes = np.flatnonzero(direction)
        if len(axes) == 1:
            return np.asarray(np.multiply(self._columns[axes[0]], direction[axes[0]], dtype=float))
        return self._pool.lists.model_scores(direction)

    def _allowed(self, weights: Doubles, direction: Doubles) -> tuple[float, float]:
        """The steps between which the weights that must be positive are."""
        rising, falling = self._positive & (direction > 0), self._positive & (direction < 0)
        least = np.max(-weights[rising] / direction[rising], initial=-np.inf)
        most = np.min(-weights[falling] / direction[falling], initial=np.inf)
        return float(least), float(most)

    def _smoothed(self, scores: Doubles) -> Doubles:
        """Judge each interval with its neighbours, if the scorer asks to (Cer et al., 2008)."""
        reach = min(self._scorer.smoothing_window, len(scores))
        if self._scorer.smoothing == "none" or not reach:
            return scores
        windows = sliding_window_view(np.pad(scores, reach, constant_values=np.nan), 2 * reach + 1)
        combine = np.nanmin if self._scorer.smoothing == "min" else np.nanmean
        return np.asarray(combine(windows, axis=1))
