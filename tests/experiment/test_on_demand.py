"""`mosescompat train --table on-demand`, and what its folder serves."""

import functools
import shutil

import pytest

from mosescompat.cli import grammar
from mosescompat.decoding.check import find_problems
from mosescompat.decoding.decoder import Decoder
from mosescompat.errors import UserError
from mosescompat.experiment.grammar_writing import write_grammar
from mosescompat.experiment.model import open_folder
from mosescompat.experiment.settings import TrainingData, TrainingSettings
from mosescompat.experiment.training import train
from mosescompat.formats.reading import read_lines
from mosescompat.parallel import ordered_map

SYSTEMS = ["phrase", "discontinuous", "hiero", "gnf", "slcfrs"]


def on_demand(system, **options):
    return TrainingSettings(system, table="on-demand", threads=1, **options)


@pytest.fixture(scope="module")
def pairs(demo_corpus):
    return [demo_corpus / f"train.{suffix}" for suffix in ("en", "de", "align")]


@pytest.fixture(scope="module")
def sentences(demo_corpus):
    return list(read_lines(demo_corpus / "dev.en"))[:4]


@pytest.fixture(scope="module")
def trained(pairs, tmp_path_factory):
    @functools.cache
    def folder(system):
        made = tmp_path_factory.mktemp(system) / "first"
        train(TrainingData(*pairs), made, on_demand(system, sample=10))
        return made.rename(made.with_name("moved"))

    return folder


def decoder(folder, *overwritten):
    changes = {"feature-overwrite": overwritten, "cube-pruning-pop-limit": ["50"]}
    return Decoder(open_folder(folder, 1, changes))


@pytest.mark.parametrize("system", SYSTEMS)
def test_the_written_grammar_translates_as_the_index_does(system, trained, sentences, tmp_path):
    folder = shutil.copytree(trained(system), tmp_path / "copy")
    wanted = [decoder(folder).translate(sentence)[0] for sentence in sentences]

    (tmp_path / "input").write_text("\n".join(sentences))
    ini = (folder / "moses.ini").read_text()
    options = [f"--reordering={folder}/ro"] * ("property-index" in ini)
    grammar.main([str(folder), str(tmp_path / "input"), f"--output={folder}/table.gz", *options])
    ini = ini.replace("PhraseDictionaryOnDemand", "PhraseDictionaryMemory num-features=4")
    ini = ini.replace("corpus.index", "table.gz").replace("property-index=0", "path=ro")
    (folder / "moses.ini").write_text(ini)

    lines = list(read_lines(folder / "table.gz"))
    assert lines == sorted(set(lines)) != []
    found = [decoder(folder).translate(sentence)[0] for sentence in sentences]
    assert [each.score for each in found] == pytest.approx([x.score for x in wanted], abs=1e-3)
    assert [each.text for each in found] == [each.text for each in wanted]


def test_a_full_cache_is_dropped_and_changes_nothing(trained, sentences):
    roomy, tight = (
        decoder(trained("hiero"), f"TranslationModel0 cache-megabytes={size}") for size in (9, 0)
    )
    wanted = [roomy.translate(sentence, 3) for sentence in [*sentences, "the"]]
    found = list(ordered_map(lambda sentence: tight.translate(sentence, 3), sentences[::-1], 3))
    assert [*found[::-1], tight.translate("the", 3)] == wanted
    few, many = (each._model.paths[0].steps[0].table.remembered_bytes for each in (tight, roomy))
    assert 0 < few < many / 10


def test_it_is_tuned_and_then_up_to_date(pairs, demo_corpus, tmp_path):
    data = TrainingData(*pairs, dev=(demo_corpus / "dev.en", demo_corpus / "dev.de"))
    settings, news = on_demand("phrase", iterations=1, n_best=5, optimizer="mira"), []
    train(data, tmp_path, settings)
    train(data, tmp_path, settings, news.append)
    assert "[3/4] index: up to date" in news
    assert len((tmp_path / "tuning.tsv").read_text().splitlines()) == 2
    assert not list(tmp_path.glob("*table*"))


def test_check_finds_a_short_file_at_once_and_damage_when_it_reads(trained, tmp_path):
    folder = shutil.copytree(trained("phrase"), tmp_path / "copy")
    ini, index = folder / "moses.ini", folder / "corpus.index"
    assert not find_problems(ini, read_models=True)
    whole = index.read_bytes()
    for content, reads, cause in [
        (whole[:-99], False, "cut short"),
        (whole[:-99] + bytes(99), True, "damaged"),
    ]:
        index.write_bytes(content)
        with pytest.raises(UserError, match=f"corpus.index: the index is {cause}"):
            find_problems(ini, reads).raise_first()


def test_the_search_must_suit_the_rules(trained):
    with pytest.raises(UserError, match=r"corpus\.index need search-algorithm 3 or 10"):
        decoder(trained("phrase"), f"TranslationModel0 path={trained('hiero')}/corpus.index")


@pytest.mark.parametrize(
    ("settings", "cause"),
    [
        (on_demand("string-to-tree"), "is for phrase, .* and slcfrs, not for string-to-tree"),
        (on_demand("mbot"), "not for mbot"),
        (TrainingSettings("hiero", sample=0), "--sample is for --table on-demand"),
    ],
)
def test_refusals_come_before_any_work(settings, cause, pairs, tmp_path):
    with pytest.raises(UserError, match=cause):
        train(TrainingData(*pairs), tmp_path / "out", settings)
    assert not (tmp_path / "out").exists()


def test_a_grammar_needs_an_index_with_what_is_asked_for(trained, root, tmp_path):
    for folder, cause in [
        (trained("hiero"), "no reordering"),
        (root / "formats/examples", "no table"),
    ]:
        with pytest.raises(UserError, match=cause):
            write_grammar(folder, "-", tmp_path / "rules", tmp_path / "reordering")
