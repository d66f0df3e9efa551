"""Score sentences word by word, and report as KenLM's query does."""

import io
import math
import os
import struct
from collections.abc import Callable, Iterable, Iterator
from dataclasses import dataclass
from functools import partial
from typing import Any, NamedTuple

from mosescompat.formats.reading import FilePath, decode, encode
from mosescompat.kernels._lm import NgramModel, shortest_digits
from mosescompat.lm.loading import is_binary, load_language_model
from mosescompat.precision import single

_UNKNOWN = 0

_Scores = Iterable[tuple[int, int, float]]  # the fields of `WordScore` that follow the word
_Scorer = Callable[[list[bytes], bool], _Scores]  # from words, and whether <s> precedes them


class WordScore(NamedTuple):
    word: bytes
    id: int
    length: int
    log10_prob: float


class SentenceScorer:
    """If the user has the kenlm package, it scores binary files, once they are known to be sound.

    Our kernel gives the same numbers, and also takes what the package cannot: ARPA files in all
    their forms, and orders above the one that it was built for.
    """

    def __init__(self, path: FilePath) -> None:
        self._model = load_language_model(path)
        self._score: _Scorer = partial(score_with_kernel, self._model)
        if is_binary(path):
            self._model.verify()
            self._score = _open_with_kenlm(path, self._model) or self._score

    def score(self, sentence: str, sentence_marks: bool = True) -> list[WordScore]:
        """With `sentence_marks`, the words follow <s>, and </s> is scored after them."""
        words = _words(sentence, sentence_marks)
        scores = self.score_words(words, sentence_marks)
        return [WordScore(word, *score) for word, score in zip(words, scores, strict=True)]

    def score_words(self, words: list[bytes], start: bool) -> _Scores:
        """One score at a time, since a line may hold a whole corpus. With `start`, after <s>."""
        return self._score(words, start)


@dataclass(frozen=True)
class QuerySettings:
    sentence_marks: bool = True
    show_words: bool = True
    show_sentences: bool = True


def query(model: FilePath, sentences: Iterable[str], settings: QuerySettings) -> Iterator[str]:
    """The lines of the report: one as each sentence arrives, then the perplexities."""
    scorer = SentenceScorer(model)
    all_total = unknown_total = 0.0
    tokens = unknown_tokens = 0
    for sentence in sentences:
        words = _words(sentence, settings.sentence_marks)
        total, unknown, shown = 0.0, [], io.StringIO()
        for at, (id, length, log10_prob) in enumerate(
            scorer.score_words(words, settings.sentence_marks)
        ):
            total = single(total + log10_prob)
            if id == _UNKNOWN and at < len(words) - settings.sentence_marks:
                unknown.append(log10_prob)
            if settings.show_words:
                shown.write(f"{decode(words[at])}={id} {length} {shortest_digits(log10_prob)}\t")
        if settings.show_sentences:
            yield f"{shown.getvalue()}Total: {shortest_digits(total)} OOV: {len(unknown)}"
        all_total += total
        unknown_total += sum(unknown)
        tokens += len(words)
        unknown_tokens += len(unknown)
    known = all_total - unknown_total, tokens - unknown_tokens
    yield f"Perplexity including OOVs:\t{_perplexity(all_total, tokens)}"
    yield f"Perplexity excluding OOVs:\t{_perplexity(*known)}"
    yield f"OOVs:\t{unknown_tokens}"
    yield f"Tokens:\t{tokens}"


def _words(sentence: str, sentence_marks: bool) -> list[bytes]:
    return encode(sentence).split() + [b"</s>"] * sentence_marks  # at ASCII spaces, as KenLM


def _open_with_kenlm(path: FilePath, ours: NgramModel) -> _Scorer | None:
    try:
        from kenlm import Model  # type: ignore[import-not-found]

        model = Model(os.fsencode(path))
    except (ImportError, OSError):
        return None
    return partial(_score_with_kenlm, model, ours)


def _score_with_kenlm(model: Any, ours: NgramModel, words: list[bytes], start: bool) -> _Scores:
    scores = model.full_scores(b" ".join(words), bos=start, eos=False)
    for word, (log10_prob, length, _) in zip(words, scores, strict=True):
        yield ours.find_word(word), length, log10_prob


def score_with_kernel(model: NgramModel, words: list[bytes], start: bool) -> _Scores:
    """Each word's id, n-gram length and log10 probability. With `start`, they follow <s>."""
    return struct.iter_unpack("IIf", model.score_words(b" ".join(words), start))


def _perplexity(log10_total: float, tokens: int) -> str:
    if not tokens:
        return "NaN"
    try:
        return repr(math.pow(10, -log10_total / tokens)).removesuffix(".0")
    except OverflowError:
        return "inf"
