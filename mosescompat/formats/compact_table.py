"""The headers of Moses's .minphr and .minlexr files (Junczys-Dowmunt 2012).

Nothing is copied or decoded here: the kernel gets each array as a piece of the mapped file.
"""

import struct
from pathlib import Path
from typing import NamedTuple

from mosescompat.errors import InputError
from mosescompat.formats.reading import map_file
from mosescompat.formats.table_types import Piece, TableKind, damaged, wrong_kind
from mosescompat.kernels import _formats

_PLAIN, _WORD_RANKS, _PHRASE_RANKS = range(3)  # None, REnc and PREnc
_MOST_SCORES = 1 << 16


class _Strings(NamedTuple):
    size: int
    codes: Piece
    group_starts: Piece
    text: Piece


class _HuffmanCode(NamedTuple):
    values: Piece
    first_codes: Piece
    first_values: Piece


class _Index(NamedTuple):
    place_bits: int
    fingerprint_bits: int
    blocks: Piece
    block_offsets: Piece
    first_keys: _Strings


class _Lexicon(NamedTuple):
    source_words: _Strings
    starts: Piece
    pairs: Piece


class _PhraseCoding(NamedTuple):
    encoding: int
    score_count: int
    longest_source: int
    lexicon: _Lexicon | None
    target_words: _Strings
    word_code: _HuffmanCode
    score_codes: list[_HuffmanCode]
    link_code: _HuffmanCode | None


def is_compact(path: Path, head: bytes) -> bool:
    """These files have no magic number, but their first hash function has one."""
    return head[24:28] == b"chd\0" or path.suffix in (".minphr", ".minlexr")


def open_compact(path: Path, kind: TableKind) -> _formats.RuleTable:
    """Map a phrase table or a reordering table, which must be the `kind` that the file holds."""
    file = _Cursor(path)
    index = file.index()
    # A reordering table goes on with its number of scores, a phrase table with two numbers.
    found = TableKind.REORDERING if file.peek("Q") < 1 << 32 else TableKind.RULE
    if found != kind:
        raise wrong_kind(path, kind)
    if kind == TableKind.RULE:
        return _formats.compact_phrase_table(index, file.phrase_coding(), file.records())
    score_count = file.number("Q")
    codes = file.score_codes(score_count)
    return _formats.compact_reordering_table(index, score_count, codes, file.records())


class _Cursor:
    """Reads the parts of a file in their order."""

    def __init__(self, path: Path) -> None:
        self._path = path
        self._data = map_file(path)
        self._at = 0

    def index(self) -> _Index:
        place_bits, fingerprint_bits = self.number("Q"), self.number("Q")
        self._require(place_bits < 32 and fingerprint_bits + place_bits <= 64)
        blocks = self._take(self.peek("Q"))  # their size counts itself, and so do their offsets
        first_keys = self._strings("Q")
        block_offsets = self._array(8)
        self.number("Q")  # the number of keys
        self._require(len(block_offsets.data) == 8 * first_keys.size)
        return _Index(place_bits, fingerprint_bits, blocks, block_offsets, first_keys)

    def phrase_coding(self) -> _PhraseCoding:
        encoding, score_count, has_links, _highest_rank, longest_source = map(self.number, "IQ?QQ")
        if encoding not in (_PLAIN, _WORD_RANKS, _PHRASE_RANKS):
            raise InputError(self._path, None, f"the table has the unknown encoding {encoding}")
        lexicon = None
        if encoding == _WORD_RANKS:
            lexicon = _Lexicon(self._strings("I"), self._array(8), self._array(8))
        return _PhraseCoding(
            encoding,
            score_count,
            longest_source,
            lexicon,
            target_words=self._strings("I"),
            word_code=self._huffman_code(4),
            score_codes=self.score_codes(score_count),
            link_code=self._huffman_code(2) if has_links else None,
        )

    def score_codes(self, score_count: int) -> list[_HuffmanCode]:
        self._require(0 < score_count < _MOST_SCORES)
        one_for_each = self.number("?")
        return [self._huffman_code(4) for _ in range(score_count if one_for_each else 1)]

    def records(self) -> _Strings:
        records = self._strings("Q")
        self._require(self._at == len(self._data))
        return records

    def number(self, code: str) -> int:
        """The next number, of the type that `code` has for `struct`."""
        return int(struct.unpack(f"<{code}", self._take(struct.calcsize(code)).data)[0])

    def peek(self, code: str) -> int:
        value = self.number(code)
        self._at -= struct.calcsize(code)
        return value

    def _strings(self, position_code: str) -> _Strings:
        _is_sorted, _is_final, size, _last_start = map(self.number, f"??Q{position_code}")
        strings = _Strings(size, self._array(4), self._array(4), self._array(1))
        self._require((size + 31) // 32 == len(strings.group_starts.data) // 4)
        return strings

    def _huffman_code(self, value_bytes: int) -> _HuffmanCode:
        return _HuffmanCode(self._array(value_bytes), self._array(8), self._array(8))

    def _array(self, item_bytes: int) -> Piece:
        return self._take(self.number("Q") * item_bytes)

    def _take(self, size: int) -> Piece:
        self._require(self._at + size <= len(self._data))
        self._at += size
        return Piece.of(self._path, self._data[self._at - size : self._at])

    def _require(self, sound: bool) -> None:
        if not sound:
            raise damaged(self._path)
