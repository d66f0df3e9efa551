import pytest
from hypothesis import given
from hypothesis import strategies as st

from mosescompat.errors import InputError
from mosescompat.formats.bal import DirectedLinks, read_bal
from mosescompat.formats.reading import CHUNK_BYTES
from mosescompat.training.symmetrize import Heuristic, symmetrize

GROW_DIAG_FINAL = ["symal", "-alignment=grow", "-diagonal=yes", "-final=yes", "-both=no"]


@st.composite
def directed_links(draw):
    sources, targets = draw(st.integers(1, 7)), draw(st.integers(1, 7))
    of_source = [(i, draw(st.integers(-1, targets - 1))) for i in range(sources)]
    of_target = [(draw(st.integers(-1, sources - 1)), j) for j in range(targets)]
    return DirectedLinks(*([x for x in side if -1 not in x] for side in (of_source, of_target)))


def grow_by_scanning(links, heuristic):
    """The textbook algorithm: scan the whole matrix until nothing is added."""
    chosen = set(links.of_source) & set(links.of_target)
    matrix = [(i, j) for j in range(7) for i in range(7)]
    steps = [(0, -1), (-1, 0), (0, 1), (1, 0)]
    steps += [(-1, -1), (1, -1), (-1, 1), (1, 1)] * heuristic.diagonal

    def uncovered(link):
        return [all(link[side] != other[side] for other in chosen) for side in (0, 1)]

    size = None
    while size != len(chosen):
        size = len(chosen)
        for i, j in filter(chosen.__contains__, matrix):
            for link in [(i + di, j + dj) for di, dj in steps]:
                if link in links.of_source + links.of_target and any(uncovered(link)):
                    chosen.add(link)
    for side in [links.of_target, links.of_source] * heuristic.final:
        for link in filter(side.__contains__, matrix):
            if (all if heuristic.both_uncovered else any)(uncovered(link)):
                chosen.add(link)
    return [link for link in matrix if link in chosen]


@given(directed_links(), st.booleans(), st.booleans(), st.booleans())
def test_growing_matches_the_textbook(links, diagonal, final, both):
    heuristic = Heuristic(diagonal=diagonal, final=final, both_uncovered=both)
    assert symmetrize(links, heuristic) == grow_by_scanning(links, heuristic)


def test_the_example_file(tool, root):
    done = tool(*GROW_DIAG_FINAL, f"-i={root}/formats/examples/alignment.bal")
    assert done.stdout == "0-0 1-1 2-2 3-3 1-4\n0-0 1-2 2-2 3-3\n"


def test_sentences_may_be_long_or_empty_and_hold_the_separator(tool):
    side = "5000 " + "# " * 5001 + " ".join(map(str, range(1, 5001)))
    done = tool(*GROW_DIAG_FINAL, stdin=f"1\n{side}\n{side}\n1\n-1  # \n-1  # \n")
    assert done.stdout == " ".join(f"{i}-{i}" for i in range(5000)) + "\n\n"


@pytest.mark.parametrize(
    ("bal", "complaint"),
    [
        ("0-0 1-1\n", ":1: expected the frequency"),
        ("1\n1 a # 1\n", ":1: the file ends inside"),
        ("1\n1 a 1\n1 b # 1\n", ":2: expected 'LENGTH WORDS # POSITIONS'"),
        ("1\n1 a # 1\n2 b c # 1\n", ":3: 1 positions for 2 words"),
        ("1\n1 a # 2\n1 b # 1\n", ":2: a position is outside"),
    ],
)
def test_bad_input_leaves_no_output(tool, tmp_path, bal, complaint):
    assert complaint in tool("symal", "-a=u", "-o=out", stdin=bal, fails=True).stderr
    assert not list(tmp_path.iterdir())


def test_a_pair_may_straddle_chunks_and_errors_keep_their_line(tmp_path):
    pair = "1\n\n2 a b # 2 0\n2 c d # 0 1\n"
    count = 2 * CHUNK_BYTES // len(pair)
    (tmp_path / "bal").write_text(pair * count)
    assert list(read_bal(tmp_path / "bal")) == [DirectedLinks([(1, 0)], [(1, 0)])] * count
    (tmp_path / "bal").write_text(pair * count + "1\n")
    with pytest.raises(InputError, match=f"bal:{4 * count + 1}: the file ends inside"):
        list(read_bal(tmp_path / "bal"))
