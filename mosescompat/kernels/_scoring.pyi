"""See the headers in scoring/. An `object` is a dataclass, which from_python.hh reads."""

from collections.abc import Sequence
from typing import TypeAlias

_Text: TypeAlias = bytes | memoryview
_ClassCounts: TypeAlias = Sequence[Sequence[float]]

class Lexicon:
    def read(self, chunk: bytes, /) -> None: ...
    def __len__(self) -> int: ...

class DomainFeature:
    def __init__(
        self,
        kind: int,
        sparse: bool,
        ranges: Sequence[tuple[int, bytes]],
        names: Sequence[bytes],
        /,
    ) -> None: ...

class Scorer:
    def __init__(
        self,
        settings: object,
        inverse: bool,
        lexicon: Lexicon | None,
        function_words: Sequence[bytes] | None,
        domains: Sequence[DomainFeature],
        /,
    ) -> None: ...
    def score(
        self, chunk: bytes, after: bytes, inverse: Scorer | None, /
    ) -> tuple[bytes, list[int], bytes, bytes]: ...

def total_by_target(counts: bytes, /) -> bytes: ...

class HalfChunk:
    def __init__(self, chunk: _Text, with_distinct_counts: bool, /) -> None: ...

class Consolidator:
    def __init__(self, settings: object, discounts: object, /) -> None: ...
    def join(self, direct: HalfChunk, inverse: HalfChunk, /) -> bytes: ...
    def join_mirrored(self, direct: HalfChunk, inverse: bytes, totals: bytes, /) -> bytes: ...

def cut_in_step(first: _Text, second: _Text, /) -> list[int]: ...

class ReorderingTable:
    def __init__(
        self, model: object, smoothing: _ClassCounts, min_count_gapped: float, /
    ) -> None: ...

def score_orientations(
    tables: Sequence[ReorderingTable],
    chunk: bytes,
    after: bytes,
    head_start: Sequence[_ClassCounts],
    /,
) -> tuple[list[bytes], list[_ClassCounts]]: ...

class WordCounts:
    def add(
        self, sources: bytes, targets: bytes, alignments: bytes, weights: Sequence[float], /
    ) -> list[int]: ...
    def table(self, inverse: bool, /) -> bytes: ...

def sort_lines(chunk: bytes, /) -> bytes: ...
def merge_lines(sorted_chunks: Sequence[_Text], /) -> bytes: ...

class RuleFilter:
    def add_sentences(self, chunk: bytes, /) -> None: ...
    def filter(self, chunk: bytes, /) -> bytes: ...

def mark_rules(chunk: bytes, scores: int, /) -> tuple[bytes, bytes]: ...
def mark_phrases(chunk: bytes, scores: int, padding: int, /) -> bytes: ...
def label_unclaimed(chunk: bytes, /) -> bytes: ...
