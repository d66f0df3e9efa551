"""Compress bytes in blocks, so that a part can be read without the rest."""

import zlib
from bisect import bisect_left, bisect_right
from collections.abc import Sequence
from contextlib import suppress
from itertools import accumulate, pairwise
from typing import TYPE_CHECKING, NamedTuple

if not TYPE_CHECKING:
    with suppress(ImportError):
        from isal import isal_zlib as zlib  # the same format, several times as fast


class Blocks(NamedTuple):
    """Where each block starts, and then where the last one ends."""

    plain: Sequence[int]
    packed: Sequence[int]

    def around(self, start: int, end: int) -> "Blocks":
        """Those that hold the plain bytes between two offsets."""
        first, last = bisect_right(self.plain, start) - 1, bisect_left(self.plain, end)
        return Blocks(self.plain[first : last + 1], self.packed[first : last + 1])

    def unpack(self, packed: bytes) -> bytes:
        """`packed` are just these blocks."""
        view, base = memoryview(packed), self.packed[0]
        blocks = (view[start - base : end - base] for start, end in pairwise(self.packed))
        return b"".join(map(zlib.decompress, blocks))


def pack(data: bytes, cuts: Sequence[int]) -> tuple[bytes, Blocks]:
    """`cuts` are rising offsets, from 0 to the size of `data`."""
    view = memoryview(data)
    blocks = [zlib.compress(view[start:end], 1) for start, end in pairwise(cuts)]
    return b"".join(blocks), Blocks(cuts, [*accumulate(map(len, blocks), initial=0)])
