"""Open a language model for look-ups, whatever its format."""

import os
from collections import deque
from functools import partial

from mosescompat.errors import InputError, place
from mosescompat.formats.arpa import ArpaReader
from mosescompat.formats.compiled_copies import CompiledCopies, Recipe
from mosescompat.formats.kenlm_header import SIGNATURE, Cursor, UnusableFile, read_header
from mosescompat.formats.kenlm_probing import WEIGHT_BYTES, read_probing
from mosescompat.formats.kenlm_trie import read_trie
from mosescompat.formats.reading import FilePath, encode, map_file
from mosescompat.kernels._lm import StoredModel, open_probing
from mosescompat.lm.compiling import compile_within
from mosescompat.lm.hashing import HashingSettings, hash_arpa, read_ngrams, vocabulary_only

_LENIENT = HashingSettings(require_sentence_marks=False)


def load_language_model(path: FilePath, copies: CompiledCopies | None = None) -> StoredModel:
    """Map a KenLM binary file, or read an ARPA file. The content tells which it is.

    With `copies`, an ARPA file is compiled once, and then mapped.
    """
    if is_binary(path):
        return _map_binary(path)
    reader = ArpaReader(path)
    if copies and len(reader.counts) > 1:  # no binary format holds 1-grams alone
        compile_copy = partial(compile_within, path, settings=_LENIENT, memory=copies.memory)
        if model := copies.open(Recipe(path, "language model", compile_copy, _map_binary)):
            return model
    return open_probing(encode(place(path)), hash_arpa(reader, _LENIENT).parts(), WEIGHT_BYTES)


def check_language_model(path: FilePath) -> None:
    """Raise what loading would, while holding only the words."""
    if is_binary(path):
        _map_binary(path)
        return
    reader = ArpaReader(path)
    deque(read_ngrams(reader, _LENIENT, vocabulary_only(reader, _LENIENT)), maxlen=0)


def _map_binary(path: FilePath) -> StoredModel:
    name = encode(place(path))
    cursor = Cursor(map_file(path))
    try:
        header = read_header(cursor)
        return (read_trie if header.structure.is_trie else read_probing)(name, header, cursor)
    except UnusableFile as fault:
        raise InputError(path, None, str(fault)) from None


def is_binary(path: FilePath) -> bool:
    """Pipes are left unread: they cannot be mapped anyway."""
    return os.path.isfile(path) and map_file(path)[: len(SIGNATURE)] == SIGNATURE
