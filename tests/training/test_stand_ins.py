"""The stand-ins for GIZA++, mgiza and fast_align, on their command lines and files."""

import math
import shutil

import pytest

from mosescompat.cli import exit_status

GIZA = "-s en.vcb -t de.vcb -c corpus.snt -o out"


@pytest.fixture
def run(examples, tmp_path, monkeypatch, capfd, caplog):
    for name in ("en.vcb", "de.vcb", "corpus.snt", "corpus.A3.final", "corpus.pairs"):
        shutil.copy(examples / name, tmp_path)
    monkeypatch.chdir(tmp_path)

    def run(command, status=0):
        assert exit_status("x", "stand_in", command.split()) == status
        done = capfd.readouterr()
        assert "stand-in" in caplog.text
        return done.err if status else done.out

    return run


@pytest.mark.parametrize(
    ("command", "suffix"),
    [
        (f"GIZA++ {GIZA} -CoocurrenceFile none -m1 5 -m2 0 -m3 3 -m4 3 -nodumps 1", "A3.final"),
        (f"GIZA++ {GIZA} -m3 0 -m4 0 -hmmiterations 4 -p0 -1", "Ahmm.4"),
        (f"GIZA++ {GIZA.replace('-s', '-S')} -Model3_Iterations 0 -m4 0 -mh 0", "A1.5"),
        (f"mgiza {GIZA} -ncpus 2", "A3.final.part0"),
        (f"mgiza {GIZA} -m2 5 -m3 0 -m4 0 -mh 0", "A2.5"),
        ("GIZA++ config -o out", "A3.final"),
    ],
)
def test_giza_names_its_output_by_the_last_model(run, tmp_path, command, suffix):
    (tmp_path / "config").write_text(
        "// a remark\ns en.vcb\nt de.vcb\n\nc corpus.snt\no other\nl\n"
    )
    run(command)
    assert (tmp_path / f"out.{suffix}").read_text() == (tmp_path / "corpus.A3.final").read_text()


def test_giza_keeps_the_place_of_an_empty_sentence(run, tmp_path, caplog):
    (tmp_path / "corpus.snt").write_text("1\n\n2\n1\n2\n\n1\n2 3\n2 3\n\n")
    run(f"GIZA++ {GIZA} -CompactAlignmentFormat 1 -d dictionary")
    assert (tmp_path / "out.A3.final").read_text() == "\n\n0 0 1 1 \n"
    assert "no effect: -d" in caplog.text


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ("1\n2\n99\n", "corpus.snt:3: de.vcb has no word 99"),
        ("1\nthe dog\n2\n", "corpus.snt:2: expected the numbers"),
        ("1\n2\n2\n1\n2\n", "corpus.snt:5: the file ends inside"),
        ("2 3\n2 3\n2 3\n", "corpus.snt:1: expected the count"),
    ],
)
def test_giza_refuses_a_bad_corpus(run, tmp_path, text, message):
    (tmp_path / "corpus.snt").write_text(text)
    assert message in run(f"GIZA++ {GIZA}", status=1)
    assert not list(tmp_path.glob("out*"))


def test_snt2cooc_in_both_of_its_forms(run, tmp_path):
    (tmp_path / "corpus.snt").write_text("1\n10 2\n3 3\n1\n2\n4 3\n")
    run("snt2cooc out en.vcb de.vcb corpus.snt")
    expected = "0 3\n0 4\n2 3\n2 4\n10 3\n"
    assert (
        run("snt2cooc.out en.vcb de.vcb corpus.snt") == (tmp_path / "out").read_text() == expected
    )


def test_parts_are_merged_in_order(run, tmp_path):
    lines = (tmp_path / "corpus.A3.final").read_text().splitlines(keepends=True)
    (tmp_path / "part0").write_text("".join(lines[3:6]))
    (tmp_path / "part1").write_text("".join(lines[:3] + lines[6:]))
    assert run("merge_alignment.py part0 part1") == "".join(lines)
    assert "part1:4: pair 3 comes where pair 2" in run("merge_alignment.py part1", status=1)


def test_fast_align_links_each_word_of_one_side(run, tmp_path):
    with open(tmp_path / "corpus.pairs", "a") as file:
        file.write("the ||| \n\nsleeps the dog ||| der Hund ruht\n")
    *_, empty, blank, forward = run("fast_align -i corpus.pairs -d -o -v -I 3").splitlines()
    assert (empty, blank, forward) == ("", "", "1-0 2-1 0-2")
    assert run("fast_align -dov -r --input=corpus.pairs").endswith("\n0-2 1-0 2-1\n")
    assert "SOURCE ||| TARGET" in run("fast_align -i en.vcb", status=1)


@pytest.mark.parametrize(
    ("way", "given", "word", "links"),
    [("", "dog", "hund", "1-0 0-1"), ("-r", "hund", "dog", "0-1 1-0")],
)
def test_fast_align_writes_a_table_and_aligns_with_it(run, tmp_path, way, given, word, links):
    run(f"fast_align -i corpus.pairs -p table {way}")
    rows = [line.split("\t") for line in (tmp_path / "table").read_text().splitlines()]
    row = {second: math.exp(float(score)) for first, second, score in rows if first == given}
    assert max(row, key=row.get) == word and sum(row.values()) == pytest.approx(1, abs=1e-4)
    (tmp_path / "new").write_text("runs dog ||| Hund rennt\n")
    answer = run(f"fast_align -i new -f table -d -m 1.1 -T 4 {way}")
    assert answer == f"runs dog ||| Hund rennt ||| {links} ||| 0\n"
