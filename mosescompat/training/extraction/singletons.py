"""Extract GHKM rules for a table that will drop the rules with non-terminals that were seen once.

Nearly all large composed rules are such singletons. One still adds to the total count of each of
its sides, but that matters only if a rule that stays has the same side. So a first pass notes the
sides of the rules that recur, without writing any rule, and a second writes only the lines that
begin with such a side. The table is the same as from the full extract files.
"""

from collections import deque

from mosescompat.formats.corpus import Corpus
from mosescompat.formats.reading import read_chunks
from mosescompat.kernels._extraction import SingletonSieve
from mosescompat.training.extraction.driver import extract_batches, write_batches
from mosescompat.training.extraction.ghkm import ghkm_batches, ghkm_method
from mosescompat.training.extraction.settings import ExtractFiles, GhkmLabelFiles, GhkmSettings
from mosescompat.training.sorting import Resources

_BYTES_FOR_A_PAIR = 4096  # about two for each of its rules, under generous limits


def extract_recurring_ghkm(
    corpus: Corpus,
    files: ExtractFiles,
    settings: GhkmSettings,
    label_files: GhkmLabelFiles,
    resources: Resources,
) -> int:
    """Returns how many singletons the direct file lacks, which smoothing needs to know."""
    if settings.unpaired:
        raise ValueError("the sieve tells sides apart by labels that unpaired rules do not show")
    pairs = sum(chunk.data.count(b"\n") for chunk in read_chunks(corpus.alignment))
    sieve = SingletonSieve(min(pairs * _BYTES_FOR_A_PAIR, resources.memory))

    survey = ghkm_method(settings, sieve)._replace(warns=False)
    deque(extract_batches(survey, corpus, resources.threads), maxlen=0)
    sieve.surveying = False
    write_batches(ghkm_batches(corpus, settings, label_files, resources.threads, sieve), files)
    return sieve.left_out
