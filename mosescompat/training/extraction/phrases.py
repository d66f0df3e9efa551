"""Phrase pairs and their orientations: Moses's `extract`."""

from mosescompat.formats.corpus import Corpus
from mosescompat.formats.reading import encode
from mosescompat.kernels._extraction import phrase_extractor
from mosescompat.training.extraction.driver import Method, extract_batches, write_batches
from mosescompat.training.extraction.files import ExtractFiles
from mosescompat.training.extraction.phrase_settings import PhraseSettings


def extract_phrases(
    corpus: Corpus, files: ExtractFiles, settings: PhraseSettings, threads: int | None = None
) -> None:
    method = phrase_method(settings, weighted=corpus.weights is not None)
    write_batches(extract_batches(method, corpus, threads), files)


def phrase_method(settings: PhraseSettings, weighted: bool = False) -> Method:
    placeholders = [encode(word) for word in settings.placeholders]
    return Method(
        lambda: phrase_extractor(settings, placeholders, weighted),
        pairs_per_batch=100,
        sentence_offset=settings.sentence_offset,
    )
