"""Sort the n-grams of an ARPA file into a trie on disk, within a memory budget.

From the highest order down, each n-gram sends a note to its suffix and one to its context. The
notes give the pointers, and show the n-grams that pruning left out. Those then get their
probabilities from the lowest order up. The file is the one that trie_building.py makes in memory.
"""

import mmap
import os
from collections.abc import Iterable, Iterator
from contextlib import ExitStack
from functools import partial
from itertools import chain, islice, pairwise
from typing import Any, BinaryIO

import numpy as np
from numpy.typing import DTypeLike, NDArray

from mosescompat.formats.arpa import ArpaReader
from mosescompat.formats.kenlm_trie import TrieOptions
from mosescompat.formats.kenlm_trie_packing import Floats, Level, LevelInBlocks, pack_trie_blocks
from mosescompat.lm.hashing import HashingSettings, read_ngrams, vocabulary_only
from mosescompat.lm.sorting import Budget, Shape, Sorter
from mosescompat.lm.trie_building import TrieWords

# A record for the sorter is an n-gram's words, last first, its place in the file, and two values:
# its weights. A note has the last place instead, and counts extensions to the right and the left.
Records = NDArray[np.uint32]
_PLACE_BITS = 20  # in each of two cells, since wider keys sort more slowly
_LAST_PLACE = (1 << _PLACE_BITS) - 1

_ENTRY = np.dtype([("word", "u4"), ("log10_prob", "f4"), ("backoff", "f4"), ("extensions", "u4")])
_SIGN = np.uint32(1 << 31)
_BLOCK = 1 << 16  # entries


def sort_trie(
    reader: ArpaReader, settings: HashingSettings, options: TrieOptions, budget: Budget
) -> Iterator[bytes | memoryview]:
    """The pieces of a trie file. The vocabulary comes on top of the `budget`."""
    orders = range(1, len(reader.counts) + 1)
    sorter = Sorter([Shape(n + 2, n + 4) for n in orders], budget)
    words = _read(reader, settings, sorter)
    with ExitStack() as stack:
        levels = [_LevelFiles(n, budget, stack) for n in orders]
        for level in reversed(levels):
            sorter.fill(_store(level, sorter.drain(level.order - 1)))
        for below, level in pairwise(levels):
            level.fill_gaps(below)
        sources = [LevelInBlocks(x.count, partial(x.blocks, x is not levels[-1])) for x in levels]
        sort = partial(_sorted_floats, budget)
        yield from pack_trie_blocks(
            words.keys, words.spellings, sources, options, settings.multiplier, sort
        )


def _read(reader: ArpaReader, settings: HashingSettings, sorter: Sorter) -> TrieWords:
    tables = vocabulary_only(reader, settings)
    batches = read_ngrams(reader, settings, tables)
    first = list(islice(batches, 1))  # which comes after all the words
    words = TrieWords.of(tables)

    def rounds() -> Iterator[list[memoryview]]:
        unigrams, place = words.unigrams, 0
        weights = np.column_stack([unigrams.log10_probs, np.asarray(unigrams.backoffs)])
        for start in range(0, len(weights), _BLOCK):
            part = slice(start, start + _BLOCK)
            yield _round(unigrams.words[part, None], 0, 0, *weights[part].view(np.uint32).T)
        for batch in chain(first, batches):
            ids = words.new_ids[np.frombuffer(batch.reversed_words(), np.uint32)]
            places = np.divmod(np.arange(place, place := place + len(batch)), 1 << _PLACE_BITS)
            values = np.frombuffer(batch.weights(), np.uint32).reshape(-1, 2).T
            yield _round(ids.reshape(-1, batch.order), *places, *values)

    sorter.fill(rounds())
    return words


def _round(words: NDArray[Any], *columns: NDArray[Any] | int) -> list[memoryview]:
    """Records for `Sorter.fill`, in the stream of their order."""
    count, order = words.shape
    records = np.empty((count, order + len(columns)), np.uint32)
    records[:, :order] = words
    for index, column in enumerate(columns, order):
        records[:, index] = column
    return [*[memoryview(b"")] * (order - 1), records.ravel().data]


def _store(level: "_LevelFiles", blocks: Iterable[memoryview]) -> Iterator[list[memoryview]]:
    """Write a level from its sorted records, and give its notes to the one below."""
    n = level.order
    for records in _with_whole_ngrams(blocks, n):
        starts = _starts(records[:, :n])
        first, last = records[starts], records[np.append(starts[1:], len(records)) - 1]
        words, weights = first[:, :n], first[:, n + 2 :].view(np.float32)
        is_listed = first[:, n] != _LAST_PLACE
        to_the_right, to_the_left = (last[:, n + 2 :] * (last[:, n, None] == _LAST_PLACE)).T

        entries = np.empty(len(starts), _ENTRY)
        entries["word"], entries["extensions"] = words[:, -1], to_the_left
        entries["log10_prob"] = np.where(is_listed, weights[:, 0], np.nan)
        entries["backoff"] = np.where(is_listed, weights[:, 1], -0.0)
        entries["backoff"][(entries["backoff"] == 0) & (to_the_right > 0)] = 0.0  # for a context
        if n > 1:
            entries["log10_prob"] = -np.abs(entries["log10_prob"])
            suffixes = _starts(words[:, :-1])
            extensions = np.diff(suffixes, append=len(words))
            yield _round(words[suffixes, :-1], _LAST_PLACE, _LAST_PLACE, 0, extensions)
            yield _round(words[:, 1:], _LAST_PLACE, _LAST_PLACE, 1, 0)
        level.append(words, entries)


