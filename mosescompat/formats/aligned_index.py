"""The file that rules are extracted from on demand: see formats/aligned-index.md."""

import json
import struct
import zlib
from collections.abc import Sequence
from types import SimpleNamespace
from typing import Literal, NamedTuple

from mosescompat.errors import InputError
from mosescompat.formats.reading import FilePath, map_file
from mosescompat.formats.writing import open_output

SIGNATURE = b"mosescompat idx\n"
VERSION = 1

ExtractorName = Literal["phrase", "discontinuous", "hiero", "gnf", "slcfrs"]

_CURE = "train the system again"
_ALIGNMENT = 8


class SourceLimits(NamedTuple):
    """What a source side can be at most."""

    symbols: int  # words and non-terminals
    gapped_symbols: int  # the same, if it has a gap
    slots: int  # non-terminals
    gaps: int
    span: int  # from its first word to its last, in the corpus


class Recipe(NamedTuple):
    """How the rules are found and scored. The kernel reads the fields by name."""

    extractor: ExtractorName
    extraction: SimpleNamespace  # its settings
    limits: SourceLimits
    has_target_gaps: bool
    sample: int  # 0 for all places
    fractional_counts: bool
    good_turing: Sequence[float]
    min_count_hierarchical: float
    min_count_gapped: float
    min_direct_probability: float
    reordering: bool
    reordering_smoothing: float

    @property
    def is_hierarchical(self) -> bool:
        return self.limits.slots > 0


class AlignedIndex(NamedTuple):
    """The parts of the file, in its order."""

    recipe: Recipe
    vocabulary: memoryview
    starts: memoryview
    links: memoryview
    source: memoryview
    suffixes: memoryview
    pair_at: memoryview
    gaps: memoryview
    source_factors: memoryview
    target: memoryview
    target_factors: memoryview
    target_counts: memoryview


_START = struct.Struct("<16sI")  # signature and version
_DIRECTORY = struct.Struct("<" + "QI" * len(AlignedIndex._fields))  # sizes and checksums
_CHECKSUM = struct.Struct("<I")  # of the header so far
_HEADER_BYTES = _START.size + _DIRECTORY.size + _CHECKSUM.size


class _Part(NamedTuple):
    data: memoryview
    checksum: int


def write_aligned_index(path: FilePath, index: AlignedIndex) -> None:
    recipe = json.dumps(index.recipe._asdict(), default=vars, sort_keys=True).encode()
    parts = [part.cast("B") for part in (memoryview(recipe), *index[1:])]
    directory = _DIRECTORY.pack(*(n for part in parts for n in (len(part), zlib.crc32(part))))
    header = _START.pack(SIGNATURE, VERSION) + directory
    with open_output(path, compress=False) as file:
        file.write(header + _CHECKSUM.pack(zlib.crc32(header)))
        for part in parts:
            file.writelines([part, bytes(-len(part) % _ALIGNMENT)])


def read_recipe(path: FilePath) -> Recipe:
    """Finds any fault but damage inside the arrays, which it does not read."""
    return _parse_recipe(path, _checked(path, _map_parts(path)[0]))


def read_aligned_index(path: FilePath) -> AlignedIndex:
    """Maps the file, and reads it once for its checksums."""
    recipe, *arrays = (_checked(path, part) for part in _map_parts(path))
    return AlignedIndex(_parse_recipe(path, recipe), *arrays)


def _map_parts(path: FilePath) -> list[_Part]:
    data = map_file(path)
    if not SIGNATURE.startswith(data[: len(SIGNATURE)]):
        cause = "this is no index of a corpus; `mosescompat train --table on-demand` makes one"
        raise InputError(path, None, cause)
    if len(data) >= _START.size and (version := _START.unpack_from(data)[1]) != VERSION:
        cause = f"the index has version {version}, and this release reads {VERSION}; {_CURE}"
        raise InputError(path, None, cause)
    if len(data) < _HEADER_BYTES:
        raise InputError(path, None, f"the index is cut short; {_CURE}")
    header = data[: _HEADER_BYTES - _CHECKSUM.size]
    _checked(path, _Part(header, *_CHECKSUM.unpack_from(data, len(header))))

    numbers = _DIRECTORY.unpack_from(data, _START.size)
    parts, end = [], _HEADER_BYTES
    for size, checksum in zip(numbers[::2], numbers[1::2], strict=True):
        parts.append(_Part(data[end : end + size], checksum))
        end += size + -size % _ALIGNMENT
    if len(data) != end:
        fault = "cut short" if len(data) < end else "too long"
        cause = f"the index is {fault}, with {len(data):,} bytes for {end:,}; {_CURE}"
        raise InputError(path, None, cause)
    return parts


def _checked(path: FilePath, part: _Part) -> memoryview:
    if zlib.crc32(part.data) != part.checksum:
        raise InputError(path, None, f"the index is damaged; {_CURE}")
    return part.data


def _parse_recipe(path: FilePath, text: memoryview) -> Recipe:
    try:
        fields = vars(json.loads(bytes(text), object_hook=lambda own: SimpleNamespace(**own)))
        return Recipe(**fields | {"limits": SourceLimits(*fields["limits"])})
    except (ValueError, TypeError, KeyError):
        raise InputError(path, None, f"the index's settings are damaged; {_CURE}") from None
