import pytest

from mosescompat.errors import InputError
from mosescompat.formats.markup import MarkupError
from mosescompat.formats.reading import Chunk, read_lines
from mosescompat.formats.trees import (
    format_nested,
    format_spans,
    nest,
    parse_tree,
    parse_trees,
)


def spans(tree):
    return [node[:3] for node in tree.nodes]


def test_the_examples_survive_reading_and_writing(root):
    nested, overlapping = read_lines(root / "formats/examples/trees.xml")
    assert format_nested(nest(parse_tree(nested))) == nested
    assert format_spans(parse_tree(overlapping)) == overlapping
    assert spans(parse_tree(overlapping)) == [("NP", 0, 2), ("NN+VP", 1, 3), ("S", 0, 3)]


def test_both_forms_give_one_tree(root):
    tree = parse_tree(next(read_lines(root / "formats/examples/trees.xml")))
    assert tree.words == ["the", "dog", "barks"]
    assert tree.labels_by_span()[2, 3] == ["VBZ", "VP"]
    assert nest(tree).children == [[], [], [0, 1], [], [3], [2, 4]]
    shuffled = tree._replace(nodes=sorted(tree.nodes, key=lambda node: -node.end))
    assert nest(parse_tree(format_spans(shuffled))) == nest(tree)


def test_tags_separate_words_and_stray_brackets_are_text():
    tree = parse_tree('<tree\tlabel="A" >a\u00a0b\t< 3 ></tree><tree label="E"> </tree><wall/>c')
    assert tree.words == ["a\u00a0b", "<", "3", ">", "c"]
    assert spans(tree) == [("A", 0, 4)]


@pytest.mark.parametrize("label", ["S/", "S\\NP", "S\\", "$(", "a=b", '\\"', "&quot;"])
def test_odd_labels(label):
    assert spans(parse_tree(f'a <tree label="{label}" span="0"/>')) == [(label, 0, 1)]


@pytest.mark.parametrize(
    ("line", "cause"),
    [
        ('<tree label="A"> a', "never closed"),
        ("a </tree>", "closes nothing"),
        ('<tree label="A"> a </b>', "closes <tree>"),
        ("<tree> a </tree>", "no label"),
        ('<tree label="A B"> a </tree>', "not one token"),
        ('a <tree label="A" span="0-1"/>', "past the 1 words"),
        ('a <tree label="A" span="x"/>', "not of the form"),
    ],
)
def test_bad_markup_names_its_place(line, cause):
    with pytest.raises(InputError, match=f"^trees:8: .*{cause}"):
        list(parse_trees(Chunk(f"fine\n{line}\n".encode(), "trees", 7)))


@pytest.mark.parametrize(
    ("marked", "cause"),
    [
        ("", "no tree"),
        ("0 1 2", "whole sentence"),
        ("0 2 0-2", "part-of-speech"),
        ("0 1 2 0-1 1-2 0-2", "overlap"),
    ],
)
def test_spans_that_form_no_tree(marked, cause):
    line = "a b c" + "".join(f'<tree label="A" span="{span}"/>' for span in marked.split())
    with pytest.raises(MarkupError, match=cause):
        nest(parse_tree(line))
