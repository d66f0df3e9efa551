"""KenLM's probing files: a hash table for the words, and one for each order from 2 up."""

import struct
from collections.abc import Iterator

from mosescompat.formats.kenlm_header import (
    Cursor,
    Header,
    Structure,
    check_spellings,
    check_version,
    require,
)
from mosescompat.kernels._lm import ProbingBuilder, StoredModel, bucket_count, open_probing

WEIGHT_BYTES = 8  # a probability and a back-off
_REST_COST_BYTES = 4
_KEY_BYTES = 8
_SHORT_BUCKET_BYTES = 12  # a key, then a word id or a probability
_VOCABULARY_HEAD = struct.Struct("=II")  # version and words
_VOCABULARY_VERSION = 0


def probing_size(header: Header) -> int:
    """The bytes between the header and the spellings."""
    return _VOCABULARY_HEAD.size + sum(_part_sizes(header))


def read_probing(name: bytes, header: Header, cursor: Cursor) -> StoredModel:
    """Open the body at `cursor` in place. `name` is the file's, for damage that shows later."""
    version, words = _VOCABULARY_HEAD.unpack(cursor.take(_VOCABULARY_HEAD.size))
    check_version("vocabulary", version, _VOCABULARY_VERSION)
    require(0 < words <= header.counts[0] + 1, "it has more words than 1-grams")
    parts = [cursor.take(size) for size in _part_sizes(header)]
    check_spellings(header, cursor, words)
    return open_probing(name, parts, _weight_bytes(header))


def pack_probing(tables: ProbingBuilder, multiplier: float) -> Iterator[bytes | memoryview]:
    """The pieces of a file."""
    yield Header(Structure.PROBING, tables.capacities(), multiplier).pack()
    yield _VOCABULARY_HEAD.pack(_VOCABULARY_VERSION, tables.words())
    yield from (memoryview(pages) for pages in tables.parts())
    yield tables.spellings()


def _part_sizes(header: Header) -> list[int]:
    weight_bytes = _weight_bytes(header)
    vocabulary, *middle, highest = (bucket_count(n, header.multiplier) for n in header.counts)
    return [
        vocabulary * _SHORT_BUCKET_BYTES,
        (header.counts[0] + 1) * weight_bytes,  # one more, in case <unk> was not counted
        *(buckets * (_KEY_BYTES + weight_bytes) for buckets in middle),
        highest * _SHORT_BUCKET_BYTES,
    ]


def _weight_bytes(header: Header) -> int:
    has_rest_costs = header.structure == Structure.PROBING_WITH_REST_COSTS
    return WEIGHT_BYTES + _REST_COST_BYTES * has_rest_costs
