"""What the word aligner has learnt: see formats/alignment-model.md."""

import struct
import zlib
from collections.abc import Iterable, Iterator, Mapping, Sequence
from typing import NamedTuple

from mosescompat.errors import InputError, UserError
from mosescompat.formats.reading import CHUNK_BYTES, FilePath, decode, encode, open_input
from mosescompat.formats.writing import open_output
from mosescompat.kernels._alignment import LinkModel

MAGIC = b"\x89mosescompat links\r\n\x1a\0\0\0"
VERSION = 1
NAME_IN_FOLDER = "alignment.model"
_HEADER = struct.Struct(f"<{len(MAGIC)}sII4Q")  # magic, version, checksum, the size of each part
_FREQUENCY, _PAIR, _JUMPS = map(struct.Struct, ["<2I", "<3I", "<34Q"])


class LinkSums(NamedTuple):
    """The parts of the file."""

    words: bytes
    frequencies: bytes
    pairs: bytes
    jumps: bytes

    @classmethod
    def of(
        cls, frequencies: Mapping[str, Sequence[int]], weights: Mapping[tuple[str, str], int]
    ) -> "LinkSums":
        """With no jumps counted."""
        ids = {word: number for number, word in enumerate(frequencies)}
        return cls(
            encode("".join(f"{word}\n" for word in ids)),
            b"".join(_FREQUENCY.pack(*each) for each in frequencies.values()),
            b"".join(_PAIR.pack(ids[f], ids[e], weight) for (f, e), weight in weights.items()),
            bytes(_JUMPS.size),
        )

    def word_list(self) -> list[str]:
        return decode(self.words).split("\n")[:-1]

    def each_frequency(self) -> Iterator[tuple[int, int]]:
        """Of each word, in the source and in the target."""
        return _FREQUENCY.iter_unpack(self.frequencies)

    def each_pair(self) -> Iterator[tuple[int, int, int]]:
        """The numbers of a source word and a target word, and the weight of their links."""
        return _PAIR.iter_unpack(self.pairs)


def write_sums(path: FilePath, sums: LinkSums) -> None:
    with open_output(path) as file:
        file.writelines([_HEADER.pack(MAGIC, VERSION, _checksum(sums), *map(len, sums)), *sums])


def read_sums(path: FilePath) -> LinkSums:
    with open_input(path) as file:

        def read(size: int) -> bytes:
            """Piece by piece, since a damaged header may claim any size."""
            pieces = []
            try:
                while size and (piece := file.read(min(size, CHUNK_BYTES))):
                    pieces.append(piece)
                    size -= len(piece)
            except MemoryError:
                raise
            except Exception as error:  # each decompressor has exception types of its own
                raise _damaged(path, error) from error
            return b"".join(pieces)

        header = read(_HEADER.size)
        if not header.startswith(MAGIC):
            raise InputError(path, None, "not a model that `mosescompat align` or `train` saved")
        if len(header) < _HEADER.size:
            raise _damaged(path, "it is cut short")
        _, version, checksum, *sizes = _HEADER.unpack(header)
        if version != VERSION:
            cause = f"the model has format version {version}, and this release reads only {VERSION}"
            raise InputError(path, None, cause)
        sums = LinkSums(*map(read, sizes))
        if [*map(len, sums)] != sizes:
            raise _damaged(path, "it is cut short")
        if read(1) or _checksum(sums) != checksum:
            raise _damaged(path, "it does not match its checksum")
    return sums


def load_model(path: FilePath) -> LinkModel:
    sums = read_sums(path)
    try:
        return LinkModel(*sums)
    except UserError as error:
        raise _damaged(path, error) from None


def _checksum(parts: Iterable[bytes]) -> int:
    checksum = 0
    for part in parts:
        checksum = zlib.crc32(part, checksum)
    return checksum


def _damaged(path: FilePath, why: object) -> InputError:
    return InputError(path, None, f"the alignment model is damaged ({why}); copy or make it again")
