import random
import re

import pytest

from mosescompat.training.filtering import filter_table

RULES = """\
<s> [X][X] dog [X] ||| <s> [X][X] hund [X] ||| 1 ||| 0-0 1-1 2-2
[X][X] the [X] ||| der [X][X] [X] ||| 1 ||| 0-1 1-0
the [X][X] [X] ||| der [X][X] [X] ||| 1 ||| 0-0 1-1
"""


@pytest.mark.parametrize("seed", range(10))
@pytest.mark.parametrize("label", ["", " [NP]"])
def test_it_keeps_what_a_regular_expression_finds(tmp_path, seed, label):
    draw = random.Random(seed)
    sentences = ["".join(draw.choices("abcd", k=draw.randrange(9))) for _ in range(4)]
    symbols = [*"abcde", *(["[X][NP]"] * 2 if label else [])]
    table, expected = [], []
    for _ in range(400):
        blocks = [
            draw.choices(symbols, k=draw.randint(1, 4)) for _ in range(draw.choice([1, 1, 2]))
        ]
        table.append(" || ".join(" ".join(block) + label for block in blocks) + " ||| x ||| 1\n")
        pattern = ".+".join("".join(block).replace("[X][NP]", ".+") for block in blocks)
        if any(re.search(pattern, sentence) for sentence in sentences):
            expected.append(table[-1])
    (tmp_path / "table").write_text("".join(table))
    (tmp_path / "input").write_text("".join(" ".join(line) + "\n" for line in sentences))

    filter_table(tmp_path / "table", tmp_path / "input", tmp_path / "kept")

    assert (tmp_path / "kept").read_text() == "".join(expected)


def test_sentence_boundaries_match_but_gaps_need_a_word(tool, tmp_path):
    (tmp_path / "input").write_text("the dog\n")
    first, _, third = RULES.splitlines(keepends=True)
    assert tool("filter-rule-table", "s2t", "input", stdin=RULES).stdout == first + third


def test_models_with_tree_input(tool, tmp_path):
    (tmp_path / "input").write_text('<tree label="NN"> cat </tree>\n')
    assert tool("filter-rule-table", "t2s-scfg", "input", stdin=RULES).stdout == RULES
    assert "t2s is not supported" in tool("filter-rule-table", "t2s", "input", fails=True).stderr


def test_a_line_without_fields_is_named(tool, tmp_path):
    (tmp_path / "input").write_text("the dog\n")
    done = tool("filter-rule-table", "s2t", "input", stdin=RULES + "\nthe dog\n", fails=True)
    assert "standard input:5: too few fields" in done.stderr


def test_standard_input_cannot_hold_both_files(tool):
    done = tool("filter-rule-table", "s2t", "-", stdin=RULES, fails=True)
    assert "the sentences must be in a file" in done.stderr
