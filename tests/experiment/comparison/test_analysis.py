import pytest

from mosescompat.experiment.comparison.explaining import explain

EXPECTED = {
    "phrase": ["je → i", "ne → not", "mange → eat", "plus → more"],
    "discontinuous": ["je → i", "mange → eat", "ne … plus → do not … anymore"],
    "hiero": ["je → i", "mange → eat", "ne X₂ plus → no longer X₂", "X₁ X₃ → X₁ X₃"],
    "slcfrs": ["je → i", "ne … plus → no longer", "X₂ mange X₂ → X₂ eat", "X₁ X₃ → X₁ X₃"],
    "mbot": ["mange → eat", "ne X₁ plus → not X₁ … anymore", "je X₂ → i do X₂ X₂", "X₃ → X₃"],
    "gnf": ["mange → eat", "ne X₁ plus → no longer X₁", "je → i"],
}


def analysis_of(systems, name):
    return explain(systems / name, (systems / "trees.fr").read_text().splitlines()[0]).analysis


@pytest.mark.parametrize("name", EXPECTED)
def test_every_search_gives_its_rules_children_first(systems, name):
    analysis = analysis_of(systems, name)
    assert analysis.source == ["je", "ne", "mange", "plus"]
    assert [each.rule for each in analysis.constituents] == EXPECTED[name]
    assert analysis.has_gap == (name in ("discontinuous", "slcfrs", "mbot"))
    assert analysis.glue_rules == {"hiero": 2, "slcfrs": 2, "mbot": 1, "gnf": 1}.get(name, 0)


def test_the_blocks_of_a_phrase_are_one_constituent(systems):
    analysis = analysis_of(systems, "discontinuous")
    negation = analysis.constituents[-1]
    assert analysis.target == ["i", "do", "not", "eat", "anymore"]
    assert (negation.source.words, negation.target.words) == ((1, 3), (1, 2, 4))
    assert negation.shape == (2, 2)
    assert sorted(analysis.links) == [(0, 0), (1, 2), (2, 3), (3, 4)]
    assert analysis.roots == [0, 1, 2]


def test_chart_positions_do_not_count_the_sentence_boundaries(systems):
    analysis = analysis_of(systems, "slcfrs")
    _, negation, verb, _ = analysis.constituents
    assert (negation.source.covered, negation.target.covered) == ((1, 3), (1, 2))
    assert (verb.source.words, verb.source.covered) == ((2,), (1, 2, 3))
    assert sorted(analysis.links) == [(0, 0), (1, 1), (2, 3), (3, 2)]


def test_gnf_children_follow_the_source_when_the_target_swaps_them(systems, tmp_path):
    for file in ("lm", "moses.ini", "rules"):
        (tmp_path / file).write_text((systems / "gnf" / file).read_text())
    with open(tmp_path / "rules", "a") as rules:
        rules.write("[X][X] et [X][X] [X] ||| and [X][X] [X][X] [X] ||| 1 ||| 0-2 1-0 2-1\n")
    ini = tmp_path / "moses.ini"
    ini.write_text(ini.read_text().replace("LM= 0.5", "LM= 0"))
    analysis = explain(tmp_path, "je et mange").analysis
    assert analysis.target == ["and", "eat", "i"]
    rules = [each.rule for each in analysis.constituents]
    assert rules == ["je → i", "mange → eat", "X₁ et X₂ → and X₂ X₁"]
