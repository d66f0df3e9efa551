"""Seeded random numbers that are the same on every machine, and those of Moses on Linux."""

import os

import numpy as np

from mosescompat.formats.feature_rows import Doubles, Integers
from mosescompat.kernels._tuning import Random

_LARGEST = 2**31 - 1


class Randomness:
    """Not for sharing between threads: give each its own `fork`."""

    def __init__(self, seed: int | None) -> None:
        """Without a `seed`, every run differs."""
        if seed is None:
            seed = int.from_bytes(os.urandom(4), "little")
        self._source = Random(seed % 2**32)

    def fork(self) -> "Randomness":
        """Another source, seeded from this one."""
        return Randomness(int(self._source.draw(1)[0]))

    def below(self, limit: int, count: int) -> Integers:
        """`count` whole numbers from 0 to `limit` - 1."""
        return self._source.below(min(limit, _LARGEST + 1), count)

    def between(self, lowest: Doubles, highest: Doubles) -> Doubles:
        """A point in the box that has these corners."""
        fractions = self._source.draw(len(lowest)).astype(np.float64) / _LARGEST
        return lowest + (highest - lowest) * fractions

    def shuffle(self, items: Integers) -> None:
        self._source.shuffle(items)
