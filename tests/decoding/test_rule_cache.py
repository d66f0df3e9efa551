"""What a worker keeps from sentence to sentence, as a feature that sees each ranked rule finds."""

from random import Random

import pytest

from mosescompat.decoding import model as model_module
from mosescompat.decoding.decoder import Decoder, Request
from mosescompat.decoding.plan import Plan

SOURCES = 400
PADDING = f"||| 1 1 1 ||| ||| {{{{Note {'x' * 1500}}}}}"
# Less than all rules take, and so little that the features start afresh for each sentence.
SMALL = 400_000


@pytest.fixture
def watched(model, configure, ini, monkeypatch):
    """Source fN has `goodN`, and `badN`, which misses the limit and so is seen only when ranked."""
    label, table = (" [X]", "rule-table") if ini == "chart.ini" else ("", "phrase-table")
    with (model / table).open("a") as file:
        for n in range(SOURCES):
            file.write(f"f{n}{label} ||| good{n}{label} ||| 0.9 0.9 ||| 0-0 {PADDING}\n")
            file.write(f"f{n}{label} ||| bad{n}{label} ||| 0.1 0.1 ||| 0-0\n")

    def load(cache_bytes, *arguments):
        for name in ("_PHRASE_CACHE_BYTES", "_CHART_CACHE_BYTES"):
            monkeypatch.setattr(model_module, name, cache_bytes)
        limit = "-feature-overwrite", "TranslationModel0 table-limit=1"
        seen = []
        watch = {"Watch": lambda rule: seen.extend(rule.target.words) or 0.0}
        return Decoder(Plan(configure(*limit, *arguments, ini=ini), watch)), seen

    return load


def test_the_rules_used_longest_ago_go_first(watched):
    decoder, seen = watched(SMALL)
    for first in range(1, SOURCES, 20):
        decoder.translate(" ".join(f"f{n}" for n in [0, *range(first, first + 20)]))
    assert decoder.translate("f1")[0].text == "good1"
    assert (seen.count("bad0"), seen.count("bad1")) == (1, 2)
    assert seen.count("good0") == SOURCES / 20  # scored again, by each new set of features


def test_words_that_only_inputs_bring_are_forgotten(watched):
    decoder, seen = watched(SMALL)
    for n in range(100):
        decoder.translate(f"f0 {n:05000}")
    assert 1 < seen.count("bad0") < 30


@pytest.mark.parametrize("ini", ["moses.ini"])
@pytest.mark.parametrize(("cache_bytes", "scorings"), [(SMALL, 5), (1 << 24, 1)])
def test_a_sentence_s_table_costs_the_others_nothing(watched, cache_bytes, scorings):
    line = "PhraseDictionaryMemoryPerSentenceOnDemand name=Added"
    decoder, seen = watched(cache_bytes, "-mapping", "0 T 0", "1 T 1", "-feature-add", line)
    for word in ["boat", "ship", None, "boat", "raft"]:
        sentence = decoder.reader.parse("f0 boot")
        if word:
            sentence.tables["Added"] = decoder.plan.features["Added"].table_of(
                f"boot ||| {word} ||| 1"
            )
        (found,) = decoder.decode(sentence, Request()).translations
        assert found.text == f"good0 {word or 'boot'}"
    assert seen.count("bad0") == 1
    assert seen.count("good0") == scorings


def test_results_do_not_depend_on_the_size(watched):
    random = Random(0)
    words = ["er hat", "das buch", "gelesen", "haus", *(f"f{n}" for n in range(0, SOURCES, 100))]
    lines = [" ".join(random.choices(words, k=5)) for _ in range(20)]
    filling = [" ".join(f"f{n}" for n in range(first, SOURCES, 20)) for first in range(20)]

    def lists(cache_bytes):
        decoder, _ = watched(cache_bytes, "-stack", "5", "-max-chart-span", "3", "0")
        return [decoder.translate(x, 5) for pair in zip(filling, lines, strict=True) for x in pair]

    assert lists(SMALL) == lists(2 * SMALL) == lists(1 << 24)
