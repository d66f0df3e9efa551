"""Sort extracted lines in two independent stages: into runs, and then by ranges of source sides.

Each shard of the corpus gives sorted runs. Their indexes are a sample of all lines, by which the
source sides are cut into ranges of about equal size. A range merges its part of every run.
"""

import math
from bisect import bisect_right
from collections.abc import Iterator, Sequence
from itertools import pairwise
from typing import NamedTuple

from mosescompat.formats.sorted_lines import end_of_lines_up_to
from mosescompat.kernels import _scoring
from mosescompat.training.counting.store import Store, Stored

_BLOCKS_PER_RUN = 256
_PIECE_BYTES = 1 << 18  # a piece and all that is made of it stay in the cache
# Small ranges are quicker to merge, but each must visit every run.
_RANGE_BYTES_PER_RUN = 1 << 16
_SMALLEST_RANGE = 1 << 20


class Run(NamedTuple):
    """Sorted lines, with an index that cuts them into blocks of about equal size."""

    lines: Stored
    limits: list[bytes]  # for each block, the `_limit` of its first line
    starts: list[int]  # of each block, and then the end

    def around(self, low: bytes, high: bytes | None) -> Stored:
        """The blocks that may have lines between two limits."""
        first = max(bisect_right(self.limits, low) - 1, 0)
        last = len(self.limits) if high is None else bisect_right(self.limits, high)
        return self.lines.part(self.starts[first], self.starts[last])


class RunWriter:
    """Collects whole lines, and stores them as a run whenever they fill a shard.

    With `folds`, equal lines stand as one, which the scorers read: see kernels/scoring/repeats.hh.
    """

    def __init__(self, store: Store, folds: bool = False) -> None:
        self._store = store
        self._folds = folds
        self._runs: list[Run] = []
        self._held: list[bytes] = []
        self._held_bytes = 0

    def add(self, lines: bytes) -> None:
        self._held.append(lines)
        self._held_bytes += len(lines)
        if self._held_bytes >= self._store.largest_shard:
            self._end_run()

    def finish(self) -> list[Run]:
        self._end_run()
        return self._runs

    def _end_run(self) -> None:
        lines, self._held, self._held_bytes = b"".join(self._held), [], 0
        if not lines:
            return
        lines = _scoring.sort_lines(lines)
        if self._folds:
            lines = _scoring.fold_repeats(lines)
        offsets = range(0, len(lines), len(lines) // _BLOCKS_PER_RUN + 1)
        starts = sorted({lines.rfind(b"\n", 0, offset) + 1 for offset in offsets})
        limits = [_limit(lines, start) for start in starts]
        starts.append(len(lines))
        self._runs.append(Run(self._store.put_text(lines, starts), limits, starts))


class SourceRange(NamedTuple):
    """All lines that sort after `low`, and not after `high`."""

    low: bytes
    high: bytes | None
    blocks: list[Stored]

    def pieces(self) -> Iterator[bytes]:
        """The sorted lines, cut only where the source side changes."""
        lines = _scoring.merge_lines([self._trimmed(block.read()) for block in self.blocks])
        start = 0
        while start < len(lines):
            last = lines.rfind(b"\n", 0, min(start + _PIECE_BYTES, len(lines) - 1)) + 1
            end = end_of_lines_up_to(lines, _limit(lines, last))
            yield lines[start:end]
            start = end

    def _trimmed(self, lines: bytes) -> bytes:
        end = None if self.high is None else end_of_lines_up_to(lines, self.high)
        return lines[end_of_lines_up_to(lines, self.low) : end]


def source_ranges(runs: Sequence[Run], store: Store) -> list[SourceRange]:
    """Cut the runs' lines into ranges, in order. Only a large source side can outgrow a shard."""
    wanted = min(max(len(runs) * _RANGE_BYTES_PER_RUN, _SMALLEST_RANGE), store.largest_shard)
    blocks = sorted(
        (limit, end - start)
        for run in runs
        for limit, (start, end) in zip(run.limits, pairwise(run.starts), strict=True)
    )
    limits, size = [b""], 0
    for limit, block_size in blocks:
        size += block_size
        if size >= wanted and limit > limits[-1]:
            limits.append(limit)
            size = 0
    return [
        SourceRange(low, high, [part for run in runs if (part := run.around(low, high)).size])
        for low, high in zip(limits, [*limits[1:], None], strict=True)
    ]


def batches_per_shard(batches: int) -> int:
    """How many of a corpus's `batches` of sentence pairs to extract together.

    Every range visits every run. If a shard grows with the square root of the corpus, so do the
    numbers of runs and of ranges, and the visits grow no faster than the corpus.
    """
    return math.isqrt(batches) // 4 + 1


def _limit(lines: bytes, start: int) -> bytes:
    """What sorts just after all lines with the source side of the one at `start`."""
    return lines[start : lines.index(b" ||| ", start)] + b" |||!"
