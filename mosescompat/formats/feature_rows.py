"""The feature values of many translations, in arrays."""

from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from itertools import pairwise

import numpy as np
from numpy.typing import NDArray

from mosescompat.kernels._tuning import RowParser

Floats = NDArray[np.float32]
Doubles = NDArray[np.float64]
Integers = NDArray[np.int64]

NEGLIGIBLE = 1e-5  # the tuners' files leave out sparse values that are smaller


@dataclass(frozen=True, eq=False)
class FeatureRows:
    """One row for each translation.

    Row i's sparse features are at `sparse_starts[i]:sparse_starts[i + 1]` in `sparse_ids` and
    `sparse_values`, with rising ids. An id is an index into `sparse_names`.
    """

    dense: Floats
    sparse_starts: Integers
    sparse_ids: Integers
    sparse_values: Floats
    sparse_names: Sequence[str]

    @classmethod
    def parsed(cls, parser: RowParser) -> "FeatureRows":
        """All the rows that `parser` has read."""
        dense, starts, ids, values, names = parser.result()
        rows = len(starts) - 1
        return cls(dense.reshape(rows, len(dense) // max(rows, 1)), starts, ids, values, names)

    @classmethod
    def only_dense(cls, dense: Floats) -> "FeatureRows":
        starts = np.zeros(len(dense) + 1, np.int64)
        return cls(dense, starts, np.zeros(0, np.int64), np.zeros(0, np.float32), ())

    @classmethod
    def with_sparse(
        cls, dense: Floats, sparse: Iterable[Iterable[tuple[str, float]]]
    ) -> "FeatureRows":
        """`sparse` gives each row's names and values."""
        numbers: dict[str, int] = {}
        starts, ids, values = [0], [], []
        for row in sparse:
            for number, value in sorted((numbers.setdefault(n, len(numbers)), v) for n, v in row):
                ids.append(number)
                values.append(value)
            starts.append(len(ids))
        arrays = np.array(starts, np.int64), np.array(ids, np.int64), np.array(values, np.float32)
        return cls(dense, *arrays, list(numbers))

    @classmethod
    def concatenate(cls, parts: Sequence["FeatureRows"]) -> "FeatureRows":
        """The rows of all `parts`, which have the same dense features."""
        numbers: dict[str, int] = {}
        renumbered, lengths = [], []
        for part in parts:
            new_ids = [numbers.setdefault(name, len(numbers)) for name in part.sparse_names]
            renumbered.append(np.array(new_ids, np.int64)[part.sparse_ids])
            lengths.append(np.diff(part.sparse_starts))
        ids, starts = np.concatenate(renumbered), starts_of(np.concatenate(lengths))
        order = np.lexsort((ids, owners(starts)))
        values = np.concatenate([part.sparse_values for part in parts])
        dense = np.concatenate([part.dense for part in parts])
        return cls(dense, starts, ids[order], values[order], list(numbers))

    def take(self, rows: Integers) -> "FeatureRows":
        starts, places = gather_runs(self.sparse_starts, rows)
        ids, values = self.sparse_ids[places], self.sparse_values[places]
        return FeatureRows(self.dense.take(rows, axis=0), starts, ids, values, self.sparse_names)

    def sparse_rows(self, begin: int, end: int) -> list[dict[int, float]]:
        """The sparse values of these rows, by id."""
        starts = self.sparse_starts[begin : end + 1]
        places = slice(starts[0], starts[-1])
        ids, values = self.sparse_ids[places].tolist(), self.sparse_values[places].tolist()
        runs = pairwise((starts - starts[0]).tolist())
        return [dict(zip(ids[a:b], values[a:b], strict=True)) for a, b in runs]

    def weighted_sum(self, factors: Doubles) -> Doubles:
        """The sum of the rows, each times its factor: dense features, then sparse ones by id."""
        terms = self.sparse_values * np.repeat(factors, np.diff(self.sparse_starts))
        sparse = np.bincount(self.sparse_ids, terms, len(self.sparse_names))
        return np.concatenate([np.einsum("r,rf->f", factors, self.dense), sparse])


def starts_of(lengths: Integers) -> Integers:
    """Where runs of these lengths start when laid end to end, and where the last one ends."""
    return np.concatenate([[0], np.cumsum(lengths)]).astype(np.int64)


def owners(starts: Integers) -> Integers:
    """For each place, the index of the run that it is in."""
    return np.repeat(np.arange(len(starts) - 1), np.diff(starts))


def gather_runs(starts: Integers, chosen: Integers) -> tuple[Integers, Integers]:
    """Lay the `chosen` runs end to end. Returns their new starts, and each item's old place."""
    lengths = starts[chosen + 1] - starts[chosen]
    new_starts = starts_of(lengths)
    shifts = np.repeat(starts[chosen] - new_starts[:-1], lengths)
    return new_starts, np.arange(new_starts[-1]) + shifts
