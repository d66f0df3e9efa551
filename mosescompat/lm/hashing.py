"""Read an ARPA file into hash tables, laid out as in KenLM's probing format."""

import logging
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from functools import partial

from mosescompat.errors import InputError, UserError, place
from mosescompat.formats.arpa import ArpaReader
from mosescompat.formats.kenlm_header import MOST_BUCKETS_PER_ENTRY
from mosescompat.formats.reading import Chunk, FilePath
from mosescompat.kernels._lm import NgramBatch, ProbingBuilder
from mosescompat.parallel import available_cores, ordered_map
from mosescompat.progress import track

log = logging.getLogger(__name__)

_MOST_PARSERS = 4  # as many as the one inserting thread can keep up with


@dataclass(frozen=True)
class HashingSettings:
    multiplier: float = 1.5
    """Buckets for each n-gram."""
    unknown_log10_prob: float = -100.0
    """For `<unk>`, if the file does not list it."""
    require_sentence_marks: bool = True
    allow_positive: bool = True
    """Take log probabilities above 0, which IRSTLM writes at times, as 0."""

    def __post_init__(self) -> None:
        if not 1 < self.multiplier <= MOST_BUCKETS_PER_ENTRY:
            raise UserError(f"-p must be above 1, and at most {MOST_BUCKETS_PER_ENTRY:g}")
        if not self.unknown_log10_prob <= 0:
            raise UserError("-u is a log probability, so it cannot be above 0")


def hash_arpa(
    reader: ArpaReader, settings: HashingSettings, linked: bool = False
) -> ProbingBuilder:
    """With `linked`, the result can also list its n-grams, which a trie is made from."""
    tables = _empty_tables(reader.path, reader.counts, settings, linked)
    for batch in read_ngrams(reader, settings, tables):
        tables.insert(batch)
    return tables


def vocabulary_only(reader: ArpaReader, settings: HashingSettings) -> ProbingBuilder:
    """Tables for `read_ngrams` with no room above the 1-grams."""
    words, *higher = reader.counts
    return _empty_tables(reader.path, [words, *(0 for _ in higher)], settings, linked=False)


def read_ngrams(
    reader: ArpaReader, settings: HashingSettings, tables: ProbingBuilder
) -> Iterator[NgramBatch]:
    """Check the whole file. Its 1-grams go into `tables`, and then the other n-grams are given."""
    path = reader.path
    unigrams = list(reader.section(1))
    for chunk in unigrams:
        with chunk.located():
            tables.add_words(chunk.data)

    threads = min(available_cores(), _MOST_PARSERS)
    seen_positive = seen_spare = False
    for order in range(1, len(reader.counts) + 1):
        chunks = unigrams if order == 1 else reader.section(order)
        parsed = ordered_map(partial(_parse, tables, order), chunks, threads)
        found = 0
        total = reader.counts[order - 1]
        for batch, line in track(parsed, f"{order}-grams", total=total, size=lambda p: len(p[0])):
            if batch.first_positive is not None and not seen_positive:
                _report_positive(path, line + batch.first_positive, settings)
                seen_positive = True
            if batch.first_spare_backoff is not None and not seen_spare:
                where = place(path, line + batch.first_spare_backoff)
                log.warning("%s: back-offs of the highest order, such as this, are unused", where)
                seen_spare = True
            found += len(batch)
            if order == 1:
                tables.insert(batch)
            elif batch:
                yield batch
        reader.check_count(order, found)
        if order == 1:
            _check_special_words(tables, path, settings)
            unigrams.clear()
    reader.finish()


def _empty_tables(
    path: FilePath, counts: Sequence[int], settings: HashingSettings, linked: bool
) -> ProbingBuilder:
    try:
        return ProbingBuilder(counts, settings.multiplier, settings.unknown_log10_prob, linked)
    except MemoryError:
        cause = f"the {sum(counts)} n-grams that the header announces do not fit in memory"
        raise InputError(path, None, cause) from None


def _parse(tables: ProbingBuilder, order: int, chunk: Chunk) -> tuple[NgramBatch, int]:
    with chunk.located():
        return tables.parse(chunk.data, order), chunk.first_line


def _report_positive(path: FilePath, line: int, settings: HashingSettings) -> None:
    if not settings.allow_positive:
        raise InputError(path, line, "a log probability is above 0; with -i it is taken as 0")
    log.warning("%s: log probabilities above 0, such as this, are taken as 0", place(path, line))


def _check_special_words(tables: ProbingBuilder, path: FilePath, settings: HashingSettings) -> None:
    spellings = tables.spellings()
    if spellings.count(0) != tables.words():
        raise InputError(path, None, "a 1-gram holds a zero byte, so the file seems damaged")
    for mark in ("<s>", "</s>"):
        if f"\0{mark}\0".encode() in spellings:
            continue
        if settings.require_sentence_marks:
            cause = f"{mark} is not among the 1-grams; `build_binary -s` takes it as <unk>"
            raise InputError(path, None, cause)
        log.warning("%s: %s is not among the 1-grams, so it counts as <unk>", place(path), mark)
    if not tables.has_unknown():
        log.warning(
            "%s: <unk> is not among the 1-grams, so it gets the log probability %g",
            place(path),
            settings.unknown_log10_prob,
        )