def _with_whole_ngrams(blocks: Iterable[memoryview], order: int) -> Iterator[Records]:
    """Move the cuts between sorted `blocks` to where the words change."""
    held = np.empty((0, order + 4), np.uint32)
    for block in blocks:
        records = np.concatenate([held, np.frombuffer(block, np.uint32).reshape(-1, order + 4)])
        cut = _starts(records[:, :order])[-1]
        held = records[cut:]
        if cut:
            yield records[:cut]
    if len(held):
        yield held


def _starts(rows: Records) -> NDArray[np.intp]:
    """Of each run of equal rows."""
    is_new = np.zeros(len(rows), bool)
    is_new[0] = True
    for column in rows.T:
        is_new[1:] |= column[1:] != column[:-1]
    return np.flatnonzero(is_new)


class _LevelFiles:
    """The n-grams of one order, in the order of the trie: their words, and their entries."""

    def __init__(self, order: int, budget: Budget, stack: ExitStack) -> None:
        self.order, self.count = order, 0
        self._budget = budget
        self._keys, self._entries = (stack.enter_context(budget.new_file()) for _ in range(2))
        self._has_gaps = False

    def append(self, words: Records, entries: NDArray[np.void]) -> None:
        with self._budget.blaming_the_folder():
            for file, array in (self._keys, _as_keys(words)), (self._entries, entries):
                file.write(array.tobytes())
                file.flush()
        self.count += len(entries)
        self._has_gaps |= bool(np.isnan(entries["log10_prob"]).any())

    def fill_gaps(self, below: "_LevelFiles") -> None:
        """An n-gram that the file does not list scores as if it were absent."""
        for start in range(0, self.count if self._has_gaps else 0, _BLOCK):
            entries = _block(self._entries, _ENTRY, start).copy()
            gaps = np.isnan(entries["log10_prob"])
            words = _block(self._keys, (">u4", self.order), start).reshape(len(gaps), -1)[gaps]
            backoffs = below.find(words[:, 1:])["backoff"]
            entries["log10_prob"][gaps] = -np.abs(
                backoffs + below.find(words[:, :-1])["log10_prob"]
            )
            os.pwrite(self._entries.fileno(), entries.tobytes(), start * _ENTRY.itemsize)

    def find(self, words: Records) -> NDArray[np.void]:
        """The entries of n-grams that are there. The files are mapped for just this long."""
        wanted = _as_keys(words)
        places = np.searchsorted(_mapped(self._keys, wanted.dtype), wanted)
        entries: NDArray[np.void] = _mapped(self._entries, _ENTRY)[places]
        return entries

    def blocks(self, is_extended: bool) -> Iterator[Level]:
        pointers = np.zeros(1, np.int64)
        for start in range(0, max(self.count, 1), _BLOCK):
            entries = _block(self._entries, _ENTRY, start)
            pointers = np.append(pointers[-1], entries["extensions"]).cumsum()
            rest = (entries["backoff"], pointers) if is_extended else (None, None)
            yield Level(entries["word"], entries["log10_prob"], *rest)


def _as_keys(words: Records) -> NDArray[np.bytes_]:
    """Strings that sort as the rows do."""
    return np.ascontiguousarray(words, ">u4").view(f"S{4 * words.shape[1]}").ravel()


def _block(file: BinaryIO, kind: Any, start: int) -> NDArray[Any]:
    size = np.dtype(kind).itemsize
    return np.frombuffer(os.pread(file.fileno(), _BLOCK * size, start * size), kind)


def _mapped(file: BinaryIO, kind: DTypeLike) -> NDArray[Any]:
    return np.frombuffer(mmap.mmap(file.fileno(), 0, access=mmap.ACCESS_READ), kind)


def _sorted_floats(budget: Budget, blocks: Iterable[Floats]) -> Iterator[Floats]:
    """With the sign bit flipped, and the others too if it was set, floats sort as their bits."""
    sorter = Sorter([Shape(1, 2)], budget)
    bits = (block.view(np.uint32)[:, None] for block in blocks)
    sorter.fill(_round(np.where(each & _SIGN, ~each, each | _SIGN), 1) for each in bits)
    for block in sorter.drain():
        keys, counts = np.frombuffer(block, np.uint32).reshape(-1, 2).T
        yield np.where(keys & _SIGN, keys ^ _SIGN, ~keys).view(np.float32).repeat(counts)
