"""Random texts and models, and what a model means, in plain Python."""

import random
from dataclasses import dataclass

import pytest

from mosescompat.formats.kenlm_trie import Quantisation, TrieOptions
from mosescompat.lm.compiling import compile_language_model
from mosescompat.lm.hashing import HashingSettings

STRUCTURES = {
    "probing": None,
    "trie": TrieOptions(),
    "compressed": TrieOptions(None, 22),
    "quantised": TrieOptions(Quantisation(12, 11)),
    "quantised-compressed": TrieOptions(Quantisation(11, 12), 2),
}


@dataclass
class PlainModel:
    order: int
    ngrams: dict  # from words to log10 probability and back-off

    @classmethod
    def read(cls, path):
        ngrams, order = {}, 0
        for line in path.read_text().splitlines():
            order += line.startswith("ngram ")
            if "\t" in line:
                probability, words, *backoff = line.split("\t")
                ngrams[tuple(words.split())] = float(probability), float(*backoff or [0])
        return cls(order, ngrams)

    def write(self, path):
        orders = range(1, self.order + 1)
        lines = ["\\data\\", *(f"ngram {n}={len(self.of_order(n))}" for n in orders)]
        for n in orders:
            lines += ["", f"\\{n}-grams:"]
            for words in self.of_order(n):
                probability, backoff = self.ngrams[words]
                lines.append(f"{probability}\t{' '.join(words)}" + f"\t{backoff}" * (backoff != 0))
        path.write_text("\n".join([*lines, "", "\\end\\", ""]))
        return path

    def of_order(self, n):
        return [words for words in self.ngrams if len(words) == n]

    def score(self, words):
        """Of the last word after the others."""
        words = tuple(w if (w,) in self.ngrams else "<unk>" for w in words[-self.order :])
        if words in self.ngrams:
            return self.ngrams[words][0]
        return self.ngrams.get(words[:-1], (0, 0))[1] + self.score(words[1:])


def _sentences(seed, count, words=12):
    generator = random.Random(seed)
    vocabulary = [f"w{i}" for i in range(words)]
    weights = [1 / (i + 1) for i in range(words)]
    return [generator.choices(vocabulary, weights, k=generator.randrange(14)) for _ in range(count)]


def _random_model(seed, order, gaps=0.0, keep_contexts=True):
    """The n-grams of `_sentences(seed, 30)`, less the share `gaps`, with exact weights."""
    generator = random.Random(seed)
    seen = {
        tuple(words[start : start + n]): None
        for words in (["<s>", *sentence, "</s>"] for sentence in _sentences(seed, 30))
        for n in range(1, order + 1)
        for start in range(len(words) - n + 1)
    }
    kept = {words for words in seen if len(words) == 1 or generator.random() >= gaps}
    if keep_contexts:
        kept |= {words[:n] for words in kept for n in range(1, len(words))}
    ngrams = {}
    for words in [("<unk>",), *filter(kept.__contains__, seen)]:
        backs_off = len(words) < order and generator.random() < 0.5
        ngrams[words] = -generator.randrange(1, 99) / 16, -generator.randrange(9) / 8 * backs_off
    return PlainModel(order, ngrams)


@pytest.fixture
def sentences():
    return _sentences


@pytest.fixture
def random_model():
    return _random_model


@pytest.fixture
def read_model():
    return PlainModel.read


@pytest.fixture(params=STRUCTURES)
def compiled(request, tmp_path):
    """Compile an ARPA file to each structure in turn. The codes are wide enough to lose nothing."""

    def compile_to_structure(arpa, **settings):
        binary = tmp_path / "model.binary"
        compile_language_model(arpa, binary, HashingSettings(**settings), STRUCTURES[request.param])
        return binary

    return compile_to_structure


@pytest.fixture
def walk():
    """For each word after <s>: the words so far, its score, n-gram length, and the state kept."""

    def steps(model, sentence):
        history = ["<s>"]
        backoffs = model.match(history)[2]
        for word in [*sentence, "</s>"]:
            history = [*history, word]
            state_and_word = history[-len(backoffs) - 1 :]
            probability, length, after, _ = model.match(state_and_word)
            state = tuple(map(model.find_word, history[len(history) - len(after) :]))
            yield history, probability + sum(backoffs[length - 1 :]), length, state
            backoffs = after

    return steps
