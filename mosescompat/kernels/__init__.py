"""The C++ inner loops: each folder with a `module.cc` becomes the extension `_<folder>`.

Kernels open no files, parse no options and print nothing. They take bytes or a memory map,
return bytes or arrays, and release the GIL while they work.
"""


class LineError(Exception):
    """A kernel met bad text. It knows the line within its chunk; the caller knows the file."""

    def __init__(self, cause: str, index: int) -> None:
        super().__init__(cause)
        self.cause = cause
        self.index = index
