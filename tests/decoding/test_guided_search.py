"""Algorithms 5 and 11. The exhaustive tests hold them, and 12, to a list of all derivations."""

from itertools import product

import pytest

from mosescompat.decoding.decoder import Request
from mosescompat.decoding.settings import read_search_settings
from mosescompat.errors import UserError
from mosescompat.formats.ini import with_own_value
from tests.decoding.test_decoder import SENTENCE, sentences
from tests.decoding.test_input import LATTICE

PLAIN = {"moses.ini": "1", "chart.ini": "3"}
GUIDED = {"moses.ini": "11", "chart.ini": "5"}
UNPRUNED = ["-stack", "0", "-beam-threshold", "0", "-cube-pruning-pop-limit", "1000000"]
MARKED = 'das <n translation="hut||house">haus</n> ist'


@pytest.fixture
def guided(load, ini):
    return lambda *arguments: load("-search-algorithm", GUIDED[ini], *arguments, ini=ini)


def derivations(decoder, line):
    return sorted((each.text, round(each.score, 3)) for each in decoder.translate(line, 10**4))


@pytest.mark.parametrize(
    ("ini", "arguments", "line"),
    [
        (
            "moses.ini",
            [*LATTICE, "2"],
            "((('das',1,1),('er',0.5,2),),(('haus',1,1),),(('ist',1,1),),)",
        ),
        ("moses.ini", [*LATTICE, "1"], "*EPS* 0.5 das 0.5\nhaus 0.7 buch 0.3\nist 1"),
        ("moses.ini", ["-xml-input", "constraint"], MARKED),
        ("moses.ini", ["-xml-input", "exclusive"], "er <zone> das <wall/> haus </zone> ist"),
        ("chart.ini", ["-xml-input", "inclusive"], MARKED),
        ("moses.ini", [], ""),
        ("chart.ini", [], ""),
    ],
    ids=["lattice", "network", "constraint", "zone", "chart markup", "empty", "empty chart"],
)
def test_unpruned_it_takes_every_input_as_the_plain_search_does(load, guided, ini, arguments, line):
    expected = derivations(load(*UNPRUNED, *arguments, ini=ini), line)
    assert derivations(guided(*UNPRUNED, *arguments), line) == expected != []


def test_results_do_not_depend_on_what_came_before(guided):
    def lists(lines):
        decoder = guided("-cube-pruning-pop-limit", "4")
        return [decoder.translate(line, 10, derivations=True) for line in lines]

    lines = sentences(40)
    assert lists(lines[::-1]) == lists(lines)[::-1]


def test_it_asks_the_language_model_less_for_the_same_score(model, load, guided, ini):
    def search(decoder):
        return decoder.decode(decoder.reader.parse(" ".join([SENTENCE] * 4)), Request())

    with (model / "rule-table").open("a") as rules:  # so that every span has many items
        for source, target in product(SENTENCE.split(), ["the", "book", "has"]):
            sides = (f"[X][X] {word} [X][X] [X]" for word in (source, target))
            print(*sides, "0.1 0.1", "0-0 2-2", sep=" ||| ", file=rules)
    limit = ["-cube-pruning-pop-limit", "50"]
    plain = search(load("-search-algorithm", PLAIN[ini], *limit, ini=ini))
    ours = search(guided(*limit))
    assert ours.translations[0].score >= plain.translations[0].score - 1e-3
    assert ours.lm_queries < plain.lm_queries


def test_a_thousand_words_translate(guided):
    decoder = guided("-cube-pruning-pop-limit", "5", "-max-chart-span", "10", "0")
    assert decoder.translate(" ".join([SENTENCE] * 200))[0].text.split().count("book") == 200


@pytest.mark.parametrize("ini", ["chart.ini"])
def test_a_reference_that_the_first_pass_misses_is_still_reached(load, guided, ini):
    worst = load(ini=ini).translate("das haus ist klein", 100, distinct=True)[-1].text
    decoder = guided("-feature-add", "ConstrainedDecoding", "-cube-pruning-pop-limit", "45")
    sentence = decoder.reader.parse("das haus ist klein")
    decoder.reader.force(sentence, [worst.split()])
    assert decoder.decode(sentence, Request()).translations[0].text == worst


def test_options_of_cube_pruning_alone_get_a_warning(guided, caplog):
    guided("-cube-pruning-diversity", "2")
    assert "cube-pruning-diversity is left unused by search-algorithm" in caplog.text


@pytest.mark.parametrize(
    ("arguments", "expected"),
    [
        ([], (True, 200)),
        (["-cube-pruning-pop-limit", "50"], (True, 50)),
        (["-search-algorithm", "1"], (False, 1000)),
        (["-search-algorithm", "11"], (True, 200)),
    ],
)
def test_an_ini_can_hold_our_search_beside_moses_s(configure, edit, arguments, expected):
    lines = ["[search-algorithm]", with_own_value(1, 11), "[cube-pruning-pop-limit]"]
    edit("moses.ini", "[mapping]", "\n".join([*lines, with_own_value(1000, 200), "[mapping]"]))
    settings = read_search_settings(configure(*arguments))
    assert (settings.is_guided, settings.pop_limit) == expected


def test_a_bad_value_of_ours_names_its_line(load, edit):
    edit("moses.ini", "[mapping]", "[search-algorithm]\n1 # mosescompat: 2\n[mapping]")
    with pytest.raises(UserError, match=r"moses.ini.*\d+: search-algorithm must be .* not '2'"):
        load()
