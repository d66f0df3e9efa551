"""Find the phrases, with or without gaps, that two texts share (Lopez 2007).

A suffix array over one text finds the continuous phrases of the other. Patterns then grow by one
block at a time, in both texts, and those that only one of them has are dropped. Every step works
on all patterns at once. Significance pruning and rules on demand store the same array, and
kernels/common/suffix_search.hh searches it for them.
"""

import math
from collections.abc import Iterable, Iterator, Mapping, Sequence
from functools import cached_property
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from mosescompat.training.extraction.gap_settings import GapLimits

Numbers = NDArray[np.int64]

_END, _UNKNOWN = 0, -1
_SUFFIXES_AT_ONCE = 1 << 16
_MATCHES_AT_ONCE = 4096  # each may have hundreds of continuations, most of which are dropped


class Text:
    """Sentences as one array of word numbers. An end mark follows each."""

    def __init__(self, sentences: Iterable[Sequence[str]], numbers: Mapping[str, int]) -> None:
        """`numbers` start from 1. A word that has none matches nothing."""
        words = []
        for sentence in sentences:
            words += [numbers.get(word, _UNKNOWN) for word in sentence]
            words.append(_END)
        self._set_words(np.array(words, np.int64))

    @classmethod
    def of_numbers(cls, words: Numbers) -> "Text":
        """From words that have their numbers already, with a 0 after each sentence."""
        text = cls([], {})
        text._set_words(words)
        return text

    def _set_words(self, words: Numbers) -> None:
        self.words = words
        self.ends: Numbers = np.flatnonzero(words == _END)
        self.begins: Numbers = np.concatenate([[0], self.ends[:-1] + 1])

    @cached_property
    def sentence_at(self) -> Numbers:
        is_end = self.words == _END
        sentences: Numbers = np.cumsum(is_end) - is_end
        return sentences


class Matches(NamedTuple):
    """Places in a text. All have the same number of blocks."""

    patterns: Numbers  # the same where the words of all blocks are, in either text
    bounds: Numbers  # a row for each place: the begin and end of each block

    def take(self, rows: Numbers | NDArray[np.bool_] | slice) -> "Matches":
        return Matches(self.patterns[rows], self.bounds[rows])

    def count_words(self) -> Numbers:
        words: Numbers = (self.bounds[:, 1::2] - self.bounds[:, ::2]).sum(axis=1)
        return words


class SuffixArray:
    """The positions of a text, in the order of the words that follow them."""

    def __init__(self, text: Text, longest: int | None = None) -> None:
        """Sorts by prefixes of doubling length, each time only the suffixes that still tie
        (Larsson and Sadakane 2007). No two end marks tie, so no tie outlasts its sentence.

        Suffixes that share their `longest` first words may stay in any order.
        """
        self.text = text
        self.suffixes: Numbers = np.argsort(text.words, kind="stable")
        ranks, pieces = self._by_first_word()
        depth = 1
        while depth < (longest or math.inf) and (pieces := [rows for rows in pieces if rows.size]):
            for index, rows in enumerate(pieces):
                pieces[index] = self._break_ties(rows, ranks, depth)
            depth *= 2

    def _by_first_word(self) -> tuple[Numbers, list[Numbers]]:
        """Each position's rank, which is the first row that ties with it; and the rows that may
        tie, in pieces that part no tie."""
        ordered = self.text.words[self.suffixes]
        ranks = np.empty_like(self.suffixes)
        ranks[self.suffixes] = np.searchsorted(ordered, ordered)
        ranks[self.text.ends] += np.arange(len(self.text.ends))
        rows = np.flatnonzero(ordered != _END)
        cuts = ranks[self.suffixes[::_SUFFIXES_AT_ONCE]]
        return ranks, np.split(rows, np.searchsorted(rows, cuts))

    def _break_ties(self, rows: Numbers, ranks: Numbers, depth: int) -> Numbers:
        """Sort `rows` by what follows `depth` words on, update `ranks`, and return what ties."""
        positions = self.suffixes[rows]
        keys = ranks[positions] * len(ranks) + ranks[positions + depth]
        order = np.argsort(keys)
        positions = self.suffixes[rows] = positions[order]
        is_first = np.diff(keys[order], prepend=-1) != 0
        ranks[positions] = np.maximum.accumulate(rows * is_first)
        tied: Numbers = rows[~(is_first & np.append(is_first[1:], True))]
        return tied

    def shared_phrases(self, query: Text, longest: int) -> tuple[Matches, Matches]:
        """Where the continuous phrases of both texts stand in this one, and in `query`."""
        begins = np.flatnonzero(query.words > _END)
        low, high = np.zeros_like(begins), np.full_like(begins, len(self.suffixes))
        own, other = [_no_matches(1)], [_no_matches(1)]
        for length in range(1, longest + 1):
            words = query.words[begins + length - 1]
            low, high = (self._bisect(low, high, length - 1, words + above) for above in (0, 1))
            found = (low < high) & (words > _END)
            begins, low, high = begins[found], low[found], high[found]
            if not found.any():
                break
            # Of one length, a phrase is known by the first of its suffixes.
            patterns = (length - 1) * len(self.suffixes) + low
            other.append(Matches(patterns, np.column_stack([begins, begins + length])))
            _, distinct = np.unique(low, return_index=True)
            rows, ranks = _expand(low[distinct], high[distinct])
            places = self.suffixes[ranks]
            own.append(
                Matches(patterns[distinct][rows], np.column_stack([places, places + length]))
            )
        return _renumbered(_by_begin(_join(own)), _by_begin(_join(other)))

    def _bisect(self, low: Numbers, high: Numbers, depth: int, words: Numbers) -> Numbers:
        """In each range of suffixes, the first whose word at `depth` is not below that sought."""
        low, high = low.copy(), high.copy()
        while (rows := np.flatnonzero(low < high)).size:
            middle = (low[rows] + high[rows]) // 2
            below = self.text.words[self.suffixes[middle] + depth] < words[rows]
            low[rows[below]], high[rows[~below]] = middle[below] + 1, middle[~below]
        return low


