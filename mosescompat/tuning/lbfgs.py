"""Minimise a smooth convex function by L-BFGS (Liu and Nocedal, 1989)."""

from collections import deque
from collections.abc import Callable, Sequence

import numpy as np

from mosescompat.formats.feature_rows import Doubles

_MOST_STEPS = 200
_MEMORY = 10
_LEAST_PROGRESS = 1e-10  # as a share of the function's value


def minimise(function: Callable[[Doubles], tuple[float, Doubles]], start: Doubles) -> Doubles:
    """`function` returns its value and its gradient."""
    position = start
    value, gradient = function(position)
    history: deque[tuple[Doubles, Doubles]] = deque(maxlen=_MEMORY)
    for _ in range(_MOST_STEPS):
        move = -_inverse_hessian_times(gradient, history)
        while True:
            promised = -_dot(gradient, move)
            if not promised > _LEAST_PROGRESS * abs(value):
                return position
            new_value, new_gradient = function(position + move)
            if value - new_value >= 1e-4 * promised:
                break
            move = move / 2
        if _dot(move, new_gradient - gradient) > 0:
            history.append((move, new_gradient - gradient))
        position, value, gradient = position + move, new_value, new_gradient
    return position


def _inverse_hessian_times(vector: Doubles, history: Sequence[tuple[Doubles, Doubles]]) -> Doubles:
    """By the estimate from `history`: past moves, each with the change of gradient that it made."""
    shares = []
    for move, change in reversed(history):
        shares.append(_dot(move, vector) / _dot(move, change))
        vector = vector - shares[-1] * change
    if history:
        move, change = history[-1]
        vector = vector * (_dot(move, change) / _dot(change, change))
    for (move, change), share in zip(history, reversed(shares), strict=True):
        vector = vector + (share - _dot(change, vector) / _dot(move, change)) * move
    return vector


def _dot(a: Doubles, b: Doubles) -> float:
    return float(np.sum(a * b))  # unlike BLAS, rounded alike whatever the thread count
