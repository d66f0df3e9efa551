"""Our word aligner, and `mosescompat align`."""

import gzip
import random
from functools import partial
from pathlib import Path

import pytest

from mosescompat.errors import InputError
from mosescompat.formats.alignment_model import LinkSums, load_model, read_sums, write_sums
from mosescompat.formats.reading import read_lines
from mosescompat.training.alignment import learning
from mosescompat.training.alignment.learning import Learner, align_with_model, batches_of
from mosescompat.training.symmetrize import Heuristic
from mosescompat.workers import Threads

RELEASED = Path(__file__).parent / "aligners/version-1.model"
PETS = [
    ("the dog runs .", "der Hund rennt ."),
    ("the cat runs .", "die Katze rennt ."),
    ("the dog sleeps .", "der Hund schläft ."),
    ("a cat sleeps .", "eine Katze schläft ."),
    ("the elephant eats .", "der Elefant frisst ."),
    ("a dog eats .", "ein Hund frisst ."),
]


def batches(pairs):
    return batches_of((source.split(), target.split()) for source, target in pairs)


def lines(chunks):
    return b"".join(chunks).decode().splitlines()


@pytest.fixture
def align(tmp_path):
    def run(pairs, threads=1):
        learner = Learner(tmp_path, Threads(threads))
        return lines(learner.align(batches(pairs), Heuristic())), learner.sums()

    return run


def ciphered(count):
    """Pairs whose target is the source in other words, with one stretch moved; and their links."""
    draw, pairs, links = random.Random(1), [], []
    for _ in range(count):
        words = draw.sample(range(60), draw.randint(4, 9))
        cut = draw.randrange(len(words))
        order = [*range(cut, len(words)), *range(cut)]
        pairs.append((" ".join(f"s{x}" for x in words), " ".join(f"t{words[i]}" for i in order)))
        links.append(" ".join(f"{i}-{j}" for j, i in enumerate(order)))
    return pairs, links


def test_words_are_found_far_from_the_diagonal(align):
    pairs, links = ciphered(200)
    assert align(pairs)[0] == links


def test_a_sample_starts_a_large_corpus_and_threads_change_nothing(align, monkeypatch):
    monkeypatch.setattr(learning, "_PAIRS_PER_BATCH", 50)
    monkeypatch.setattr(learning, "_SAMPLE_WORDS", 1500)
    pairs, links = ciphered(600)
    alone = align(pairs)
    assert alone[0] == links
    assert align(pairs, threads=3) == alone


def test_the_table_stays_within_its_memory(tmp_path, monkeypatch, caplog):
    monkeypatch.setattr(learning, "_FEWEST_WORD_PAIRS", 1500)
    pairs, links = ciphered(300)
    learner = Learner(tmp_path, Threads(1), memory=0)
    assert lines(learner.align(batches(pairs), Heuristic())) == links
    assert "more --memory" in caplog.text


def test_most_links_of_the_demo_corpus_are_true(align, demo_corpus):
    source, target, true = (read_lines(demo_corpus / f"train.{x}") for x in ("en", "de", "align"))
    found, true = (
        {(at, link) for at, line in enumerate(each) for link in line.split()}
        for each in (align(zip(source, target, strict=True))[0], true)
    )
    assert 2 * len(found & true) > 0.85 * (len(found) + len(true))


@pytest.mark.parametrize(
    ("pairs", "links"),
    [
        ([], []),
        ([("a", "x")], ["0-0"]),
        ([("a b c", "x y z")], ["0-0 1-1 2-2"]),
        ([("", ""), ("a", ""), ("", "x"), ("a b", "x y")], ["", "", "", "0-0 1-1"]),
        ([("a b c d e f", "u v w x y z")] * 30, ["0-0 1-1 2-2 3-3 4-4 5-5"] * 30),
        (PETS, ["0-0 1-1 2-2 3-3"] * len(PETS)),
        (PETS * 50, ["0-0 1-1 2-2 3-3"] * 50 * len(PETS)),
    ],
)
def test_tiny_corpora(align, pairs, links):
    assert align(pairs)[0] == links


