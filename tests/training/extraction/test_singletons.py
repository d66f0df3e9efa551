import random

import pytest

from mosescompat.formats.corpus import Corpus
from mosescompat.training.extraction.ghkm import extract_ghkm
from mosescompat.training.extraction.settings import ExtractFiles, GhkmLabelFiles, GhkmSettings
from mosescompat.training.extraction.singletons import extract_recurring_ghkm
from mosescompat.training.scoring.score import ScoreSettings
from mosescompat.training.sorting import Resources
from mosescompat.training.tables import TableSettings, build_table
from tests import figures
from tests.training.extraction.pairs import run
from tests.training.extraction.test_mbot import random_corpus

SCORES = ScoreSettings(
    hierarchical=True, smoothing="good-turing", min_count_hierarchical=2, lexical_weight=False
)


@pytest.mark.parametrize("memory", [64, 1 << 20], ids=["crowded", "roomy"])
@pytest.mark.parametrize(
    "options", [{}, {"strip_labels": True}, {"tree_to_string": True, "flat": True}], ids=str
)
def test_the_table_is_that_of_the_full_extract_files(tmp_path, options, memory):
    pairs, _, markup = random_corpus(random.Random(0), size=300, words="ab")
    settings = GhkmSettings(**options)
    everything, _, _ = run(extract_ghkm, tmp_path, settings, pairs, *markup)
    corpus = Corpus(tmp_path / "source", tmp_path / "target", tmp_path / "alignment")
    files = ExtractFiles.at(tmp_path / "sifted")
    left_out = extract_recurring_ghkm(corpus, files, settings, GhkmLabelFiles(), Resources(memory))
    assert left_out == len(everything) - len((tmp_path / "sifted").read_text().splitlines())
    assert left_out > 0 or memory == 64

    def table(name, unlisted):
        halves = [tmp_path / name, tmp_path / f"{name}.inv"]
        build_table(*halves, "", "", tmp_path / "table", TableSettings(SCORES), unlisted)
        return (tmp_path / "table").read_text()

    assert table("sifted", left_out) == table("out", 0)
    assert "][" in table("out", 0)


def test_two_passes_warn_once(tmp_path, caplog):
    corpus = figures.write_figures(tmp_path, figures.HUCK_1, figures.HUCK_1._replace(links=""))
    files = ExtractFiles.at(tmp_path / "out")
    extract_recurring_ghkm(corpus, files, GhkmSettings(), GhkmLabelFiles(), Resources())
    assert len(caplog.records) == 1
