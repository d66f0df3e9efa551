"""Algorithms 5 and 11. The exhaustive tests hold them, and 12, to a list of all derivations."""

import pytest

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


def test_it_finds_a_rule_that_only_its_context_makes_good(model, load, guided, ini):
    """Cube pruning has no pops left when it comes to the translation that suits the word before."""
    others = [f"w{number}" for number in range(8)]
    unigrams = [f"-2\t{word}\t0" for word in ["<unk>", "<s>", "</s>", "a", "good", *others]]
    arpa = ["\\data\\", f"ngram 1={len(unigrams)}", "ngram 2=1", "", "\\1-grams:", *unigrams, ""]
    (model / "lm.arpa").write_text(
        "\n".join([*arpa, "\\2-grams:", "-0.1\ta good", "", "\\end\\", ""])
    )
    scores = dict.fromkeys(others, "0.5 0.5") | {"good": "0.4 0.4"}
    phrases = [f"y ||| {word} ||| {pair}\n" for word, pair in scores.items()]
    rules = [
        f"[X][X] y [X] ||| [X][X] {word} [X] ||| {pair} ||| 0-0\n" for word, pair in scores.items()
    ]
    (model / "phrase-table").write_text("".join(["x ||| a ||| 1 1\n", *phrases]))
    (model / "rule-table").write_text("".join(["x [X] ||| a [X] ||| 1 1 ||| 0-0\n", *rules]))

    limits = ["-cube-pruning-pop-limit", "2", "-distortion-limit", "0"]
    plain = load("-search-algorithm", PLAIN[ini], *limits, ini=ini)
    assert plain.translate("x y")[0].text in [f"a {word}" for word in others]
    assert guided(*limits).translate("x y")[0].text == "a good"


def test_a_thousand_words_translate(guided):
    decoder = guided("-cube-pruning-pop-limit", "5", "-max-chart-span", "10", "0")
    assert decoder.translate(" ".join([SENTENCE] * 200))[0].text.split().count("book") == 200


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
