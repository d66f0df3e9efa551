"""The one door for incoming text: compression, encoding, line ends, and file:line in errors.

Whatever the file was, callers see UTF-8 bytes in whole lines that end in a bare newline. Bytes
that are not UTF-8 pass through, and survive `decode` and `encode`. The path `-` is standard input.
"""

import codecs
import io
import mmap
import os
from collections.abc import Iterable, Iterator, Sequence
from contextlib import ExitStack, contextmanager
from typing import NamedTuple, cast

from mosescompat.errors import InputError, UserError, place
from mosescompat.kernels import LineError
from mosescompat.kernels._text import count_lines
from mosescompat.progress import track

FilePath = str | os.PathLike[str]

CHUNK_BYTES = 1 << 20
_COMPRESSION_MARKS = (b"\x1f\x8b", b"\xfd7zXZ\x00", b"\x28\xb5\x2f\xfd")


class Chunk(NamedTuple):
    """Whole lines of one file, ready for a kernel."""

    data: bytes
    path: FilePath
    first_line: int

    @contextmanager
    def located(self) -> Iterator[None]:
        """Give a kernel's complaint about these lines its file and line number."""
        try:
            yield
        except LineError as error:
            raise InputError(self.path, self.first_line + error.index, error.cause) from None

    def lines(self) -> list[str]:
        return decode(self.data).split("\n")[:-1]

    def first(self, size: int) -> "Chunk":
        """The first `size` bytes, which must be whole lines."""
        return self._replace(data=self.data[:size])

    def without_first(self, size: int) -> "Chunk":
        return Chunk(self.data[size:], self.path, self.first_line + count_lines(self.data[:size]))


def decode(data: bytes) -> str:
    return data.decode("utf-8", "surrogateescape")


def encode(text: str) -> bytes:
    return text.encode("utf-8", "surrogateescape")


def split_tokens(line: str) -> list[str]:
    """Split at space and tab alone, as Moses does: `str.split` would shift alignment points."""
    return [token for token in line.replace("\t", " ").split(" ") if token]


@contextmanager
def open_input(path: FilePath) -> Iterator[io.BufferedIOBase]:
    """The bytes of a file or pipe, decompressed if its content says that it is compressed."""
    with ExitStack() as stack:
        try:
            file = stack.enter_context(open(0 if path == "-" else path, "rb", closefd=path != "-"))
        except OSError as error:
            raise InputError(path, None, f"cannot be read: {error.strerror}") from None
        head = file.peek(10)
        if head.startswith(_COMPRESSION_MARKS) or (head[:3] == b"BZh" and head[4:10] == b"1AY&SY"):
            from xopen import xopen

            yield cast(io.BufferedIOBase, stack.enter_context(xopen(file, "rb", threads=0)))
        else:
            yield file


def map_file(path: FilePath) -> memoryview:
    """The bytes of a binary file, which the system reads as they are used."""
    try:
        with open(path, "rb") as file:
            if os.fstat(file.fileno()).st_size == 0:  # which cannot be mapped
                return memoryview(b"")
            return memoryview(mmap.mmap(file.fileno(), 0, access=mmap.ACCESS_READ))
    except OSError as error:
        raise InputError(path, None, f"cannot be read: {error.strerror}") from None


def read_chunks(path: FilePath, size: int = CHUNK_BYTES, prompt: bool = False) -> Iterator[Chunk]:
    """A file in pieces of about `size` bytes. With `prompt`, a pipe's lines come as they arrive."""
    line = 1
    with open_input(path) as file:
        blocks = iter(lambda: (file.read1 if prompt else file.read)(size), b"")
        try:
            for data in _whole_lines(_as_utf8(blocks)):
                if line == 1:
                    data = data.removeprefix(codecs.BOM_UTF8)
                if b"\r" in data:
                    data = data.replace(b"\r\n", b"\n")
                yield Chunk(data, path, line)
                line += count_lines(data)
        except Exception as error:  # each decompressor has exception types of its own
            cause = f"the file is cut short or damaged ({error}); copy or make it again"
            raise InputError(path, line, cause) from error


def tracked(chunks: Iterable[Chunk], label: str) -> Iterator[Chunk]:
    """`chunks`, with a progress bar that counts their bytes."""
    return track(chunks, label, "B", size=lambda chunk: len(chunk.data))


def read_lines(path: FilePath) -> Iterator[str]:
    """Each line without its end, as soon as it has arrived."""
    for chunk in read_chunks(path, 1 << 16, prompt=True):
        yield from chunk.lines()


def read_parallel(paths: Sequence[FilePath], lines: int) -> Iterator[tuple[Chunk, ...]]:
    """Line-aligned files in step, `lines` at a time. Unequal lengths are an error."""
    streams = [_batches(path, lines) for path in paths]
    first_line = 1
    while any(batches := [next(stream, []) for stream in streams]):
        lengths = [len(batch) for batch in batches]
        if min(lengths) != max(lengths):
            short, long = (paths[lengths.index(pick(lengths))] for pick in (min, max))
            raise UserError(
                f"{place(short)} ends after line {first_line + min(lengths) - 1} but "
                f"{place(long)} goes on; these files must have one line for each sentence"
            )
        yield tuple(
            Chunk(b"\n".join([*batch, b""]), path, first_line)
            for batch, path in zip(batches, paths, strict=True)
        )
        first_line += lengths[0]


def _batches(path: FilePath, size: int) -> Iterator[list[bytes]]:
    held: list[bytes] = []
    for chunk in read_chunks(path):
        held += chunk.data.split(b"\n")[:-1]
        whole = len(held) - len(held) % size
        yield from (held[start : start + size] for start in range(0, whole, size))
        del held[:whole]
    if held:
        yield held


def _as_utf8(blocks: Iterator[bytes]) -> Iterator[bytes]:
    first = next(blocks, b"")
    if not first.startswith((codecs.BOM_UTF16_LE, codecs.BOM_UTF16_BE)):
        yield first
        yield from blocks
        return
    decoder = codecs.getincrementaldecoder("utf-16")()
    yield decoder.decode(first).encode()
    yield from (decoder.decode(block).encode() for block in blocks)
    decoder.decode(b"", final=True)


def _whole_lines(blocks: Iterable[bytes]) -> Iterator[bytes]:
    unfinished: list[bytes] = []
    for block in blocks:
        cut = block.rfind(b"\n") + 1
        if cut:
            yield b"".join([*unfinished, memoryview(block)[:cut]])
            unfinished.clear()
        unfinished.append(block[cut:])
    if any(unfinished):
        yield b"".join([*unfinished, b"\n"])
