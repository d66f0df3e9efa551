"""The n-best lists of a tuning set, as the optimisers see them."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np

from mosescompat.formats.feature_rows import (
    Doubles,
    FeatureRows,
    Floats,
    Integers,
    gather_runs,
    owners,
)
from mosescompat.kernels._tuning import Lists
from mosescompat.tuning.scorer import Scorer


@dataclass(frozen=True, eq=False)
class Pool:
    """A row for each translation, with the rows of a sentence together.

    A weight vector for the pool holds the dense features, then the sparse ones by id.
    """

    sentences: Integers  # each row's sentence number
    features: FeatureRows
    statistics: Floats
    dense_names: Sequence[str]

    @classmethod
    def merge(cls, pools: Sequence["Pool"]) -> "Pool":
        """All rows, by sentence and otherwise in order. The rows of `pools` may be in any order."""
        whole = pools[0]
        if len(pools) > 1:
            whole = cls(
                np.concatenate([pool.sentences for pool in pools]),
                FeatureRows.concatenate([pool.features for pool in pools]),
                np.concatenate([pool.statistics for pool in pools]),
                whole.dense_names,
            )
        if np.all(np.diff(whole.sentences) >= 0):
            return whole
        return whole.take(np.argsort(whole.sentences, kind="stable"))

    def __len__(self) -> int:
        return len(self.sentences)

    @property
    def dense_width(self) -> int:
        return int(self.features.dense.shape[1])

    @cached_property
    def starts(self) -> Integers:
        """Each list's first row, then the end of the last."""
        return np.flatnonzero(np.diff(self.sentences, prepend=-1, append=-1))

    @property
    def list_count(self) -> int:
        return len(self.starts) - 1

    @cached_property
    def lists(self) -> Lists:
        """The kernel's view."""
        rows = self.features
        sparse = rows.sparse_starts, rows.sparse_ids, rows.sparse_values
        return Lists(self.starts, rows.dense, self.statistics, *sparse)

    def take(self, rows: Integers) -> "Pool":
        """These rows, in this order."""
        statistics = self.statistics.take(rows, axis=0)
        return Pool(self.sentences[rows], self.features.take(rows), statistics, self.dense_names)

    def take_lists(self, chosen: Integers) -> "Pool":
        """These lists, numbered anew, so that one may be chosen twice."""
        starts, rows = gather_runs(self.starts, chosen)
        return replace(self.take(rows), sentences=owners(starts))

    def distinct(self) -> "Pool":
        """Without the rows that no weights can prefer to an earlier one with the same features."""
        kinds = self.lists.kinds(dense=True, sparse=True, statistics=False)
        # Kinds are numbered in order of first sight, so the first of each sets a new maximum.
        firsts = np.flatnonzero(np.diff(np.maximum.accumulate(kinds), prepend=-1))
        return self if len(firsts) == len(self) else self.take(firsts)

    def spreads(self) -> Doubles:
        """Each dense feature's mean range within a list. At zero, no data bears on its weight."""
        dense, firsts = self.features.dense, self.starts[:-1]
        ranges = np.maximum.reduceat(dense, firsts) - np.minimum.reduceat(dense, firsts)
        return np.asarray(ranges.mean(axis=0, dtype=np.float64))

    def with_sparse_merged(self, weights: Mapping[str, float]) -> "Pool":
        """With one more dense feature in place of the sparse ones: their sum under `weights`."""
        merged = self.lists.model_scores(self.vector([0.0] * self.dense_width, weights))
        dense = np.column_stack([self.features.dense, merged.astype(np.float32)])
        return replace(self, features=FeatureRows.only_dense(dense))

    def vector(self, dense: Sequence[float], sparse: Mapping[str, float]) -> Doubles:
        """A weight vector. Sparse features that the pool lacks are left out."""
        known = [sparse.get(name, 0.0) for name in self.features.sparse_names]
        return np.array([*dense, *known], np.float64)

    def sparse_weights(self, vector: Doubles, before: Mapping[str, float]) -> dict[str, float]:
        """The sparse part of `vector`, and of `before` what the pool lacks, without the zeros."""
        learnt = zip(self.features.sparse_names, vector[self.dense_width :].tolist(), strict=True)
        weights = {**before, **dict(learnt)}
        return {name: weight for name, weight in weights.items() if abs(weight) > 1e-8}

    def score(self, scorer: Scorer, weights: Doubles) -> float:
        """The corpus score of the translations that `weights` prefers."""
        return scorer.score(self.lists.totals_of_best(self.lists.model_scores(weights)))
