"""Hierarchical rules, with or without syntactic labels: Moses's `extract-rules`."""

from collections.abc import Iterator

from mosescompat.formats.corpus import Corpus, labelled_side, plain_side
from mosescompat.formats.reading import FilePath
from mosescompat.formats.writing import write_lines
from mosescompat.kernels._extraction import hiero_extractor
from mosescompat.training.extraction.driver import Batch, Method, extract_batches, write_batches
from mosescompat.training.extraction.glue import hiero_glue, labelled_glue
from mosescompat.training.extraction.labels import LabelStatistics
from mosescompat.training.extraction.settings import ExtractFiles, HieroSettings, LabelFiles

_UNKNOWN_LABEL_SHARE = 0.03


def extract_hiero(
    corpus: Corpus,
    files: ExtractFiles,
    settings: HieroSettings,
    label_files: LabelFiles | None = None,
    threads: int | None = None,
) -> None:
    write_batches(hiero_batches(corpus, settings, label_files or LabelFiles(), threads), files)


def hiero_batches(
    corpus: Corpus, settings: HieroSettings, label_files: LabelFiles, threads: int | None = None
) -> Iterator[Batch]:
    """The rules, batch by batch. `label_files` are written after the last."""
    method = Method(
        lambda: hiero_extractor(settings),
        pairs_per_batch=16,
        read_source=labelled_side if settings.source_syntax else plain_side,
        read_target=labelled_side if settings.target_syntax else plain_side,
    )
    statistics = LabelStatistics()
    for batch in extract_batches(method, corpus, threads):
        statistics.add(batch.target_trees, batch.skips)
        yield batch

    if label_files.glue_grammar:
        glue = labelled_glue(statistics) if settings.target_syntax else hiero_glue()
        write_lines(label_files.glue_grammar, glue)
    if label_files.unknown_labels:
        write_unknown_labels(label_files.unknown_labels, statistics)


def write_unlabelled_files(label_files: LabelFiles) -> None:
    """What Hiero has without trees: its glue grammar, and no labels for unknown words."""
    if label_files.glue_grammar:
        write_lines(label_files.glue_grammar, hiero_glue())
    if label_files.unknown_labels:
        write_lines(label_files.unknown_labels, [])


def write_unknown_labels(path: FilePath, statistics: LabelStatistics) -> None:
    shares = statistics.singleton_shares().items()
    write_lines(
        path, (f"{label} {share:g}" for label, share in shares if share > _UNKNOWN_LABEL_SHARE)
    )
