"""Hierarchical rules whose phrases may have gaps (Kaeshammer 2015)."""

from mosescompat.formats.corpus import Corpus
from mosescompat.formats.writing import write_lines
from mosescompat.kernels._extraction import slcfrs_extractor
from mosescompat.training.extraction.driver import Method, extract_batches, write_batches
from mosescompat.training.extraction.gap_settings import SlcfrsSettings
from mosescompat.training.extraction.glue import hiero_glue
from mosescompat.training.extraction.settings import ExtractFiles, LabelFiles


def extract_slcfrs(
    corpus: Corpus,
    files: ExtractFiles,
    settings: SlcfrsSettings,
    label_files: LabelFiles | None = None,
    threads: int | None = None,
) -> None:
    """As for Hiero without trees, the file of labels for unknown words is empty."""
    method = Method(lambda: slcfrs_extractor(settings), pairs_per_batch=16)
    write_batches(extract_batches(method, corpus, threads), files)
    label_files = label_files or LabelFiles()
    if label_files.glue_grammar:
        write_lines(label_files.glue_grammar, hiero_glue())
    if label_files.unknown_labels:
        write_lines(label_files.unknown_labels, [])
