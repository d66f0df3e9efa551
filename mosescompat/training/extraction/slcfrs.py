"""Hierarchical rules whose phrases may have gaps (Kaeshammer 2015)."""

from mosescompat.formats.corpus import Corpus
from mosescompat.kernels._extraction import slcfrs_extractor
from mosescompat.training.extraction.driver import Method, extract_batches, write_batches
from mosescompat.training.extraction.files import ExtractFiles, LabelFiles
from mosescompat.training.extraction.gap_settings import SlcfrsSettings
from mosescompat.training.extraction.hiero import write_unlabelled_files


def extract_slcfrs(
    corpus: Corpus,
    files: ExtractFiles,
    settings: SlcfrsSettings,
    label_files: LabelFiles | None = None,
    threads: int | None = None,
) -> None:
    write_batches(extract_batches(slcfrs_method(settings), corpus, threads), files)
    write_unlabelled_files(label_files or LabelFiles())


def slcfrs_method(settings: SlcfrsSettings) -> Method:
    return Method(lambda: slcfrs_extractor(settings), pairs_per_batch=16)
