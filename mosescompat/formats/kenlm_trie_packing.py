"""Pack sorted n-grams into a KenLM trie file."""

from collections.abc import Callable, Iterable, Iterator, Sequence
from functools import partial
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from mosescompat.formats.kenlm_header import Header
from mosescompat.formats.kenlm_trie import (
    COMPRESSION_VERSION,
    QUANTISATION_VERSION,
    LevelLayout,
    TrieLayout,
    TrieOptions,
)

Floats = NDArray[np.float32]
Integers = NDArray[np.integer[Any]]
Sort = Callable[[Iterable[Floats]], Iterable[Floats]]
"""Takes values in blocks, and gives them all in rising order."""

_UNIGRAM = np.dtype([("log10_prob", "f4"), ("backoff", "f4"), ("pointer", "u8")])
_ZERO_BACKOFFS = np.array([-0.0, 0.0], np.float32)  # of no context, and of a context
_PERIOD = 64  # records this far apart are aligned alike, and at least 8 bytes apart


class Level(NamedTuple):
    """The n-grams of one order, sorted by their suffix's place in the level below, then by word."""

    words: Integers
    log10_probs: Floats
    backoffs: Floats | None
    pointers: Integers | None
    """Where the extensions of each start in the level above, and where the last ones end."""


class LevelInBlocks(NamedTuple):
    """A level that can be read many times, in blocks. All but the last hold a multiple of 8."""

    size: int
    blocks: Callable[[], Iterable[Level]]


def pack_trie(
    word_keys: Integers,
    spellings: bytes,
    levels: Sequence[Level],
    options: TrieOptions,
    multiplier: float,
) -> Iterator[bytes | memoryview]:
    """The pieces of a file. Word ids must follow `word_keys`, which are sorted and lack <unk>."""
    whole = [LevelInBlocks(len(level.words), partial(iter, [level])) for level in levels]
    return pack_trie_blocks(word_keys, spellings, whole, options, multiplier, partial(map, np.sort))


def pack_trie_blocks(
    word_keys: Integers,
    spellings: bytes,
    levels: Sequence[LevelInBlocks],
    options: TrieOptions,
    multiplier: float,
    sort: Sort,
) -> Iterator[bytes | memoryview]:
    """As `pack_trie`, holding only the words and one block at a time."""
    counts = [level.size for level in levels]
    layout = TrieLayout(counts, options)
    head = np.zeros(layout.unigrams.stop, np.uint8)
    head[layout.key_count].view(np.uint64)[0] = len(word_keys)
    head[layout.word_keys].view(np.uint64)[: len(word_keys)] = word_keys
    if options.quantisation:
        head[layout.quantisation_head][:3] = QUANTISATION_VERSION, *options.quantisation
        for level, place in zip(levels[1:], layout.levels, strict=True):
            _train_codes(head, level, place, sort)
    unigrams = head[layout.unigrams].view(_UNIGRAM)
    for block in levels[0].blocks():
        size = len(block.words)
        unigrams["log10_prob"][:size], unigrams["backoff"][:size] = (
            block.log10_probs,
            block.backoffs,
        )
        unigrams["pointer"][: size + 1] = block.pointers
        unigrams = unigrams[size:]
    yield Header(options.structure, counts, multiplier).pack()
    yield head.data

    for level, place in zip(levels[1:], layout.levels, strict=True):
        if options.most_chopped_bits is not None and place.compression_head:
            yield _compression_table(level, place, options.most_chopped_bits)
        yield from _records(head, level, place)
    yield spellings


