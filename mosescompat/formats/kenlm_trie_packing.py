"""Pack sorted n-grams into a KenLM trie file."""

from collections.abc import Iterator, Sequence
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


def pack_trie(
    word_keys: Integers,
    spellings: bytes,
    levels: Sequence[Level],
    options: TrieOptions,
    multiplier: float,
) -> Iterator[bytes | memoryview]:
    """The pieces of a file. Word ids must follow `word_keys`, which are sorted and lack <unk>."""
    counts = [len(level.words) for level in levels]
    layout = TrieLayout(counts, options)
    body = np.zeros(layout.size, np.uint8)
    body[layout.key_count].view(np.uint64)[0] = len(word_keys)
    body[layout.word_keys].view(np.uint64)[: len(word_keys)] = word_keys
    if options.quantisation:
        body[layout.quantisation_head][:3] = QUANTISATION_VERSION, *options.quantisation

    unigrams = body[layout.unigrams].view(_UNIGRAM)
    unigrams["log10_prob"][:-2] = levels[0].log10_probs
    unigrams["backoff"][:-2] = levels[0].backoffs
    unigrams["pointer"][:-1] = levels[0].pointers
    for level, place in zip(levels[1:], layout.levels, strict=True):
        if options.most_chopped_bits is not None and place.compression_head:
            body[place.compression_head][:2] = COMPRESSION_VERSION, options.most_chopped_bits
        offset = 0
        for values, bits in _fields(body, level, place):
            _write_field(body[place.records], place.record_bits, offset, values)
            offset += bits

    yield Header(options.structure, counts, multiplier).pack()
    yield body.data
    yield spellings


def _fields(
    body: NDArray[np.uint8], level: Level, place: LevelLayout
) -> Iterator[tuple[Integers, int]]:
    """Each field of the records with its width. Fills the tables that the fields refer to."""
    yield level.words, place.word_bits
    if place.prob_centres is None:
        yield np.abs(level.log10_probs).view(np.uint32), place.prob_bits
        if level.backoffs is not None:
            yield level.backoffs.view(np.uint32), place.backoff_bits
    else:
        if level.backoffs is not None:
            centres = body[place.backoff_centres].view(np.float32)
            yield _quantise_backoffs(level.backoffs, centres), place.backoff_bits
        centres = body[place.prob_centres].view(np.float32)
        yield _quantise(level.log10_probs, centres), place.prob_bits
    if level.pointers is not None:
        if place.pointer_steps:
            steps = body[place.pointer_steps].view(np.uint64)
            steps[:] = np.searchsorted(level.pointers >> place.pointer_bits, np.arange(len(steps)))
        yield level.pointers & ((1 << place.pointer_bits) - 1), place.pointer_bits


def _write_field(records: NDArray[np.uint8], record_bits: int, at: int, values: Integers) -> None:
    for first in range(min(_PERIOD, len(values))):
        byte, bit = divmod(first * record_bits + at, 8)
        shifted = values[first::_PERIOD].astype(np.uint64) << np.uint64(bit)
        stride = _PERIOD * record_bits // 8
        targets: NDArray[np.uint64] = np.ndarray(len(shifted), np.uint64, records, byte, (stride,))
        targets |= shifted


def _quantise_backoffs(backoffs: Floats, centres: Floats) -> Integers:
    """The two zeros keep codes of their own, since state lengths depend on them."""
    reserved = len(_ZERO_BACKOFFS)
    centres[:reserved] = _ZERO_BACKOFFS
    codes = np.where(np.signbit(backoffs), 0, 1)
    nonzero = backoffs != 0
    codes[nonzero] = reserved + _quantise(backoffs[nonzero], centres[reserved:])
    return codes


def _quantise(values: Floats, centres: Floats) -> Integers:
    """Set `centres` to the means of equally full bins (Federico and Bertoldi, 2006), and give
    each value the nearest one."""
    edges = np.arange(len(centres) + 1) * len(values) // len(centres)
    sizes = np.diff(edges)
    filled = sizes > 0
    sums = np.add.reduceat(np.sort(values), edges[:-1][filled], dtype=np.float64)
    means = np.concatenate([[-np.inf], sums / sizes[filled]])
    centres[:] = means[np.cumsum(filled)]  # an empty bin repeats the one before

    above = np.searchsorted(centres, values).clip(1, len(centres) - 1)
    with np.errstate(invalid="ignore"):  # between infinities
        lower_is_nearer = values - centres[above - 1] < centres[above] - values
    codes: Integers = np.where(values <= centres[0], 0, above - lower_is_nearer)
    return codes
