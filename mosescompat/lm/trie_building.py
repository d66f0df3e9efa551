"""Sort the n-grams of a hashed model into the levels of a trie."""

from collections.abc import Iterator
from typing import NamedTuple

import numpy as np

from mosescompat.formats.kenlm_trie import TrieOptions
from mosescompat.formats.kenlm_trie_packing import Integers, Level, pack_trie
from mosescompat.kernels._lm import ProbingBuilder

_WORD_BUCKET = np.dtype([("key", "u8"), ("word", "u4")])
_UNIGRAM = np.dtype([("marked_prob", "f4"), ("backoff", "f4")])
_MIDDLE_BUCKET = np.dtype([("key", "u8"), ("marked_prob", "f4"), ("backoff", "f4")])
_HIGHEST_BUCKET = np.dtype([("key", "u8"), ("marked_prob", "f4")])
_LINK = np.dtype([("bucket", "u8"), ("suffix_bucket", "u8"), ("word", "u8")])


class TrieWords(NamedTuple):
    """A trie numbers its words in the order of their hashes, after <unk>."""

    keys: Integers
    spellings: bytes
    new_ids: Integers  # by those of the hash tables
    unigrams: Level  # without pointers

    @classmethod
    def of(cls, tables: ProbingBuilder) -> "TrieWords":
        vocabulary, unigrams, *_ = (memoryview(part) for part in tables.parts())
        entries = np.frombuffer(vocabulary, _WORD_BUCKET)
        entries = entries[entries["key"] != 0]
        entries = entries[np.argsort(entries["key"])]
        old_ids = np.concatenate([[0], entries["word"]])
        new_ids = np.argsort(old_ids)
        spellings = np.array(tables.spellings().split(b"\0"), object)[np.append(old_ids, -1)]
        weights = np.frombuffer(unigrams, _UNIGRAM)[old_ids]
        level = Level(
            new_ids[old_ids], 0 - np.abs(weights["marked_prob"]), weights["backoff"], None
        )
        return cls(entries["key"], b"\0".join(spellings.tolist()), new_ids, level)


def build_trie(
    tables: ProbingBuilder, options: TrieOptions, multiplier: float
) -> Iterator[bytes | memoryview]:
    """The pieces of a trie file. `tables` must be linked."""
    keys, spellings, new_ids, unigrams = TrieWords.of(tables)
    higher, levels = [memoryview(part) for part in tables.parts()[2:]], [unigrams]
    place_of_bucket = new_ids  # from the hash table of the order below to that order's level
    for order, part in enumerate(higher, 2):
        is_highest = part is higher[-1]
        buckets = np.frombuffer(part, _HIGHEST_BUCKET if is_highest else _MIDDLE_BUCKET)
        links = np.frombuffer(memoryview(tables.take_links(order)), _LINK)
        suffixes, words = place_of_bucket[links["suffix_bucket"]], new_ids[links["word"]]
        extensions = np.bincount(suffixes, minlength=len(levels[-1].words))
        levels[-1] = levels[-1]._replace(pointers=np.concatenate([[0], np.cumsum(extensions)]))

        # Memory runs out long before these keys could overflow.
        in_order = np.argsort(suffixes * len(new_ids) + words)
        occupied = links["bucket"][in_order]
        log10_probs = -np.abs(buckets["marked_prob"][occupied])
        backoffs = None if is_highest else buckets["backoff"][occupied]
        levels.append(Level(words[in_order].astype(np.uint32), log10_probs, backoffs, None))
        place_of_bucket = np.empty(len(buckets), np.intp)
        place_of_bucket[occupied] = np.arange(len(occupied))

    return pack_trie(keys, spellings, levels, options, multiplier)
