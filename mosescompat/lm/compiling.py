"""Compile an ARPA file to one of KenLM's binary formats."""

from collections.abc import Sequence

from mosescompat.errors import InputError
from mosescompat.formats.arpa import ArpaReader
from mosescompat.formats.kenlm_header import Header, Structure
from mosescompat.formats.kenlm_probing import pack_probing, probing_size
from mosescompat.formats.kenlm_trie import TrieLayout, TrieOptions
from mosescompat.formats.reading import FilePath
from mosescompat.formats.writing import open_output
from mosescompat.lm.hashing import HashingSettings, hash_arpa


def compile_language_model(
    arpa: FilePath, binary: FilePath, settings: HashingSettings, trie: TrieOptions | None = None
) -> None:
    """Write probing hash tables, or with `trie` a trie. Both are built in memory."""
    with open_output(binary, compress=False) as output:
        tables = hash_arpa(_open(arpa), settings, linked=trie is not None)
        if trie is None:
            output.writelines(pack_probing(tables, settings.multiplier))
        else:
            from mosescompat.lm.trie_building import build_trie  # only tries need numpy

            output.writelines(build_trie(tables, trie, settings.multiplier))


def predict_sizes(
    arpa: FilePath, multiplier: float, choices: Sequence[TrieOptions | None]
) -> list[int]:
    """The bytes that each choice of `trie` would take in memory, going by the header alone."""
    counts = _open(arpa).counts
    probing = probing_size(Header(Structure.PROBING, counts, multiplier))
    return [probing if trie is None else TrieLayout(counts, trie).size for trie in choices]


def _open(arpa: FilePath) -> ArpaReader:
    reader = ArpaReader(arpa)
    if len(reader.counts) < 2:
        raise InputError(
            arpa, None, "a binary file needs order 2 or more; use the ARPA file itself"
        )
    return reader
