"""Compile an ARPA file to one of KenLM's binary formats."""

import os
import sys
from collections.abc import Sequence

from mosescompat.errors import InputError
from mosescompat.formats.arpa import ArpaReader
from mosescompat.formats.kenlm_header import Header, Structure
from mosescompat.formats.kenlm_probing import pack_probing, probing_size
from mosescompat.formats.kenlm_trie import TrieLayout, TrieOptions
from mosescompat.formats.reading import FilePath
from mosescompat.formats.writing import open_output
from mosescompat.lm.hashing import HashingSettings, hash_arpa
from mosescompat.memory import affordable
from mosescompat.parallel import available_cores

_BYTES_PER_NGRAM = 100  # to build a trie in memory


def compile_language_model(
    arpa: FilePath,
    binary: FilePath,
    settings: HashingSettings,
    trie: TrieOptions | None = None,
    memory: int = sys.maxsize,
    temporary_folder: FilePath | None = None,
) -> None:
    """Write probing hash tables, which are built in memory, or with `trie` a trie.

    A trie that takes over `memory` bytes to build is sorted on disk, by default beside `binary`.
    """
    with open_output(binary, compress=False) as output:
        reader = _open(arpa)
        if trie is None:
            output.writelines(pack_probing(hash_arpa(reader, settings), settings.multiplier))
        elif _BYTES_PER_NGRAM * sum(reader.counts) <= affordable(memory):
            from mosescompat.lm.trie_building import build_trie  # only tries need numpy

            tables = hash_arpa(reader, settings, linked=True)
            output.writelines(build_trie(tables, trie, settings.multiplier))
        else:
            from mosescompat.lm.sorting import Budget
            from mosescompat.lm.trie_sorting import sort_trie

            folder = temporary_folder or _folder_beside(binary)
            budget = Budget.within(memory, len(reader.counts), available_cores(), folder)
            output.writelines(sort_trie(reader, settings, trie, budget))


def compile_within(
    arpa: FilePath, binary: FilePath, settings: HashingSettings, memory: int
) -> None:
    """Hash tables, which are the fastest, if they fit in `memory` bytes. Else a trie."""
    (size,) = predict_sizes(arpa, settings.multiplier, [None])
    trie = None if size <= affordable(memory) else TrieOptions()
    compile_language_model(arpa, binary, settings, trie, memory)


def predict_sizes(
    arpa: FilePath, multiplier: float, choices: Sequence[TrieOptions | None]
) -> list[int]:
    """The bytes that each choice of `trie` would take in memory, going by the header alone."""
    counts = _open(arpa).counts
    probing = probing_size(Header(Structure.PROBING, counts, multiplier))
    return [probing if trie is None else TrieLayout(counts, trie).size for trie in choices]


def _folder_beside(output: FilePath) -> str | None:
    """None for a device or a pipe."""
    is_stream = output == "-" or (os.path.exists(output) and not os.path.isfile(output))
    return None if is_stream else os.path.dirname(os.path.realpath(output))


def _open(arpa: FilePath) -> ArpaReader:
    reader = ArpaReader(arpa)
    if len(reader.counts) < 2:
        raise InputError(
            arpa, None, "a binary file needs order 2 or more; use the ARPA file itself"
        )
    return reader
