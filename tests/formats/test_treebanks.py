import pytest
from hypothesis import given
from hypothesis import strategies as st

from mosescompat.errors import InputError
from mosescompat.formats.conllu import read_conllu
from mosescompat.formats.reading import read_lines
from mosescompat.formats.treebanks import read_sentence_lines
from mosescompat.formats.trees import nest, parse_tree


def brackets(path):
    return [
        line.replace('<tree label="', "(").replace('">', "").replace(" </tree>", ")")
        for line in read_sentence_lines(path)
    ]


def row(number, head, form="w"):
    return f"{number}\t{form}\t_\tX\t_\t_\t{head}\t_\t_\t_\n"


@pytest.fixture
def read(tmp_path):
    def read(text):
        (tmp_path / "file").write_text(text)
        return brackets(tmp_path / "file")

    return read


def test_the_penn_example(root):
    assert brackets(root / "formats/examples/trees.penn") == [
        "(TOP (S (NP-SBJ (DT The) (NN dog) (PRN (-LRB- () (NNP Rex) (-RRB- )))) "
        "(VP (VBZ is) (RB n&apos;t) (VBN fed)) (. .)))"
    ]


def test_the_conllu_example_joins_a_token_and_lifts_an_arc(root):
    assert brackets(root / "formats/examples/trees.conllu") == [
        "(TOP (AUXP (ADV Darüber) (AUX hat) (PRON er) "
        "(VERBP (NOUNP (ADP+DET am) (NOUN Montag)) (VERB gesprochen)) (PUNCT .)))"
    ]


def test_failed_parses_keep_their_place(read):
    assert read("(())\n(S (N a))\n\n()\n(S (N b))\n") == ["", "(S (N a))", "", "", "(S (N b))"]


def test_blank_lines_between_indented_trees_are_no_sentences(read):
    assert read("(S\n  (N a))\n\n(S (N b))\n\n") == ["(S (N a))", "(S (N b))"]


@pytest.mark.parametrize(
    "text",
    ["(Applause)\nb\n", "( a ( b c ) )\n", "# 1 hit\n1\ttab\n", "\n(\n", "(Loud applause)\n"],
)
def test_text_that_looks_a_little_like_trees_is_text(read, text):
    assert read(text) == text.splitlines()


def test_odd_words_of_conllu(read):
    text = row(1, 0, "10 000") + row("1.1", "_") + row(2, 0, "<|>")
    assert read(text) == ["(TOP (X 10) (X 000) (X &lt;&#124;&gt;))"]


@pytest.mark.parametrize(
    ("text", "complaint"),
    [
        ("(S (N a))\n(S (N b)\n(S (N c))\n", "file:2: this tree lacks a"),
        ("(S (N a)))\n", "file:1: expected one tree"),
        ("(S (N a))\nplain text\n", "file:2: expected one tree"),
        ("(S (N a) b)\n", "file:1: the word 'b' has no part of speech"),
        ("(S (N a))\n" + "(S " * 5000 + "(N a)" + ")" * 5000 + "\n", "file:2: expected one tree"),
        (row(1, 0) + "2 w\n", "file:2: expected a word's number"),
        (row(1, 0) + row(1, 0), "file:2: expected word 2"),
        (row(1, 0) + row(2, 3), "file:2: there is no word 3"),
        (row(1, "_"), "file:1: the head '_'"),
        (row(1, 2) + row(2, 1), "file:1: .* cycle"),
        (row("1-2", "_") + row(1, 0), "file:2: the sentence ends before"),
    ],
    ids=range(11),
)
def test_faults_name_their_line(read, text, complaint):
    with pytest.raises(InputError, match=complaint):
        read(text)


@given(st.permutations(range(1, 9)), st.randoms(use_true_random=False))
def test_any_dependency_tree_becomes_a_proper_one(order, draw):
    heads = {word: draw.choice([0, *order[:at]]) for at, word in enumerate(order)}
    (tree,) = read_conllu([row(word, heads[word]) for word in sorted(heads)], "file")
    assert len(nest(tree).words) == 8


def test_a_real_treebank_keeps_its_surface_text(shared):
    path = shared / "data/pud/de.conllu.gz"
    texts = [line[9:] for line in read_lines(path) if line.startswith("# text = ")]
    trees = list(read_conllu(read_lines(path), path))
    assert ["".join(tree.words) for tree in trees] == ["".join(text.split()) for text in texts]
    assert all(nest(parse_tree(line)) for line in read_sentence_lines(path))
