from collections import Counter, defaultdict
from math import log10

import pytest

from mosescompat.errors import InputError, UserError
from mosescompat.lm.discounts import choose_discounts
from mosescompat.lm.estimation import EstimationSettings, estimate_language_model

FALLBACK = (0.4, 0.9, 1.7)


def kneser_ney(sentences, order, thresholds, allowed=None):
    """Log probabilities and back-offs by the book, with the discounts FALLBACK."""
    seen = Counter(
        tuple(words[start : start + n])
        for words in (["<s>", *sentence, "</s>"] for sentence in sentences)
        for n in range(1, order + 1)
        for start in range(len(words) - n + 1)
    )
    preceded = Counter(words[1:] for words in seen)
    followers = defaultdict(dict)
    for words, count in seen.items():
        if words != ("<s>",):
            plain = len(words) == order or words[0] == "<s>"
            followers[words[:-1]][words] = count if plain else preceded[words]

    def kept(words):
        listed = allowed is None or set(words) <= {*allowed, "<s>", "</s>"}
        return words == ("</s>",) or (listed and seen[words] > thresholds[len(words) - 1])

    probability, backoff = {(): 1 / (1 + sum(map(kept, followers[()])))}, {}
    for context in sorted(followers, key=len):
        total = sum(followers[context].values())
        own = {w: (c - FALLBACK[min(c, 3) - 1]) / total for w, c in followers[context].items()}
        own = {words: share for words, share in own.items() if kept(words)}
        backoff[context] = 1 - sum(own.values())
        for words, share in own.items():
            probability[words] = share + backoff[context] * probability[words[1:]]
    probability |= {("<unk>",): backoff[()] * probability.pop(()), ("<s>",): 1}
    return {words: (log10(p), log10(backoff.get(words, 1))) for words, p in probability.items()}


@pytest.fixture
def estimate(tmp_path):
    def run(sentences, order, **settings):
        text, arpa = tmp_path / "text", tmp_path / "arpa"
        text.write_text("".join(" ".join(sentence) + "\n" for sentence in sentences))
        settings.setdefault("discount_fallback", FALLBACK)
        estimate_language_model(text, arpa, EstimationSettings(order, **settings))
        return arpa

    return run


@pytest.mark.parametrize(
    ("order", "prune", "allowed"),
    [
        (1, (), None),
        (1, (9,), None),
        (2, (), None),
        (3, (0, 0, 1), None),
        (4, (50,), None),
        (4, (0, 1), ["w0", "w1", "w4", "other"]),
        (10, (), None),
        (17, (), None),
    ],
)
def test_the_model_is_that_of_the_book(
    tmp_path, monkeypatch, estimate, sentences, read_model, order, prune, allowed
):
    monkeypatch.setattr("mosescompat.lm.estimation.choose_discounts", lambda *_: FALLBACK)
    (tmp_path / "words").write_text(" ".join(allowed or []))
    corpus = sentences(order, 40)
    arpa = estimate(corpus, order, prune=prune, limit_vocabulary=allowed and tmp_path / "words")
    wanted = kneser_ney(corpus, order, EstimationSettings(order, prune).thresholds, allowed)
    model = read_model(arpa)
    assert model.ngrams.keys() == wanted.keys()
    for words, weights in wanted.items():
        assert model.ngrams[words] == pytest.approx(weights, abs=1e-5), words
    for n in range(1, order + 1):
        assert f"ngram {n}={len(model.of_order(n))}\n" in arpa.read_text()


@pytest.mark.parametrize("settings", [{}, {"prune": (1, 1, 2)}, {"interpolate_unigrams": False}])
def test_probabilities_sum_to_one(estimate, sentences, read_model, settings):
    model = read_model(estimate(sentences(0, 200, words=300), 3, **settings))
    words = [word for (word,) in model.of_order(1) if word != "<s>"]
    for context in [(), ("<s>",), ("new",), *model.of_order(2)[::40]]:
        total = sum(10 ** model.score((*context, word)) for word in words)
        assert total == pytest.approx(1, abs=1e-5)


def test_memory_and_threads_change_nothing(estimate, sentences, tmp_path):
    corpus = sentences(0, 6000, words=500)
    roomy = estimate(corpus, 5, threads=3).read_bytes()
    assert estimate(corpus, 5, memory=1, temporary_folder=tmp_path).read_bytes() == roomy
    assert sorted(path.name for path in tmp_path.iterdir()) == ["arpa", "text"]


def test_discounts_follow_the_counts_of_counts():
    y = 100 / (100 + 2 * 40)
    wanted = 1 - 2 * y * 40 / 100, 2 - 3 * y * 20 / 40, 3 - 4 * y * 10 / 20
    assert choose_discounts("text", 2, [0, 100, 40, 20, 10], None) == pytest.approx(wanted)


@pytest.mark.parametrize("with_count", [[0, 9, 0, 3, 1], [0, 100, 1, 50, 1]])
def test_impossible_discounts_need_the_fallback(with_count, caplog):
    with pytest.raises(InputError, match=r"text: the discounts of 2-grams.*--discount_fallback"):
        choose_discounts("text", 2, with_count, None)
    assert choose_discounts("text", 2, with_count, FALLBACK) == FALLBACK
    assert "using 0.4, 0.9 and 1.7" in caplog.text


def test_reserved_words_stop_the_run_unless_skipped(estimate, tmp_path):
    corpus = [["a", "b"], ["<s>", "b", "<unk>", "a\rb"]]
    with pytest.raises(InputError, match=r"text:2: '<s>' is reserved.*--skip_symbols"):
        estimate(corpus, 2)
    assert [path.name for path in tmp_path.iterdir()] == ["text"]
    skipped = estimate(corpus, 2, skip_symbols=True).read_text()
    assert skipped == estimate([["a", "b"], ["b", "a", "b"]], 2).read_text()


def test_an_empty_text_is_an_error(estimate):
    with pytest.raises(InputError, match="no text"):
        estimate([], 3)


@pytest.mark.parametrize(
    ("settings", "message"),
    [
        ({"order": 33}, "from 1 to 32"),
        ({"order": 2, "prune": (0, 0, 1)}, "3 values, but the order is 2"),
        ({"order": 2, "prune": (1, 0)}, "must not decrease"),
        ({"order": 2, "vocabulary_pad": 9, "interpolate_unigrams": False}, "--vocab_pad needs"),
        ({"order": 2, "discount_fallback": (0.5, 2.5, 1)}, "discount 2 must be from 0 to 2"),
        ({"order": 2, "temporary_folder": "/no/such"}, "no such folder"),
    ],
)
def test_impossible_settings(settings, message):
    with pytest.raises(UserError, match=message):
        EstimationSettings(**settings)
