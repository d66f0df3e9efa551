"""KenLM's trie files: where their parts lie, and opening one. `kenlm_trie_packing` writes them."""

from collections.abc import Sequence
from dataclasses import dataclass
from typing import NamedTuple

from mosescompat.errors import UserError
from mosescompat.formats.kenlm_header import (
    Cursor,
    Header,
    Structure,
    check_spellings,
    check_version,
    require,
)
from mosescompat.kernels._lm import StoredModel, open_trie

QUANTISATION_VERSION = 2
COMPRESSION_VERSION = 0
_MOST_CODE_BITS = 25
_UNIGRAM_BYTES = 16
_PLAIN_PROB_BITS, _PLAIN_BACKOFF_BITS = 31, 32  # the sign of a log probability goes without saying


class Quantisation(NamedTuple):
    prob_bits: int
    backoff_bits: int

    @property
    def is_possible(self) -> bool:
        """Back-offs need two codes for the zeros, and some for the rest."""
        return self.prob_bits >= 1 and self.backoff_bits >= 2 and max(self) <= _MOST_CODE_BITS


@dataclass(frozen=True)
class TrieOptions:
    quantisation: Quantisation | None = None
    most_chopped_bits: int | None = None
    """Compress pointers by moving at most so many of their upper bits into a table."""

    @property
    def structure(self) -> Structure:
        compressed = self.most_chopped_bits is not None
        if self.quantisation:
            return Structure.QUANTISED_COMPRESSED_TRIE if compressed else Structure.QUANTISED_TRIE
        return Structure.COMPRESSED_TRIE if compressed else Structure.TRIE

    def __post_init__(self) -> None:
        if self.quantisation and not self.quantisation.is_possible:
            raise UserError(f"-q takes 1 to {_MOST_CODE_BITS} bits, -b 2 to {_MOST_CODE_BITS}")
        if (self.most_chopped_bits or 0) > 255:
            raise UserError("-a takes at most 255 bits")


@dataclass
class LevelLayout:
    """The n-grams of one order from 2 up. kernels/lm/trie_model.hh explains the fields."""

    count: int
    word_bits: int
    prob_bits: int
    backoff_bits: int = 0
    pointer_bits: int = 0
    prob_centres: slice | None = None
    backoff_centres: slice | None = None
    compression_head: slice | None = None
    pointer_steps: slice | None = None
    records: slice | None = None

    @property
    def record_bits(self) -> int:
        return self.word_bits + self.prob_bits + self.backoff_bits + self.pointer_bits


class TrieLayout:
    """Slices of the bytes between the header and the spellings, which start on a multiple of 8."""

    def __init__(self, counts: Sequence[int], options: TrieOptions) -> None:
        self.size = 0
        prob_bits, backoff_bits = options.quantisation or (_PLAIN_PROB_BITS, _PLAIN_BACKOFF_BITS)
        self.levels = [LevelLayout(n, counts[0].bit_length(), prob_bits) for n in counts[1:]]
        for level in self.levels[:-1]:
            level.backoff_bits = backoff_bits

        self.key_count = self._next(8)
        self.word_keys = self._next(8 * counts[0])
        self.quantisation_head = self._next(8 if options.quantisation else 0)
        for level in self.levels if options.quantisation else ():
            level.prob_centres = self._next(4 << level.prob_bits)
            if level.backoff_bits:
                level.backoff_centres = self._next(4 << level.backoff_bits)
        self.unigrams = self._next(_UNIGRAM_BYTES * (counts[0] + 2))
        for level, extensions in zip(self.levels, [*counts[2:], None], strict=True):
            if extensions is not None:
                self._place_pointers(level, extensions, options.most_chopped_bits)
            level.records = self._next(((level.count + 1) * level.record_bits + 7) // 8 + 8)

    def _place_pointers(self, level: LevelLayout, highest: int, most_chopped: int | None) -> None:
        """A chopped bit saves one in each record, and doubles the table of 64-bit steps."""
        bits = level.pointer_bits = highest.bit_length()
        if most_chopped is None:
            return
        level.pointer_bits -= min(
            range(min(bits, most_chopped) + 1),
            key=lambda chopped: 64 * (highest >> (bits - chopped)) - chopped * (level.count + 1),
        )
        padding = -self.size % 8
        level.compression_head = self._next(8 + padding)
        level.pointer_steps = self._next(8 * ((highest >> level.pointer_bits) + 1))
        self._next(7 - padding)

    def _next(self, size: int) -> slice:
        self.size += size
        return slice(self.size - size, self.size)


def read_trie(name: bytes, header: Header, cursor: Cursor) -> StoredModel:
    """Open the body at `cursor` in place. `name` is the file's, for damage that shows later."""
    layout = TrieLayout(header.counts, _read_options(header, cursor))
    body = cursor.take(layout.size)
    keys = body[layout.key_count].cast("Q")[0]
    require(keys < header.counts[0], "it has more words than 1-grams")
    check_spellings(header, cursor, keys + 1)
    word_keys = body[layout.word_keys][: 8 * keys]
    return open_trie(name, body, word_keys, body[layout.unigrams], layout.levels)


def _read_options(header: Header, cursor: Cursor) -> TrieOptions:
    """Each option is stored at a place that depends only on the options before it."""
    quantisation = None
    if header.structure.is_quantised:
        start = TrieLayout(header.counts, TrieOptions()).quantisation_head.start
        version, *bits = cursor.peek(start, 3)
        check_version("quantisation", version, QUANTISATION_VERSION)
        quantisation = Quantisation(*bits)
        require(quantisation.is_possible, "its codes have impossible widths")
    if not header.structure.is_compressed or len(header.counts) == 2:
        return TrieOptions(quantisation)
    start = TrieLayout(header.counts, TrieOptions(quantisation)).unigrams.stop
    version, most_chopped_bits = cursor.peek(start, 2)
    check_version("pointer compression", version, COMPRESSION_VERSION)
    return TrieOptions(quantisation, most_chopped_bits)
