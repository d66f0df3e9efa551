"""Hierarchical rules whose target is words and then non-terminals (Siahbani and Sarkar 2014)."""

from mosescompat.formats.corpus import Corpus
from mosescompat.kernels._extraction import gnf_extractor
from mosescompat.training.extraction.driver import Method, extract_batches, write_batches
from mosescompat.training.extraction.files import ExtractFiles, LabelFiles
from mosescompat.training.extraction.hiero import write_unlabelled_files
from mosescompat.training.extraction.settings import GnfSettings


def extract_gnf(
    corpus: Corpus,
    files: ExtractFiles,
    settings: GnfSettings,
    label_files: LabelFiles | None = None,
    threads: int | None = None,
) -> None:
    """The glue grammar is Hiero's. Only the chart search needs it."""
    write_batches(extract_batches(gnf_method(settings), corpus, threads), files)
    write_unlabelled_files(label_files or LabelFiles())


def gnf_method(settings: GnfSettings) -> Method:
    return Method(lambda: gnf_extractor(settings), pairs_per_batch=8)
