"""Figure 1 of Siahbani and Sarkar (2014), decoded, and the rules that the search cannot use."""

import pytest

from mosescompat.decoding.configuration import load_configuration
from mosescompat.decoding.decoder import Decoder
from mosescompat.formats.compiled_table import CompileSettings, compile_table
from mosescompat.formats.ini import format_ini
from mosescompat.formats.writing import write_lines

SENTENCE = "schuler ihre arbeit noch nicht gemacht haben ."
TRANSLATION = "students have not yet done their work ."

# Rules 1 and 3 of the figure are glue rules, which the search makes of the first and third here.
FIGURE_1 = [
    "schuler [X] ||| students [X] ||| 0.5 ||| 0-0",
    "[X][X] haben [X][X] [X] ||| have [X][X] [X][X] [X] ||| 0.5 ||| 0-1 1-0 2-2",
    "noch nicht [X] ||| not yet [X] ||| 0.5 ||| 0-1 1-0",
    "gemacht [X] ||| done [X] ||| 0.5 ||| 0-0",
    "ihre arbeit [X] ||| their work [X] ||| 0.5 ||| 0-0 1-1",
    ". [X] ||| . [X] ||| 0.5 ||| 0-0",
]
NOT_GNF = [
    "schuler [X][X] [X] ||| [X][X] students [X] ||| 1 ||| 1-0",
    "schuler [X][X] [X] ||| students [X][X] ! [X] ||| 1 ||| 1-1",
    "[X][X] [X][X] [X] ||| and [X][X] [X][X] [X] ||| 1 ||| 0-1 1-2",
    "[X][X] haben [X][X] [X] ||| had [X][X] [X] ||| 1 ||| 0-1 2-1",
    "noch [X] || haben [X] ||| still [X] ||| 1 |||",
    "gemacht [X] ||| made [X] || up [X] ||| 1 |||",
    "gemacht [X] ||| [X] ||| 0.1 |||",
]


def load(table, pop_limit=500, scores=1):
    weights = {"TM": "1 " * scores, "Unknown": "1", "Glue": "-0.1", "Jumps": "0.01 0.01"}
    ini = {
        "mapping": ["0 T 0"],
        "search-algorithm": ["10"],
        "cube-pruning-pop-limit": [str(pop_limit)],
        "beam-threshold": ["0"],
        "feature": [
            f"PhraseDictionaryMemory name=TM num-features={scores} path={table}",
            "UnknownWordPenalty name=Unknown",
            "GluePenalty name=Glue",
            "RuleDistortion name=Jumps",
        ],
        "weight": [f"{name}= {values}" for name, values in weights.items()],
    }
    write_lines(table.parent / "moses.ini", format_ini(ini))
    return Decoder(load_configuration(table.parent / "moses.ini"))


def all_translations(decoder):
    found = decoder.translate(SENTENCE, 1000, derivations=True)
    return [each for each in found if each.features.dense["Unknown"][0] == 0]


@pytest.mark.parametrize("pop_limit", [500, 0])
def test_figure_1(pop_limit, tmp_path, caplog):
    write_lines(tmp_path / "rules", FIGURE_1)
    translations = all_translations(load(tmp_path / "rules", pop_limit))
    (found,) = [each for each in translations if each.text == TRANSLATION]

    uncovered, hypotheses = [(0, 8)], []
    for step in found.derivation.applications[1:]:
        uncovered = [*step.owed, *uncovered[1:]]
        words = [symbol.factors[0] for symbol in step.target.symbols if symbol.child is None]
        hypotheses.append((" ".join(words), uncovered))
    assert hypotheses == [
        ("students", [(1, 8)]),
        ("have", [(1, 6), (7, 8)]),
        ("not yet", [(5, 6), (1, 3), (7, 8)]),
        ("done", [(1, 3), (7, 8)]),
        ("their work", [(7, 8)]),
        (".", []),
    ]
    assert [source for source, _ in found.derivation.alignment()] == [0, 6, 4, 3, 5, 1, 2, 7]
    assert list(found.features.dense["Glue"]) == [2]
    assert list(found.features.dense["Jumps"]) == [-(5 + 6 + 1), -(2 + 5 + 3)]
    assert not caplog.text


def test_other_rules_are_left_out_and_counted(tmp_path, caplog):
    write_lines(tmp_path / "gnf", FIGURE_1)
    write_lines(tmp_path / "all", FIGURE_1 + NOT_GNF)
    expected, found = (all_translations(load(tmp_path / name)) for name in ("gnf", "all"))
    assert [each.text for each in found] == [each.text for each in expected]
    assert caplog.messages == [
        f"{tmp_path / 'all'}: leaving out the rules that are not GNF: 7 of 13"
    ]


def test_rules_beyond_a_binarisers_limit_are_not_counted(tmp_path, caplog):
    write_lines(tmp_path / "all", FIGURE_1 + NOT_GNF)
    compile_table(tmp_path / "all", tmp_path / "best", CompileSettings(rule_limit=1))
    load(tmp_path / "best")
    assert "not GNF: 5 of 9" in caplog.text


def test_moses_formats_do_not_tell_how_many(root, tmp_path, caplog):
    (tmp_path / "rules").symlink_to(root / "tests/formats/binary_tables/rules.ondisk")
    load(tmp_path / "rules", scores=4)
    assert "does not tell how many" in caplog.text