def find_shared(
    index: SuffixArray, query: Text, longest: int, limits: GapLimits
) -> Iterator[Numbers]:
    """The bounds of the places in `index` whose words match in one sentence of `query`.

    First come those of one block, with up to `longest` words, then those of two, and so on within
    the source side's `limits`. In `query`, as in the decoder, a gap is any one or more words.
    """
    own_phrases, other_phrases = index.shared_phrases(query, min(longest, limits.span))
    own, other = own_phrases, _earliest(query, other_phrases)
    yield own.bounds
    for _ in range(1, limits.source_blocks):
        if not len(own.patterns):
            return
        own = _join(_continued(index.text, own, own_phrases, limits.words, limits.span))
        continued = _continued(query, other, other_phrases, limits.words, len(query.words))
        known = np.unique(own.patterns)
        other = _join(
            _earliest(query, each.take(_among(each.patterns, known))) for each in continued
        )
        own = own.take(_among(own.patterns, np.unique(other.patterns)))
        own, other = _renumbered(own, other)
        yield own.bounds


def _continued(
    text: Text, matches: Matches, phrases: Matches, most_words: int, span: int
) -> Iterator[Matches]:
    """Each match with each of `phrases` that can follow it after a gap, in pieces."""
    yield _no_matches(matches.bounds.shape[1] // 2 + 1)
    begins, ends = phrases.bounds.T
    kinds = phrases.patterns.max() + 1
    matches = matches.take(matches.count_words() < most_words)
    for start in range(0, len(matches.patterns), _MATCHES_AT_ONCE):
        heads = matches.take(slice(start, start + _MATCHES_AT_ONCE))
        first, last = heads.bounds[:, 0], heads.bounds[:, -1]
        limit = np.minimum(text.ends[text.sentence_at[first]], first + span)
        rows, tails = _expand(np.searchsorted(begins, last + 1), np.searchsorted(begins, limit))
        words = heads.count_words()[rows] + ends[tails] - begins[tails]
        fits = (ends[tails] <= limit[rows]) & (words <= most_words)
        rows, tails = rows[fits], tails[fits]
        yield Matches(
            heads.patterns[rows] * kinds + phrases.patterns[tails],
            np.hstack([heads.bounds[rows], phrases.bounds[tails]]),
        )


def _earliest(text: Text, matches: Matches) -> Matches:
    """Where gaps have no limit, a pattern's first end in a sentence allows all that others do."""
    ends = matches.bounds[:, -1]
    order = np.lexsort([ends, matches.patterns])
    patterns, sentences = matches.patterns[order], text.sentence_at[ends[order]]
    is_first = (np.diff(patterns, prepend=-1) != 0) | (np.diff(sentences, prepend=-1) != 0)
    return matches.take(order[is_first])


def _expand(low: Numbers, high: Numbers) -> tuple[Numbers, Numbers]:
    """Every number of every range: which range it is from, and the number."""
    sizes = np.maximum(high - low, 0)
    rows = np.repeat(np.arange(len(sizes)), sizes)
    return rows, np.arange(len(rows)) + (low - np.cumsum(sizes) + sizes)[rows]


def _among(numbers: Numbers, ordered: Numbers) -> NDArray[np.bool_]:
    """Unlike `np.isin`, this does not sort `ordered` again."""
    found: NDArray[np.bool_] = np.append(ordered, -1)[np.searchsorted(ordered, numbers)] == numbers
    return found


def _dense(numbers: Numbers) -> Numbers:
    """The rank of each among the distinct ones."""
    return np.unique(numbers, return_inverse=True)[1]


def _renumbered(own: Matches, other: Matches) -> tuple[Matches, Matches]:
    """Keeps pattern numbers small. Both texts must have the same patterns."""
    return Matches(_dense(own.patterns), own.bounds), Matches(_dense(other.patterns), other.bounds)


def _by_begin(matches: Matches) -> Matches:
    return matches.take(np.argsort(matches.bounds[:, 0], kind="stable"))


def _join(pieces: Iterable[Matches]) -> Matches:
    return Matches(*map(np.concatenate, zip(*pieces, strict=True)))


def _no_matches(blocks: int) -> Matches:
    return Matches(np.empty(0, np.int64), np.empty((0, 2 * blocks), np.int64))
