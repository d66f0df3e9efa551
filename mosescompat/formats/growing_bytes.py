"""Bytes of unknown size, collected in memory."""

import mmap

_FIRST_BYTES = 1 << 20


class GrowingBytes:
    """Unlike `io.BytesIO`, it grows without being copied, where the system can remap pages.

    It also stays off the heap, which would keep the memory after it is freed.
    """

    def __init__(self) -> None:
        self._pages = _zeroed_pages(_FIRST_BYTES)
        self._size = 0

    def write(self, data: bytes | memoryview) -> None:
        end = self._size + len(data)
        if end > len(self._pages):
            try:
                self._grow(end + end // 2)
            except OSError:
                raise MemoryError from None
        self._pages[self._size : end] = data
        self._size = end

    def view(self) -> memoryview:
        """All that was written. Nothing more may be written afterwards."""
        return memoryview(self._pages)[: self._size]

    def _grow(self, size: int) -> None:
        try:
            self._pages.resize(size)
        except (AttributeError, SystemError):  # no mremap: from Python 3.15, and before it
            written, self._pages = self.view(), _zeroed_pages(size)
            self._pages[: self._size] = written


def _zeroed_pages(size: int) -> mmap.mmap:
    """They cost nothing until they are touched."""
    return mmap.mmap(-1, size, flags=mmap.MAP_PRIVATE)
