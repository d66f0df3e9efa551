"""Sort streams of fixed-width records within a memory budget, spilling to disk beyond it."""

import os
import tempfile
from bisect import bisect_right
from collections.abc import Iterable, Iterator, Sequence
from contextlib import contextmanager
from dataclasses import dataclass
from functools import partial
from typing import BinaryIO, NamedTuple

from mosescompat.errors import UserError
from mosescompat.formats.reading import FilePath
from mosescompat.kernels._lm import sort_records
from mosescompat.memory import affordable
from mosescompat.parallel import ordered_map

_CELL_BYTES = 4
_SMALLEST_RUN, _LARGEST_RUN = 1 << 14, 1 << 21  # in cells; the largest sorts in a blink
_SMALLEST_WINDOW = 1 << 11
_MOST_RUNS_AT_ONCE = 64
_RUNS_IN_FLIGHT = 16  # for each thread and once more: queued, being sorted, or being merged
_BYTES_FOR_A_THREAD = 1 << 25


class Shape(NamedTuple):
    """A record is `width` 32-bit cells, of which the first `key` decide its place."""

    key: int
    width: int


@dataclass(frozen=True)
class Budget:
    """What a sorter may use, given that one fills while another drains. Sizes are in cells."""

    run: int
    retained: int
    threads: int
    folder: FilePath | None

    @classmethod
    def within(cls, memory: int, streams: int, threads: int, folder: FilePath | None) -> "Budget":
        """Half of the bytes of `memory` go to work in progress, and half to finished runs."""
        memory = affordable(memory)
        threads = max(1, min(threads, memory // _BYTES_FOR_A_THREAD))
        half = memory // 2 // _CELL_BYTES
        run = half // (_RUNS_IN_FLIGHT * (threads + 1) + streams)
        return cls(min(max(run, _SMALLEST_RUN), _LARGEST_RUN), half // 2, threads, folder)

    def new_file(self) -> BinaryIO:
        """It is nameless, so that not even a kill leaves it."""
        with self.blaming_the_folder():
            return tempfile.TemporaryFile(dir=self.folder)

    @contextmanager
    def blaming_the_folder(self) -> Iterator[None]:
        try:
            yield
        except OSError as error:
            raise UserError(
                f"{self.folder or tempfile.gettempdir()}: cannot hold temporary files: "
                f"{error.strerror}; name another folder with -T, or allow more memory with -S"
            ) from None


class _SpilledRun:
    """Sorted cells on disk, which can be measured and sliced like those in memory."""

    def __init__(self, file: BinaryIO, blocks: Iterable[memoryview]) -> None:
        self._file = file
        self._offset = file.tell()
        self._cells = sum(map(file.write, blocks)) // _CELL_BYTES
        file.flush()

    def __len__(self) -> int:
        return self._cells

    def __getitem__(self, part: slice) -> memoryview:
        start, stop, _ = part.indices(self._cells)
        size, offset = (stop - start) * _CELL_BYTES, self._offset + start * _CELL_BYTES
        return memoryview(os.pread(self._file.fileno(), size, offset)).cast("I")


_Run = memoryview | _SpilledRun


class Sorter:
    """Sorts several streams. Records with equal keys become one, their other cells added up."""

    def __init__(self, shapes: Sequence[Shape], budget: Budget) -> None:
        self._shapes = shapes
        self._budget = budget
        self._runs: list[list[_Run]] = [[] for _ in shapes]
        self._files: dict[int, BinaryIO] = {}
        self._retained = 0

    def fill(self, rounds: Iterable[Sequence[memoryview]]) -> None:
        """Take all the records. Each round has a block of cells for each stream."""
        runs = ordered_map(self._sort_batch, self._batches(rounds), self._budget.threads)
        for stream, run in runs:
            if self._retained + len(run) <= self._budget.retained:
                self._retained += len(run)
                self._runs[stream].append(run)
            else:
                self._runs[stream].append(self._spill(stream, [run]))

    def drain(self, stream: int = 0) -> Iterator[memoryview]:
        """One stream in order, in blocks that are small beside a run. Frees it afterwards."""
        runs, self._runs[stream] = self._runs[stream], []
        shape = self._shapes[stream]
        at_once = min(_MOST_RUNS_AT_ONCE, self._budget.run // _SMALLEST_WINDOW)
        while len(runs) > at_once:
            taken = min(at_once, len(runs) - at_once + 1)
            runs = [*runs[taken:], self._spill(stream, self._merge(runs[:taken], shape))]
        size = self._budget.run // 8 // shape.width * shape.width
        for block in self._merge(runs, shape):
            yield from (block[start : start + size] for start in range(0, len(block), size))
        if stream in self._files:
            self._files.pop(stream).close()

    def _batches(
        self, rounds: Iterable[Sequence[memoryview]]
    ) -> Iterator[tuple[int, list[memoryview]]]:
        waiting: list[list[memoryview]] = [[] for _ in self._shapes]
        for blocks in rounds:
            for stream, block in enumerate(blocks):
                if block:
                    waiting[stream].append(block)
                if sum(map(len, waiting[stream])) >= self._budget.run:
                    yield stream, waiting[stream]
                    waiting[stream] = []
        yield from ((stream, batch) for stream, batch in enumerate(waiting) if batch)

    def _sort_batch(self, batch: tuple[int, list[memoryview]]) -> tuple[int, memoryview]:
        stream, blocks = batch
        return stream, memoryview(sort_records(blocks, *self._shapes[stream]))

    def _merge(self, runs: Sequence[_Run], shape: Shape) -> Iterator[memoryview]:
        slabs = _slabs(runs, shape, self._budget.run)
        return ordered_map(partial(_merge_slab, shape), slabs, self._budget.threads)

    def _spill(self, stream: int, blocks: Iterable[memoryview]) -> _SpilledRun:
        with self._budget.blaming_the_folder():
            if stream not in self._files:
                self._files[stream] = self._budget.new_file()
            return _SpilledRun(self._files[stream], blocks)


def _slabs(runs: Sequence[_Run], shape: Shape, cells: int) -> Iterator[list[memoryview]]:
    """Cut all runs at the same keys, so that slabs of about `cells` can be merged independently.

    Each run shows a window of its next records. A slab takes from all of them up to the smallest
    key that ends a window, since only beyond that key can a run have records out of sight.
    """
    size = cells // max(len(runs), 1) // shape.width * shape.width
    starts = [0] * len(runs)
    windows = [run[0:0] for run in runs]  # the cells that follow each start
    while any(start < len(run) for start, run in zip(starts, runs, strict=True)):
        limits = []
        for i, run in enumerate(runs):
            if len(windows[i]) < size // 2:
                windows[i] = run[starts[i] : starts[i] + size]
            if starts[i] + len(windows[i]) < len(run):
                limits.append(_key(windows[i], shape, len(windows[i]) - shape.width))
        limit = min(limits, default=None)
        slab = []
        for i, window in enumerate(windows):
            cut = len(window)
            if limit is not None:
                records = range(0, cut, shape.width)
                cut = bisect_right(records, limit, key=partial(_key, window, shape)) * shape.width
            if cut:
                slab.append(window[:cut])
                windows[i] = window[cut:]
                starts[i] += cut
        yield slab


def _key(cells: memoryview, shape: Shape, start: int) -> list[int]:
    return cells[start : start + shape.key].tolist()


def _merge_slab(shape: Shape, slab: list[memoryview]) -> memoryview:
    return slab[0] if len(slab) == 1 else memoryview(sort_records(slab, *shape))
