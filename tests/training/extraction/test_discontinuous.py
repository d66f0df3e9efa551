import random
from functools import partial

import pytest

from mosescompat.formats.corpus import Corpus
from mosescompat.training.extraction.discontinuous import extract_discontinuous
from mosescompat.training.extraction.gap_settings import DiscontinuousSettings as Settings
from mosescompat.training.extraction.phrases import extract_phrases
from mosescompat.training.extraction.settings import ExtractFiles, PhraseSettings
from mosescompat.training.filtering import filter_table
from mosescompat.training.lexicon import build_lexicons
from mosescompat.training.tables import TableSettings
from tests.training.both_ways import table_by_tools
from tests.training.extraction.gapped import (
    NE_PLUS,
    can_match,
    gapped_pairs,
    has_gap,
    hull,
    is_tight,
    pair_of,
    spell,
)
from tests.training.extraction.pairs import Pair, random_pair, run
from tests.training.extraction.test_phrases import msd

SETTINGS = [
    Settings(),
    Settings(3, max_span=5),
    Settings(7, max_source_blocks=4, max_target_blocks=4),
    Settings(4, max_source_blocks=3, max_target_blocks=1, max_span=6),
    Settings(5, max_source_blocks=1, max_target_blocks=3, max_span=4),
    Settings(5, max_gapped_length=3, tight_gapped=True),
]


def random_pairs(seed, count):
    rng = random.Random(seed)
    return [random_pair(rng, longest=7) for _ in range(count)]


def brute_force(pair, settings):
    most = settings.max_source_blocks, settings.max_target_blocks
    for source, target in gapped_pairs(pair, most, settings.max_length):
        if max(len(hull(source)), len(hull(target))) > (settings.max_span or 12):
            continue
        if has_gap(source, target) and (
            max(len(source), len(target)) > (settings.max_gapped_length or 99)
            or (settings.tight_gapped and not is_tight(pair, source, target))
        ):
            continue
        direct, inverse = spell(pair, source, target)
        orientations = " ".join(msd(pair, hull(source), hull(target), []))
        yield direct, inverse, direct.rpartition("|||")[0] + "||| " + orientations


@pytest.mark.parametrize("settings", SETTINGS)
def test_pairs_and_orientations_match_brute_force(tmp_path, settings):
    settings = Settings(**{**vars(settings), "word_orientation": "msd"})
    pairs = random_pairs(1, 120)
    expected = sorted(lines for pair in pairs for lines in brute_force(pair, settings))
    found = zip(*run(extract_discontinuous, tmp_path, settings, pairs), strict=True)
    assert sorted(found) == expected


def test_figure_2_has_15_pairs_of_which_11_have_gaps(tmp_path):
    settings = Settings(max_source_blocks=3, max_target_blocks=3)
    direct, _, _ = run(extract_discontinuous, tmp_path, settings, [NE_PLUS])
    pairs = {line.rpartition(" ||| ")[0] for line in direct}
    assert len(direct) == len(pairs) == 15
    assert sum(" || " in pair for pair in pairs) == 11
    assert pairs > {
        "veux ||| do || want",
        "ne || plus ||| not || anymore",
        "je ne || plus ||| I || not || anymore",
        "ne veux plus ||| do not want || anymore",
        "je ne veux plus ||| I do not want || anymore",
        "veux || jouer ||| do || want to play",
    }


def test_one_block_a_side_is_extract_with_all_its_options(tmp_path):
    common = PhraseSettings(4, "mslr", "msd", "msd", True, ("a", "A"), True, 100)
    settings = Settings(**vars(common), max_source_blocks=1, max_target_blocks=1)
    pairs = random_pairs(2, 200)
    ours = list(map(sorted, run(extract_discontinuous, tmp_path, settings, pairs)))
    assert ours == list(map(sorted, run(extract_phrases, tmp_path, common, pairs)))


def test_a_placeholder_in_a_gap_is_no_part_of_the_phrase(tmp_path):
    pair = pair_of("a @n@ b", "A", "0-0 2-0")
    direct, _, _ = run(extract_discontinuous, tmp_path, Settings(placeholders=("@n@",)), [pair])
    assert direct == ["a || b ||| A ||| 0-0 1-0"]


@pytest.mark.parametrize("settings", SETTINGS)
@pytest.mark.parametrize(
    "sentences", [["a b a c c b", "", "c z z z z z z z z z z z z z a z b"], []]
)
def test_the_suffix_array_equals_filtering(tmp_path, settings, sentences):
    settings = Settings(**{**vars(settings), "word_orientation": "msd", "sentence_ids": True})
    (tmp_path / "input").write_text("".join(line + "\n" for line in sentences))
    pairs = random_pairs(3, 1100)  # for two suffix arrays
    pairs[5] = Pair(["a", "b"], [], [])  # which is skipped, though it matches
    direct, _, oriented = run(extract_discontinuous, tmp_path, settings, pairs)
    filtered = partial(extract_discontinuous, filter_input=tmp_path / "input")
    found, _, found_oriented = run(filtered, tmp_path, settings, pairs)
    assert sorted(found) == sorted(line for line in direct if can_match(line, sentences))
    assert sorted(found_oriented) == sorted(line for line in oriented if can_match(line, sentences))
    assert bool(found) == bool(sentences)


@pytest.mark.parametrize("weighted", [False, True])
@pytest.mark.parametrize("settings", SETTINGS[2::3])
def test_filtered_extraction_keeps_all_scores_and_counts(tmp_path, settings, weighted):
    run(extract_discontinuous, tmp_path, settings, random_pairs(4, 200))
    (tmp_path / "input").write_text("a b c a\nc c\n")
    (tmp_path / "weights").write_text("0.5\n2\n" * 100)
    names = ["source", "target", "alignment", "weights"][: 3 + weighted]
    corpus = Corpus(*(tmp_path / name for name in names))
    lexicons = tmp_path / "f2e", tmp_path / "e2f"
    build_lexicons(corpus, *lexicons)
    files = ExtractFiles.at(tmp_path / "out")
    for name, only in [("full", None), ("tailored", tmp_path / "input")]:
        extract_discontinuous(corpus, files, settings, filter_input=only)
        table = table_by_tools([files.direct, files.inverse], lexicons, tmp_path, TableSettings())
        (tmp_path / name).write_text(table)
    filter_table(tmp_path / "full", tmp_path / "input", tmp_path / "filtered")
    assert " ||| || ||| " in (tmp_path / "out.inv").read_text()
    assert (tmp_path / "tailored").read_text() == (tmp_path / "filtered").read_text() != ""


def test_a_pair_with_too_many_word_sets_is_skipped(tmp_path, caplog):
    everything_to_one = Pair(["a"] * 60, ["A"], [(i, 0) for i in range(60)])
    settings = Settings(30, max_source_blocks=30, max_span=60)
    direct, _, _ = run(
        extract_discontinuous, tmp_path, settings, [everything_to_one, pair_of("b", "B", "0-0")]
    )
    assert direct == ["b ||| B ||| 0-0"]
    assert "alignment:1: it has too many sets of words" in caplog.text
