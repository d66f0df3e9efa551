"""The total count of each rule's target side, without sorting the rules by it.

Each range of source sides deals out its rules' counts into buckets, by a hash of the target. Each
bucket is then summed by itself, and the totals go back the way that the counts came. A target's
counts are added in the order of their source sides, so they round as in a sorted inverse file.
"""

from collections.abc import Iterator, Sequence
from functools import partial
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from mosescompat.kernels import _scoring
from mosescompat.training.counting.store import Store, Stored
from mosescompat.workers import Workers

# The structs of kernels/scoring/target_totals.hh, which numpy moves fastest as plain numbers.
_COUNT_BYTES, TOTAL_BYTES = 16, 8
_WORDS_PER_COUNT, _CHECK_WORD = 4, 2

_MOST_BUCKETS = 1 << 16
_RANGES_PER_BUCKET = 4  # a count is much smaller than its rule's line


class DealtCounts(NamedTuple):
    """The counts of one range of source sides, in the order of their buckets."""

    counts: Stored
    order: Stored  # for each of `counts`, its place before the deal
    starts: NDArray[np.int64]  # of each bucket, and then the end


class TargetTotals(NamedTuple):
    """The totals of one range of source sides: its part of each bucket."""

    order: Stored
    buckets: list[Stored]

    def read(self) -> bytes:
        """One for each count, in their order before the deal."""
        dealt = np.frombuffer(b"".join(bucket.read() for bucket in self.buckets), np.uint64)
        totals = np.empty_like(dealt)
        totals[np.frombuffer(self.order.read(), np.uint32)] = dealt
        return totals.tobytes()


def bucket_count(ranges: int) -> int:
    return min(ranges // _RANGES_PER_BUCKET + 1, _MOST_BUCKETS)


def deal_counts(counts: bytes, buckets: int, store: Store) -> DealtCounts:
    """`counts` are the kernel's, one for each rule. Within a bucket they keep their order."""
    words = np.frombuffer(counts, np.uint32).reshape(-1, _WORDS_PER_COUNT)
    bucket = (words[:, _CHECK_WORD] % buckets).astype(np.uint16)
    order = np.argsort(bucket, kind="stable")
    return DealtCounts(
        store.put(words.take(order, axis=0).tobytes()),
        store.put(order.astype(np.uint32).tobytes()),
        np.concatenate([[0], np.bincount(bucket, minlength=buckets).cumsum()]),
    )


def total_targets(
    ranges: Sequence[DealtCounts], store: Store, workers: Workers
) -> Iterator[TargetTotals]:
    """The totals for each of `ranges`, whose counts are discarded."""
    starts = np.array([each.starts for each in ranges])  # a row for each range
    buckets = (
        [
            each.counts.part(start * _COUNT_BYTES, end * _COUNT_BYTES)
            for each, (start, end) in zip(ranges, starts[:, at : at + 2].tolist(), strict=True)
        ]
        for at in range(starts.shape[1] - 1)
    )
    totals = list(workers.map(partial(_total_bucket, store), buckets))
    store.discard(each.counts for each in ranges)

    # A bucket's totals stand as its counts did: those of one range after another.
    sizes = np.diff(starts) * TOTAL_BYTES
    for each, ends, own in zip(ranges, sizes.cumsum(axis=0), sizes, strict=True):
        parts = zip(totals, (ends - own).tolist(), ends.tolist(), strict=True)
        yield TargetTotals(each.order, [bucket.part(start, end) for bucket, start, end in parts])


def _total_bucket(store: Store, parts: list[Stored]) -> Stored:
    return store.put(_scoring.total_by_target(b"".join(part.read() for part in parts)))