def test_a_few_counts_outweigh_the_diagonal(align):
    animals = [("hunden", "dog"), ("katten", "cat"), ("kon", "cow")]
    verbs = [("sover", "sleeps"), ("äter", "eats")]
    pairs = [(f"{f} nu {g} .", f"the {e} {h} .") for f, e in animals for g, h in verbs]
    assert all("0-1" in line and "1-1" not in line for line in align(pairs * 10)[0])


@pytest.mark.parametrize(
    ("source", "target", "links"),
    [
        ("the CAT eats .", "frisst die katze .", "2-0 0-1 1-2 3-3"),
        ("the zebra runs .", "das Gnu rennt .", "0-0 1-1 2-2 3-3"),  # by what is left
        ("elephants sleeps .", "schläft Elefanten .", "1-0 0-1 2-2"),  # by the stem
        ("Oslo runs .", "rennt Oslo .", "1-0 0-1 2-2"),  # by the spelling
        ("", "der Hund", ""),
    ],
)
def test_the_first_release_s_model_aligns_new_pairs(source, target, links):
    pairs = batches([(source, target)])
    load = partial(load_model, RELEASED)
    assert lines(align_with_model(load, pairs, Heuristic(), Threads(1))) == [links]


def test_a_very_long_pair_is_cut_into_pieces():
    pair = [" ".join(side * 50) for side in zip(*PETS, strict=True)]
    pairs = batches([pair, (pair[0], "Hund")])
    load = partial(load_model, RELEASED)
    long, lopsided = lines(align_with_model(load, pairs, Heuristic(), Threads(1)))
    assert long == " ".join(f"{at}-{at}" for at in range(1200))
    assert all(link.endswith("-0") for link in lopsided.split())


@pytest.mark.parametrize(
    ("damage", "message"),
    [
        (lambda data: b"", "not a model"),
        (lambda data: b"0-0 1-1\n" * 20, "not a model"),
        (lambda data: data[:30], "cut short"),
        (lambda data: data[:-1], "cut short"),
        (lambda data: data[:32] + b"\xff" * 8 + data[40:], "cut short"),
        (lambda data: data + b"\0", "checksum"),
        (lambda data: data[:70] + b"?" + data[71:], "checksum"),
        (lambda data: data[:24] + b"\2" + data[25:], "format version 2"),
        (lambda data: gzip.compress(data)[:-20], "damaged"),
    ],
)
def test_a_damaged_model_is_refused(tmp_path, damage, message):
    (tmp_path / "model").write_bytes(damage(RELEASED.read_bytes()))
    with pytest.raises(InputError, match=message):
        load_model(tmp_path / "model")


@pytest.mark.parametrize("part", LinkSums._fields)
def test_parts_that_disagree_are_refused(tmp_path, part):
    write_sums(tmp_path / "model", read_sums(RELEASED)._replace(**{part: b"\xff" * 12}))
    with pytest.raises(InputError, match="do not agree"):
        load_model(tmp_path / "model")


def test_the_command_saves_a_model_and_aligns_with_it(tool, tmp_path):
    for name, side in zip(("en", "de"), zip(*PETS, strict=True), strict=True):
        (tmp_path / name).write_text("\n".join(side), "utf-8")
    align = partial(tool, "mosescompat", "align", "--target", "de", "--source")
    assert align("en", "--save-model", "model.gz").stdout == "0-0 1-1 2-2 3-3\n" * len(PETS)
    tree = '<tree label="S"> runs <tree label="NP"> the dog </tree> . </tree>' + "\n" * len(PETS)
    done = align("-", "--model", "model.gz", "--symmetrize", "srctotgt", stdin=tree)
    assert done.stdout == "0-2 1-0 2-1 3-3" + "\n" * len(PETS)
