"""The text on which an operation sequence model is trained: Moses's `generateSequences`."""

import re

from mosescompat.formats.corpus import Corpus
from mosescompat.formats.reading import Chunk, FilePath, encode, read_lines
from mosescompat.kernels._extraction import operation_extractor
from mosescompat.training.extraction.driver import Method, extract_batches, write_batches
from mosescompat.training.extraction.files import ExtractFiles

_FLIPPED_POINT = re.compile(rb"([0-9]+)[ \t]+([0-9]+)")


def write_operation_sequences(corpus: Corpus, singletons: FilePath, output: FilePath) -> None:
    """The alignment is as flipAlignment.perl writes it: `target source target source ...`."""
    copied = [encode(word) for word in read_lines(singletons)]
    method = Method(
        lambda: operation_extractor(copied), pairs_per_batch=2000, read_alignment=_unflip
    )
    write_batches(extract_batches(method, corpus), ExtractFiles(output, None))


def _unflip(chunk: Chunk) -> bytes:
    return _FLIPPED_POINT.sub(lambda point: point[2] + b"-" + point[1], chunk.data)
