"""Score sentences word by word, and report as KenLM's query does."""

import math
import os
from collections.abc import Callable, Iterable, Iterator
from dataclasses import dataclass
from functools import partial
from typing import Any, NamedTuple

from mosescompat.formats.reading import FilePath, decode, encode
from mosescompat.kernels._lm import NgramModel, shortest_digits
from mosescompat.lm.loading import is_binary, load_language_model
from mosescompat.precision import single

_UNKNOWN = 0

# From words, and whether <s> precedes them, to each one's log10 probability and n-gram length.
_Scorer = Callable[[list[bytes], bool], Iterable[tuple[float, int]]]


class WordScore(NamedTuple):
    word: bytes
    id: int
    length: int
    log10_prob: float


class SentenceScorer:
    """The kenlm package scores binary files, once they are known to be sound.

    Our kernel gives the same numbers, and takes what the package cannot: ARPA files in all their
    forms, orders above the one that it was built for, and Pythons that it has no build for.
    """

    def __init__(self, path: FilePath) -> None:
        self._model = load_language_model(path)
        self._score: _Scorer = partial(_score_with_kernel, self._model)
        if is_binary(path):
            self._model.verify()
            self._score = _open_with_kenlm(path) or self._score

    def score(self, sentence: str, sentence_marks: bool = True) -> list[WordScore]:
        """With `sentence_marks`, the words follow <s>, and </s> is scored after them."""
        words = encode(sentence).split() + [b"</s>"] * sentence_marks  # at ASCII spaces, as KenLM
        scores = self._score(words, sentence_marks)
        return [
            WordScore(word, self._model.find_word(word), length, log10_prob)
            for word, (log10_prob, length) in zip(words, scores, strict=True)
        ]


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
        scores = scorer.score(sentence, settings.sentence_marks)
        words = scores[:-1] if settings.sentence_marks else scores
        unknown = [score.log10_prob for score in words if score.id == _UNKNOWN]
        total = _single_sum(score.log10_prob for score in scores)
        if settings.show_sentences:
            shown = "".join(map(_show, scores)) if settings.show_words else ""
            yield f"{shown}Total: {shortest_digits(total)} OOV: {len(unknown)}"
        all_total += total
        unknown_total += sum(unknown)
        tokens += len(scores)
        unknown_tokens += len(unknown)
    known = all_total - unknown_total, tokens - unknown_tokens
    yield f"Perplexity including OOVs:\t{_perplexity(all_total, tokens)}"
    yield f"Perplexity excluding OOVs:\t{_perplexity(*known)}"
    yield f"OOVs:\t{unknown_tokens}"
    yield f"Tokens:\t{tokens}"


def _open_with_kenlm(path: FilePath) -> _Scorer | None:
    try:
        import kenlm  # type: ignore[import-not-found]

        model = kenlm.Model(os.fsencode(path))
    except (ImportError, OSError):
        return None
    return partial(_score_with_kenlm, model)


def _score_with_kenlm(model: Any, words: list[bytes], start: bool) -> Iterator[tuple[float, int]]:
    for log10_prob, length, _ in model.full_scores(b" ".join(words), bos=start, eos=False):
        yield log10_prob, length


def _score_with_kernel(
    model: NgramModel, words: list[bytes], start: bool
) -> Iterator[tuple[float, int]]:
    history = [b"<s>"] * start
    backoffs = model.match(history)[2] if start else []
    for word in words:
        history = [*history[-model.order :], word]
        log10_prob, length, next_backoffs, _ = model.match(history)
        yield _single_sum(backoffs[length - 1 :], log10_prob), length
        backoffs = next_backoffs


def _single_sum(terms: Iterable[float], total: float = 0.0) -> float:
    for term in terms:
        total = single(total + term)
    return total


def _show(score: WordScore) -> str:
    return f"{decode(score.word)}={score.id} {score.length} {shortest_digits(score.log10_prob)}\t"


def _perplexity(log10_total: float, tokens: int) -> str:
    if not tokens:
        return "NaN"
    try:
        return repr(math.pow(10, -log10_total / tokens)).removesuffix(".0")
    except OverflowError:
        return "inf"
