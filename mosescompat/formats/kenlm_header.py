"""What all of KenLM's binary files share: the header of format version 5, and the words."""

import struct
from collections.abc import Sequence
from dataclasses import dataclass
from enum import IntEnum

from mosescompat.kernels._lm import MAX_ORDER

SIGNATURE = b"mmap lm "
MOST_BUCKETS_PER_ENTRY = 1000.0

_BEFORE_VERSION = SIGNATURE + b"http://kheafield.com/code format version "
_UNFINISHED = SIGNATURE + b"http://kheafield.com/code incomplete"
_MAGIC = _BEFORE_VERSION + b"5\n"
# Known values after the magic show that the writer's numbers look like the reader's.
_PREAMBLE = struct.pack("=56s3f3IQ", _MAGIC, 0, 1, -0.5, 1, 2**32 - 1, 0, 1)
_FIELDS = struct.Struct("=B3xfI?3xI")
_CUT_SHORT = "the file is cut short or damaged; copy or build it again"


class UnusableFile(Exception):
    """Why some bytes are not a model that can be opened."""


class Structure(IntEnum):
    PROBING = 0
    PROBING_WITH_REST_COSTS = 1
    TRIE = 2
    QUANTISED_TRIE = 3
    COMPRESSED_TRIE = 4
    QUANTISED_COMPRESSED_TRIE = 5

    @property
    def is_trie(self) -> bool:
        return self >= Structure.TRIE

    @property
    def is_quantised(self) -> bool:
        return self in (Structure.QUANTISED_TRIE, Structure.QUANTISED_COMPRESSED_TRIE)

    @property
    def is_compressed(self) -> bool:
        return self >= Structure.COMPRESSED_TRIE

    @property
    def version(self) -> int:
        return 1 if self.is_trie else 0


@dataclass(frozen=True)
class Header:
    structure: Structure
    counts: Sequence[int]
    multiplier: float
    has_spellings: bool = True

    def pack(self) -> bytes:
        order, structure = len(self.counts), self.structure
        fields = (order, self.multiplier, structure, self.has_spellings, structure.version)
        return _PREAMBLE + _FIELDS.pack(*fields) + _counts_layout(order).pack(*self.counts)


class Cursor:
    """Cuts consecutive parts from the bytes of a file."""

    def __init__(self, data: memoryview) -> None:
        self._data = data
        self._offset = 0

    def peek(self, skipped: int, size: int) -> memoryview:
        start = self._offset + skipped
        if start + size > len(self._data):
            raise UnusableFile(_CUT_SHORT)
        return self._data[start : start + size]

    def take(self, size: int) -> memoryview:
        part = self.peek(0, size)
        self._offset += size
        return part

    def rest(self) -> memoryview:
        return self.take(len(self._data) - self._offset)


def read_header(cursor: Cursor) -> Header:
    """Moves `cursor` to the body. Raises `UnusableFile` for any fault."""
    _check_preamble(bytes(cursor.take(len(_PREAMBLE))))
    order, multiplier, code, has_spellings, version = _FIELDS.unpack(cursor.take(_FIELDS.size))
    if code > max(Structure):
        raise UnusableFile(f"its data structure, number {code}, is unknown")
    structure = Structure(code)
    check_version("data structure", version, structure.version)
    require(2 <= order <= MAX_ORDER, f"its order is {order}")
    layout = _counts_layout(order)
    counts = layout.unpack(cursor.take(layout.size))
    require(0 < counts[0] < 2**32 and max(counts) < 2**50, "its n-gram counts are impossible")
    require(1 <= multiplier <= MOST_BUCKETS_PER_ENTRY, f"its multiplier is {multiplier:g}")
    return Header(structure, counts, multiplier, has_spellings)


def check_spellings(header: Header, cursor: Cursor, words: int) -> None:
    """The file ends with its words. Finding them all shows that it is whole and rightly cut."""
    if header.has_spellings:
        spellings = bytes(cursor.rest())
        if not spellings.startswith(b"<unk>\0") or spellings.count(0) != words:
            raise UnusableFile(_CUT_SHORT)


def check_version(part: str, found: int, known: int) -> None:
    if found != known:
        raise UnusableFile(
            f"its {part} has version {found}, not {known}; build it again from the ARPA file"
        )


def require(sound: bool, fault: str) -> None:
    if not sound:
        raise UnusableFile(f"the file is damaged: {fault}; copy or build it again")


def _counts_layout(order: int) -> struct.Struct:
    return struct.Struct(f"={order}Q4x")


def _check_preamble(preamble: bytes) -> None:
    if preamble.startswith(_UNFINISHED):
        raise UnusableFile("build_binary did not finish this file; build it again")
    version = preamble.removeprefix(_BEFORE_VERSION).partition(b"\n")[0]
    if version.isdigit():
        check_version("format", int(version), 5)
    if preamble != _PREAMBLE:
        raise UnusableFile("the file is damaged, or from another kind of machine; build it again")
