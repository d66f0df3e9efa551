"""Phrase pairs with gaps (Galley and Manning 2010): all, or those that some input can use."""

import logging
from collections import Counter
from collections.abc import Iterable, Iterator
from itertools import accumulate, chain

import numpy as np

from mosescompat.errors import UserError, place
from mosescompat.formats.corpus import Corpus, CorpusChunk, without_trees
from mosescompat.formats.reading import Chunk, FilePath, encode, read_chunks, split_tokens
from mosescompat.kernels._extraction import DiscontinuousExtractor, Extractor
from mosescompat.progress import track
from mosescompat.training.extraction.driver import (
    Batch,
    Method,
    extract_batches,
    extract_chunks,
    write_batches,
)
from mosescompat.training.extraction.files import ExtractFiles
from mosescompat.training.extraction.gap_settings import DiscontinuousSettings
from mosescompat.training.extraction.suffix_array import Numbers, SuffixArray, Text, find_shared

_log = logging.getLogger(__name__)

_PAIRS_PER_BATCH = 16
_PAIRS_PER_SUFFIX_ARRAY = 1000  # its matches must fit in memory, and they are many

_FIELD, _GAP = b" ||| ", b" || "


def extract_discontinuous(
    corpus: Corpus,
    files: ExtractFiles,
    settings: DiscontinuousSettings,
    threads: int | None = None,
    filter_input: FilePath | None = None,
) -> None:
    """With `filter_input`, only the pairs whose source matches in one of its sentences.

    For each of their targets, the inverse file then has one more line, which counts the pairs that
    were left out, so that p(f|e) is that of the full table.
    """
    if filter_input is None:
        method = discontinuous_method(settings, corpus.weights is not None)
        write_batches(extract_batches(method, corpus, threads), files)
        return

    if settings.single_word_heuristic:
        raise UserError("--SingleWordHeuristic cannot be used with --FilterInput")
    if settings.sentence_offset and files.inverse:
        _log.warning(
            "on parts of a corpus, --FilterInput overestimates p(f|e); train with -cores 1"
        )
    extraction = _FilteredExtraction(corpus, settings, filter_input, threads)
    left_out = extraction.left_out() if files.inverse else ()
    write_batches(chain(extraction.matching(), left_out), files)


def discontinuous_method(
    settings: DiscontinuousSettings, weighted: bool = False, targets: bytes | None = None
) -> Method:
    """With `targets`, only the pairs that have one of them: see `keep_targets` of the kernel."""
    placeholders = [encode(word) for word in settings.placeholders]

    def new_extractor() -> Extractor:
        extractor = DiscontinuousExtractor(settings, placeholders, weighted, targets is not None)
        if targets is not None:
            extractor.keep_targets(targets)
        return extractor

    return Method(new_extractor, _PAIRS_PER_BATCH, sentence_offset=settings.sentence_offset)


class _FilteredExtraction:
    """Two passes over the corpus, which waits in memory for the second, since it may be a pipe."""

    def __init__(
        self, corpus: Corpus, settings: DiscontinuousSettings, path: FilePath, threads: int | None
    ) -> None:
        self._corpus, self._settings, self._threads = corpus, settings, threads
        self._weighted = corpus.weights is not None
        sentences = [words for chunk in read_chunks(path) for words in _sentences(chunk)]
        self._numbers = {word: n for n, word in enumerate(dict.fromkeys(chain(*sentences)), 1)}
        if not self._numbers:
            _log.warning("%s holds no words, so no phrase can match it", place(path))
        self._input = Text(sentences, self._numbers)
        self._chunks: list[CorpusChunk] = []
        self._kept: dict[bytes, float] = {}  # the count of each target

    def matching(self) -> Iterator[Batch]:
        method = discontinuous_method(self._settings, self._weighted)._replace(
            pairs_per_batch=_PAIRS_PER_SUFFIX_ARRAY, prepare=self._keep_matches
        )
        for batch in extract_batches(method, self._corpus, self._threads):
            self._add_targets(self._kept, batch)
            yield batch

    def left_out(self) -> Iterator[Batch]:
        """After `matching`: lines for the inverse file, with a bare gap for all other sources."""
        wanted = b"\n".join(_with_prefixes(self._kept))
        chunks = sorted(self._chunks, key=lambda chunk: chunk.alignment.first_line)
        batches = extract_chunks(
            discontinuous_method(self._settings, self._weighted, wanted), chunks, self._threads
        )
        totals: dict[bytes, float] = {}
        for batch in track(batches, "counting targets", "pairs", size=lambda batch: batch.pairs):
            self._add_targets(totals, batch)
        lines = (
            b"%s ||| || |||  ||| %.9g\n" % (target, totals[target] - kept)
            for target, kept in self._kept.items()
            if totals.get(target, 0) > kept
        )
        yield Batch(b"", b"".join(lines), b"", 0, (), (), {})

    def _keep_matches(self, extractor: Extractor, chunk: CorpusChunk) -> None:
        assert isinstance(extractor, DiscontinuousExtractor)
        self._chunks.append(chunk)
        text = Text(_sentences(chunk.source), self._numbers)
        limits = self._settings.gap_limits
        found = list(find_shared(SuffixArray(text), self._input, self._settings.max_length, limits))
        places = np.concatenate([_places(text, bounds, len(found)) for bounds in found])
        places[:, 0] += self._settings.sentence_offset + chunk.source.first_line
        extractor.keep_sources(places[np.argsort(places[:, 0], kind="stable")], len(found))

    def _add_targets(self, counts: dict[bytes, float], batch: Batch) -> None:
        lines = batch.inverse.split(b"\n")[:-1]
        found: Iterable[tuple[bytes, float]]
        if not self._weighted:
            found = Counter([line.partition(_FIELD)[0] for line in lines]).items()
        else:
            found = ((line.partition(_FIELD)[0], float(line.split(_FIELD)[-1])) for line in lines)
        for target, count in found:
            counts[target] = counts.get(target, 0) + count


def _sentences(chunk: Chunk) -> list[list[str]]:
    return [split_tokens(line) for line in without_trees(chunk).lines()]


def _places(text: Text, bounds: Numbers, blocks: int) -> Numbers:
    """Rows of a sentence's number and bounds within it, filled up with empty blocks."""
    sentences = text.sentence_at[bounds[:, :1]]
    empty = np.zeros((len(bounds), 2 * blocks - bounds.shape[1]), np.int64)
    return np.hstack([sentences, bounds - text.begins[sentences], empty])


def _with_prefixes(targets: Iterable[bytes]) -> Iterator[bytes]:
    for target in targets:
        yield from accumulate(target.split(_GAP), lambda prefix, block: prefix + _GAP + block)
