"""The decoder as a library: reweighting, threads, caches, limits and pruning."""

from concurrent.futures import ThreadPoolExecutor
from random import Random

import pytest

from mosescompat.decoding import model as model_module
from mosescompat.decoding.decoder import Request
from mosescompat.decoding.limits import LONGEST_SENTENCE
from mosescompat.errors import UserError
from mosescompat.formats.weights import Weights

SENTENCE = "er hat das buch gelesen"


def sentences(count):
    random = Random(0)
    words = [*SENTENCE.split(), "haus", "ist", "ja", "klein"]
    return [" ".join(random.choices([*words, f"new{n}"], k=1 + n % 9)) for n in range(count)]


def test_a_score_is_its_weighted_features(load, ini):
    decoder = load(ini=ini)
    for translation in decoder.translate(f"{SENTENCE} boot", 20):
        total = sum(
            weight * value
            for name, weights in decoder.weights.dense.items()
            for weight, value in zip(weights, translation.features.dense[name], strict=True)
        )
        assert translation.score == pytest.approx(total, abs=1e-3)


def test_reweighting_is_loading_with_those_weights(load, ini):
    """With one rule for each source side, the weights also decide which rule that is."""
    limited = ["-feature-overwrite", "TranslationModel0 table-limit=1"]
    decoder = load(*limited, ini=ini)
    before = decoder.translate("haus ist klein", 5)
    reweighted = decoder.reweighted(Weights({"TranslationModel0": (-2.0, -1.0)}))
    loaded = load(*limited, "-weight-overwrite", "TranslationModel0= -2 -1", ini=ini)
    assert reweighted.translate("haus ist klein", 5) == loaded.translate("haus ist klein", 5)
    assert reweighted.translate("haus")[0].text == "home"
    assert decoder.translate("haus ist klein", 5) == before


def test_reweighting_sets_sparse_weights(load):
    decoder = load("-feature-add", "WordTranslationFeature name=wt")
    assert decoder.reweighted(Weights({}, {"wt_haus~home": 5})).translate("haus")[0].text == "home"


def test_reweighting_refuses_other_features(load):
    with pytest.raises(UserError, match="no feature LM0 with 2 weights"):
        load().reweighted(Weights({"LM0": (1.0, 1.0)}))


def test_results_do_not_depend_on_what_came_before(load, ini, monkeypatch):
    def lists(decoder, lines):
        return [decoder.translate(line, 10, derivations=True) for line in lines]

    lines = sentences(40)
    cached = lists(load(ini=ini), lines)
    assert lists(load(ini=ini), lines[::-1]) == cached[::-1]
    monkeypatch.setattr(model_module, "_PHRASE_CACHE_BYTES", 0)
    monkeypatch.setattr(model_module, "_CHART_CACHE_BYTES", 0)
    assert lists(load(ini=ini), lines) == cached


def test_threads_share_a_decoder(load, ini):
    decoder, lines = load(ini=ini), sentences(100)
    with ThreadPoolExecutor(4) as pool:
        together = list(pool.map(lambda line: decoder.translate(line, 5), lines))
    assert together == [decoder.translate(line, 5) for line in lines]


def test_a_thousand_words_translate(load, ini):
    decoder = load("-stack", "3", "-max-chart-span", "10", "0", ini=ini)
    (translation,) = decoder.translate(" ".join([SENTENCE] * 200))
    assert translation.text.split().count("book") == 200


def test_a_sentence_past_the_limit_costs_only_itself(load, caplog):
    decoder = load()
    assert decoder.translate("haus " * (LONGEST_SENTENCE + 1)) == []
    assert f"more than {LONGEST_SENTENCE} words" in caplog.text
    assert decoder.translate("haus")[0].text == "house"


@pytest.mark.parametrize(
    "narrowing",
    [
        ["-stack", "1"],
        ["-beam-threshold", "0.9"],
        ["-max-trans-opt-per-coverage", "1"],
        ["-translation-option-threshold", "0.9"],
        ["-max-phrase-length", "1"],
        ["-search-algorithm", "1", "-cube-pruning-pop-limit", "2"],
    ],
    ids=lambda arguments: arguments[-2],
)
def test_pruning_loses_derivations_and_invents_none(load, narrowing):
    def derivations(*arguments):
        found = load(*arguments).translate("das haus ist klein", 10**4)
        return {(translation.text, round(translation.score, 3)) for translation in found}

    assert set() < derivations(*narrowing) < derivations("-beam-threshold", "0")


def test_a_back_off_table_serves_unknown_phrases_up_to_its_length(model, load):
    """Moses backs off for single words only, whatever the length."""
    (model / "rare").write_text("das boot ||| the boat ||| 1\ndas haus ||| the hall ||| 1\n")
    table = ["-feature-add", "PhraseDictionaryMemory name=Rare path=model/rare"]

    def texts(length):
        decoder = load(*table, "-mapping", "0 T 0", "1 T 1", "-dpb", "0", length, "-dl", "0")
        return " ".join(found.text for found in decoder.translate("das boot das haus", 100))

    assert "boat" not in texts("1")
    assert "boat" in texts("2")
    assert "hall" not in texts("2")


def test_forced_decoding_can_forbid_or_merely_penalise(load, ini):
    def best(arguments, reference):
        decoder = load("-feature-add", f"ConstrainedDecoding {arguments}", ini=ini)
        sentence = decoder.reader.parse("das haus")
        decoder.reader.force(sentence, [reference.split()])
        return [found.text for found in decoder.decode(sentence, Request()).translations]

    assert best("", "that home") == ["that home"]
    assert best("", "a palace") == []
    assert best("soft=true", "a palace") == ["the house"]
    assert best("negate=true", "the house") == ["the home"]
