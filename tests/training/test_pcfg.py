import math

import pytest

from mosescompat.formats.pcfg import format_pcfg, read_pcfg
from mosescompat.formats.trees import parse_tree


def node(label, *inside):
    return f'<tree label="{label}"> {" ".join(inside)} </tree>'


NOUN = node("NP", node("N", "&amp;"))
NOUNS = node("NP", node("N", "a"), node("N", "b"))
SENTENCE = node("S", NOUN, node("V", "c"), NOUNS)


def test_the_example_survives_reading_and_writing(root):
    path = root / "formats/examples/grammar.pcfg"
    assert list(format_pcfg(read_pcfg(path))) == path.read_text().splitlines()


def test_a_subtree_scores_the_product_of_its_productions(tool, tmp_path):
    (tmp_path / "grammar").write_text(tool("pcfg-extract", stdin=f"{SENTENCE}\n{NOUN}\n").stdout)
    tree = parse_tree(tool("pcfg-score", "grammar", stdin=SENTENCE).stdout.rstrip())
    assert tree.words == ["&amp;", "c", "a", "b"]
    scores = [math.exp(float(node.attributes.get("pcfg", 0))) for node in tree.nodes]
    assert scores == pytest.approx([1, 2 / 3, 1, 1, 1, 1 / 3, 2 / 9], rel=1e-5)


def test_lines_that_cannot_be_scored_keep_their_place(tool, tmp_path):
    text = f"\nno tree\n{NOUNS}\n"
    assert tool("pcfg-extract", stdin=text).stdout == "NP ||| N N ||| 0\n"
    (tmp_path / "grammar").write_text("\nNP ||| N ||| 0\n")
    done = tool("pcfg-score", "grammar", stdin=text)
    assert done.stdout == text
    assert "standard input:2: the line holds no tree" in done.stderr
    assert "standard input:3: the grammar lacks NP -> N N" in done.stderr


@pytest.mark.parametrize("line", ["NP ||| N", "NP ||| ||| 0", "NP ||| N ||| often"])
def test_a_bad_grammar_line(tool, tmp_path, line):
    (tmp_path / "grammar").write_text(f"S ||| NP ||| 0\n{line}\n")
    assert "grammar:2: expected" in tool("pcfg-score", "grammar", fails=True).stderr
