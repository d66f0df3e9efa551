import math
import random
import shutil

import pytest

from mosescompat.errors import UserError
from mosescompat.formats.compiled_table import CompileSettings, compile_table
from mosescompat.formats.reading import read_lines
from mosescompat.formats.table_types import TableKind
from mosescompat.formats.tables import open_rule_table
from mosescompat.training.conversion import ConversionSettings, convert_table


@pytest.fixture
def binaries(root):
    return root / "tests/formats/binary_tables"


@pytest.fixture
def as_text(tmp_path):
    def convert(table, **settings):
        convert_table(table, tmp_path / "text.gz", ConversionSettings(**settings))
        return list(read_lines(tmp_path / "text.gz"))

    return convert


def fields(lines, kept=(0, 1, 2, 3, 5, 6)):
    """Without the counts, unless `kept` says otherwise."""
    rows = ([field.strip() for field in line.split("|||")] + [""] * 6 for line in lines)
    return [[row[index] for index in kept] for row in rows]


def rounded(lines):
    return [
        (source, target, [round(float(score), 5) for score in scores.split()], links)
        for source, target, scores, links in fields(lines, range(4))
    ]


@pytest.mark.parametrize("name", ["phrase-table.txt", "rule-table.txt", "block-rules.txt"])
def test_a_compiled_table_gives_its_text_back(name, examples, tmp_path, as_text):
    convert_table(examples / name, tmp_path / "compiled", ConversionSettings(compiled=True))
    assert fields(as_text(tmp_path / "compiled")) == fields(read_lines(examples / name))
    assert as_text(examples / name) == list(read_lines(examples / name))


@pytest.mark.parametrize(
    "text", ["a b ||| c ||| 0.5 0.25\nb ||| d ||| 1 0\n", "a ||| 0.5 0.25\n", ""]
)
def test_so_does_a_reordering_table(text, tmp_path, tool):
    convert = ["mosescompat", "convert", "--reordering"]
    tool(*convert, "-", "compiled", "--to", "compiled", stdin=text)
    assert tool(*convert, "compiled", "-").stdout == text


@pytest.mark.parametrize(
    ("folder", "text"), [("phrases.ondisk", "phrase-table.txt"), ("rules.ondisk", "rule-table.txt")]
)
def test_on_disk_folders_give_their_text_back(folder, text, binaries, examples, tmp_path, as_text):
    expected = fields(read_lines(examples / text))
    assert fields(as_text(binaries / folder)) == expected
    convert_table(binaries / folder, tmp_path / "compiled", ConversionSettings(compiled=True))
    assert fields(as_text(tmp_path / "compiled")) == expected


def test_a_hierarchical_probing_table_is_spelt_out(binaries, examples, as_text):
    found = fields(as_text(binaries / "rules.probing"), range(4))
    expected = fields(read_lines(examples / "rule-table.txt"), range(4))
    assert found[: len(expected)] == expected
    assert len(found) == len(expected) + 52


def test_a_probing_table_is_not_listed_in_part(binaries, tmp_path, as_text):
    folder = shutil.copytree(binaries / "rules.probing", tmp_path / "folder")
    words = (folder / "source_vocabids").read_text().splitlines(keepends=True)
    (folder / "source_vocabids").write_text("".join(w for w in words if not w.startswith("das")))
    with pytest.raises(UserError, match="54 of its 56 source sides"):
        as_text(folder)
    assert not (tmp_path / "text.gz").exists()


@pytest.mark.parametrize(
    ("name", "kind"),
    [
        ("PREnc.minphr", TableKind.RULE),
        ("phrases.probing", TableKind.RULE),
        ("pairs.minlexr", TableKind.REORDERING),
    ],
)
def test_hashed_tables_are_refused(name, kind, binaries, as_text):
    with pytest.raises(UserError, match="a hash in place of each source phrase"):
        as_text(binaries / name, kind=kind)


def test_listed_scores_keep_their_logarithms(tmp_path, as_text):
    rng = random.Random(1)
    scores = [0, 1, 1e30, *(math.exp(-rng.expovariate(0.1)) for _ in range(3000))]
    (tmp_path / "table").write_text(
        "".join(f"a ||| {i:04} ||| {p}\n" for i, p in enumerate(scores))
    )
    compile_table(tmp_path / "table", tmp_path / "compiled", CompileSettings())
    as_text(tmp_path / "compiled")
    before, after = (open_rule_table(tmp_path / name) for name in ("compiled", "text.gz"))
    assert after.look_up([b"a"]) == before.look_up([b"a"])


def test_lrhiero_syntax(examples, as_text):
    assert rounded(as_text(examples / "lrhiero-rules.txt", syntax="lrhiero")) == [
        ("[X][X] noch nicht [X][X] [X]", "not yet [X][X] [X][X] [X]", [0.5, 1], "0-3 3-2"),
        ("gemacht [X]", "done [X]", [0.25, 0.9], ""),
        ("siehe &#91;1&#93; [X][X] [X]", "see &#91;1&#93; [X][X] [X]", [1, 0.1], "2-2"),
    ]


def test_phrasal_syntax(examples, as_text):
    assert rounded(as_text(examples / "phrasal-phrases.txt", syntax="phrasal")) == [
        ("ne || plus", "not || anymore", [0.5, 1], "0-0 1-1"),
        ("veux", "do || want", [0.25, 0.9], "0-0 0-1"),
        ("les rayons X durs", "hard X rays", [1, 0.1], "3-0 2-1 1-2"),
    ]


def test_an_older_phrasal_table_holds_probabilities(tmp_path, as_text):
    (tmp_path / "old").write_text("\na X b ||| c|d ||| I-I ||| I-I ||| 0.5 4.0E-4 2.718 \n")
    lines = as_text(tmp_path / "old", syntax="phrasal")
    assert rounded(lines[1:]) == [("a || b", "c&#124;d", [0.5, 0.0004, 2.718], "")]


@pytest.mark.parametrize(
    ("syntax", "line", "cause"),
    [
        ("lrhiero", "a ||| b", "too few fields"),
        ("lrhiero", "a X__1 ||| b X__2 ||| -1", "X__1 stands on only one side"),
        ("lrhiero", "X__1 a X__1 ||| b X__1 ||| -1", "X__1 stands twice"),
        ("lrhiero", "a ||| b ||| nan", "'nan' is not a logarithm"),
        ("lrhiero", "a ||| b ||| 1000", "'1000' is not a logarithm"),
        ("lrhiero", "a ||| b ||| -1 -1", "this line has 2 scores"),
        ("phrasal", "a ||| b ||| -1 ||| 0-0", "expected 'source"),
        ("phrasal", "a ||| b ||| (0) ||| (1) ||| -1", "not a list of source positions"),
        ("phrasal", "a ||| b ||| (0) ||| 0-0 ||| -1", "not a list of source positions"),
        ("phrasal", "a ||| b c ||| (0) ||| (0) ||| -1", "2 tokens, but 1 lists"),
        (None, "a ||| b ||| -1", "no finite logarithm"),
    ],
)
def test_a_bad_line_is_named_and_nothing_is_written(syntax, line, cause, tmp_path, as_text):
    good = {"lrhiero": "-1", "phrasal": "(0) ||| (0) ||| -1", None: "1"}[syntax]
    (tmp_path / "table").write_text(f"a ||| b ||| {good}\n{line}\n")
    with pytest.raises(UserError, match=f"table:2: .*{cause}"):
        as_text(tmp_path / "table", syntax=syntax)
    assert [file.name for file in tmp_path.iterdir()] == ["table"]
