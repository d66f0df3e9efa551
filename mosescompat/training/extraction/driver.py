"""Run any extractor over a corpus, on all cores, with its output in corpus order."""

import threading
from collections.abc import Callable, Collection, Iterable, Iterator, Sequence
from contextlib import ExitStack
from operator import attrgetter
from typing import NamedTuple

from mosescompat.formats.corpus import Corpus, CorpusChunk, Side, plain_side, read_corpus
from mosescompat.formats.reading import Chunk
from mosescompat.formats.trees import Tree
from mosescompat.formats.writing import open_output
from mosescompat.kernels._extraction import Extractor
from mosescompat.parallel import available_cores, ordered_map
from mosescompat.progress import track
from mosescompat.training.extraction.files import ExtractFiles
from mosescompat.training.extraction.skips import Skip, SkipReport


class Method(NamedTuple):
    """How one kind of rule is extracted."""

    new_extractor: Callable[[], Extractor]
    pairs_per_batch: int  # enough for about a megabyte of rules, which stays in the cache
    read_source: Callable[[Chunk], Side] = plain_side
    read_target: Callable[[Chunk], Side] = plain_side
    sentence_offset: int = 0
    warns: bool = True  # of skipped pairs: only one of several passes over a corpus should
    prepare: Callable[[Extractor, CorpusChunk], None] = lambda *_: None  # before each batch
    read_alignment: Callable[[Chunk], bytes] = attrgetter("data")
    read_labels: Callable[[bytes], Collection[tuple[str, ...]]] = lambda _: ()  # of inverse lines


class Batch(NamedTuple):
    """What consecutive sentence pairs gave: lines of extract files, and their trees."""

    direct: bytes
    inverse: bytes
    orientations: bytes
    pairs: int
    source_trees: Sequence[Tree]
    target_trees: Sequence[Tree]
    skips: dict[int, Skip]  # by index in the batch
    label_sequences: Collection[tuple[str, ...]] = ()


def extract_batches(method: Method, corpus: Corpus, threads: int | None = None) -> Iterator[Batch]:
    """The rules of a corpus in its order, with the checks of `with_warnings`."""
    batches = extract_chunks(method, read_corpus(corpus, method.pairs_per_batch), threads)
    return with_warnings(batches, method.warns)


def with_warnings(batches: Iterable[Batch], warns: bool = True) -> Iterator[Batch]:
    """Warns of each pair that is skipped, and stops if the files cannot belong together."""
    report = SkipReport(warns)
    for batch in track(batches, "extracting", "pairs", size=lambda batch: batch.pairs):
        report.add(batch.pairs, batch.skips.values())
        yield batch
    report.flush()


def extract_chunks(
    method: Method, chunks: Iterable[CorpusChunk], threads: int | None = None
) -> Iterator[Batch]:
    """A batch for each chunk, with no word about the pairs that are skipped."""
    per_thread = threading.local()

    def extract(chunk: CorpusChunk) -> Batch:
        if not hasattr(per_thread, "extractor"):
            per_thread.extractor = method.new_extractor()
        method.prepare(per_thread.extractor, chunk)
        return _extract(per_thread.extractor, method, chunk)

    return ordered_map(extract, chunks, threads or available_cores())


def write_batches(batches: Iterable[Batch], files: ExtractFiles) -> None:
    """No file gets its name unless all the batches arrive."""
    with ExitStack() as stack:
        outputs = [
            None if path is None else stack.enter_context(open_output(path))
            for path in (files.direct, files.inverse, files.orientations)
        ]
        for batch in batches:
            texts = (batch.direct, batch.inverse, batch.orientations)
            for output, text in zip(outputs, texts, strict=True):
                if output is not None:
                    output.write(text)


def _extract(extractor: Extractor, method: Method, chunk: CorpusChunk) -> Batch:
    source, target = method.read_source(chunk.source), method.read_target(chunk.target)
    first_line = chunk.alignment.first_line
    (direct, inverse, orientations), skipped = extractor.extract(
        source.words,
        source.nodes,
        target.words,
        target.nodes,
        method.read_alignment(chunk.alignment),
        chunk.weights.data if chunk.weights else b"",
        method.sentence_offset + first_line,
    )
    faults = {"source": source.faults, "target": target.faults}
    skips = {
        index: Skip(
            getattr(chunk, file).path,
            first_line + index,
            faults.get(file, {}).get(index, cause),
            out_of_range,
        )
        for index, file, cause, out_of_range in skipped
    }
    pairs = chunk.alignment.data.count(b"\n")
    labels = method.read_labels(inverse)
    return Batch(direct, inverse, orientations, pairs, source.trees, target.trees, skips, labels)