def _compression_table(level: LevelInBlocks, place: LevelLayout, most_chopped_bits: int) -> bytes:
    """All that stands before a level's records."""
    assert place.compression_head and place.pointer_steps and place.records
    steps = np.zeros((place.pointer_steps.stop - place.pointer_steps.start) // 8, np.int64)
    for block in level.blocks():
        assert block.pointers is not None
        steps += np.searchsorted(block.pointers[:-1] >> place.pointer_bits, np.arange(len(steps)))
    head = bytes([COMPRESSION_VERSION, most_chopped_bits])
    table = head.ljust(place.pointer_steps.start - place.compression_head.start, b"\0")
    return (table + steps.tobytes()).ljust(
        place.records.start - place.compression_head.start, b"\0"
    )


def _records(
    head: NDArray[np.uint8], level: LevelInBlocks, place: LevelLayout
) -> Iterator[memoryview]:
    """One more record follows the last, for its pointer, and then spare bytes."""
    left = level.size
    for block in level.blocks():
        size, offset = len(block.words), 0
        records = np.zeros(((size + 1) * place.record_bits + 7) // 8 + 8, np.uint8)
        for values, bits in _fields(head, block, place):
            _write_field(records, place.record_bits, offset, values)
            offset += bits
        left -= size
        yield records[: size * place.record_bits // 8 if left else None].data


def _fields(
    head: NDArray[np.uint8], level: Level, place: LevelLayout
) -> Iterator[tuple[Integers, int]]:
    """Each field of the records with its width. `head` has the centres of any codes."""
    yield level.words, place.word_bits
    if place.prob_centres is None:
        yield np.abs(level.log10_probs).view(np.uint32), place.prob_bits
        if level.backoffs is not None:
            yield level.backoffs.view(np.uint32), place.backoff_bits
    else:
        if level.backoffs is not None:
            centres = head[place.backoff_centres].view(np.float32)
            yield _quantise_backoffs(level.backoffs, centres), place.backoff_bits
        centres = head[place.prob_centres].view(np.float32)
        yield _quantise(level.log10_probs, centres), place.prob_bits
    if level.pointers is not None:
        yield level.pointers & ((1 << place.pointer_bits) - 1), place.pointer_bits


def _write_field(records: NDArray[np.uint8], record_bits: int, at: int, values: Integers) -> None:
    for first in range(min(_PERIOD, len(values))):
        byte, bit = divmod(first * record_bits + at, 8)
        shifted = values[first::_PERIOD].astype(np.uint64) << np.uint64(bit)
        stride = _PERIOD * record_bits // 8
        targets: NDArray[np.uint64] = np.ndarray(len(shifted), np.uint64, records, byte, (stride,))
        targets |= shifted


def _train_codes(
    head: NDArray[np.uint8], level: LevelInBlocks, place: LevelLayout, sort: Sort
) -> None:
    def log10_probs() -> Iterator[Floats]:
        return (block.log10_probs for block in level.blocks())

    def backoffs() -> Iterator[Floats]:
        return (x.backoffs[x.backoffs != 0] for x in level.blocks() if x.backoffs is not None)

    _set_centres(head[place.prob_centres].view(np.float32), log10_probs, sort)
    if place.backoff_centres:
        zeros, others = np.split(
            head[place.backoff_centres].view(np.float32), [len(_ZERO_BACKOFFS)]
        )
        zeros[:] = _ZERO_BACKOFFS
        _set_centres(others, backoffs, sort)


def _set_centres(centres: Floats, values: Callable[[], Iterable[Floats]], sort: Sort) -> None:
    """To the means of equally full bins (Federico and Bertoldi, 2006)."""
    edges = np.arange(len(centres) + 1) * sum(map(len, values())) // len(centres)
    sizes = np.diff(edges)
    filled = sizes > 0
    starts = edges[:-1][filled]  # counted from the block at hand
    sums = np.zeros(len(starts))
    for block in filter(len, sort(values())):
        bins = slice(np.searchsorted(starts, 0, "right") - 1, np.searchsorted(starts, len(block)))
        sums[bins] += np.add.reduceat(block, starts[bins].clip(0), dtype=np.float64)
        starts -= len(block)
    means = np.concatenate([[-np.inf], sums / sizes[filled]])
    centres[:] = means[np.cumsum(filled)]  # an empty bin repeats the one before


def _quantise_backoffs(backoffs: Floats, centres: Floats) -> Integers:
    """The two zeros keep codes of their own, since state lengths depend on them."""
    reserved = len(_ZERO_BACKOFFS)
    codes = np.where(np.signbit(backoffs), 0, 1)
    nonzero = backoffs != 0
    codes[nonzero] = reserved + _quantise(backoffs[nonzero], centres[reserved:])
    return codes


def _quantise(values: Floats, centres: Floats) -> Integers:
    """The nearest centre of each value."""
    above = np.searchsorted(centres, values).clip(1, len(centres) - 1)
    with np.errstate(invalid="ignore"):  # between infinities
        lower_is_nearer = values - centres[above - 1] < centres[above] - values
    codes: Integers = np.where(values <= centres[0], 0, above - lower_is_nearer)
    return codes
