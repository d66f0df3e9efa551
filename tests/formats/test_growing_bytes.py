import mmap
import random

import pytest

from mosescompat.formats.growing_bytes import GrowingBytes


class WithoutRemapping(mmap.mmap):
    def resize(self, size):
        raise SystemError("mmap: resizing not available--no mremap()")


class WithoutResize(mmap.mmap):
    @property
    def resize(self):
        raise AttributeError("'mmap.mmap' object has no attribute 'resize'")


@pytest.mark.parametrize("pages", [mmap.mmap, WithoutRemapping, WithoutResize])
def test_it_holds_what_was_written(monkeypatch, pages):
    monkeypatch.setattr(mmap, "mmap", pages)
    generator = random.Random(1)
    pieces = [generator.randbytes(size) for size in (0, 1, 2**20 - 1, 1, 5_000_000, 0, 7)]
    collected = GrowingBytes()
    for piece in pieces:
        collected.write(memoryview(piece))
    assert collected.view().tobytes() == b"".join(pieces)
