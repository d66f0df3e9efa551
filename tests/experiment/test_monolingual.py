import gzip
from dataclasses import replace

import pytest

from mosescompat.errors import UserError
from mosescompat.experiment.settings import TrainingData, TrainingSettings
from mosescompat.experiment.training import train
from mosescompat.formats.reading import read_lines
from tests.experiment.news import steps_run

SETTINGS = TrainingSettings("phrase", lm_order=2, iterations=0, threads=1)


def written(folder, **texts):
    for name, text in texts.items():
        (folder / name).write_bytes(gzip.compress(text.encode()))
    return tuple(folder / name for name in texts)


def model(folder):
    return list(read_lines(folder / "lm.arpa.gz"))


@pytest.fixture
def tiny(tmp_path):
    texts = {"f": "a b\nc d\ne f\n", "e": "A B\nC D\nE F\n", "links": "0-0 1-1\n" * 3}
    return TrainingData(*written(tmp_path, **texts))


def test_the_model_is_that_of_all_the_text_and_follows_its_changes(tiny, tmp_path):
    data = replace(tiny, monolingual=written(tmp_path, one="B  G\r\n\r\nH", two="I A\n"))
    train(data, tmp_path / "system", SETTINGS)
    whole = written(tmp_path, ff="a\n" * 6, ee="A B\nC D\nE F\nB G\nH\nI A\n", ll="0-0\n" * 6)
    train(TrainingData(*whole), tmp_path / "whole", SETTINGS)
    assert model(tmp_path / "system") == model(tmp_path / "whole")

    assert steps_run(data, tmp_path / "system", SETTINGS) == []
    written(tmp_path, two="J A\n")
    for changed in (data, tiny):
        assert steps_run(changed, tmp_path / "system", SETTINGS)[0] == "language model"


def test_held_out_sentences_stay_out(tiny, tmp_path):
    train(replace(tiny, monolingual=(tiny.target,)), tmp_path / "x", replace(SETTINGS, hold_out=1))
    (held_out,) = read_lines(tmp_path / "x/given/held-out.target")
    assert not any(held_out in line for line in model(tmp_path / "x"))


@pytest.mark.parametrize("tokeniser", ["unicode", "moses"])
def test_raw_text_is_prepared_as_the_target_side(tmp_path, tokeniser):
    pytest.importorskip("eflomal")
    texts = {"a.de": "Er sieht das Haus.\n" * 3, "a.en": "He sees the house.\n" * 3}
    more = written(tmp_path, more="The house sees.\n")
    data = TrainingData(*written(tmp_path, **texts), monolingual=more)
    train(data, tmp_path / "x", replace(SETTINGS, tokeniser=tokeniser))
    stop = next(read_lines(tmp_path / "x/corpus/all.target.gz")).split()[-1]
    ngrams = {line.split("\t")[1] for line in model(tmp_path / "x") if "\t" in line}
    assert {"<s> the", "house sees", f"sees {stop}"} <= ngrams


def test_raw_text_beside_a_tokenised_corpus_gets_a_warning(tiny, tmp_path, caplog):
    train(
        replace(tiny, monolingual=written(tmp_path, raw="Yes, it is.\n")), tmp_path / "x", SETTINGS
    )
    assert "raw looks like raw text" in caplog.text


@pytest.mark.parametrize(
    ("text", "message"),
    [(None, "cannot be read"), ("\n \n", "holds no text"), ("<?xml ?><tmx/>", "plain sentences")],
)
def test_a_bad_file_stops_the_run_before_its_steps(tiny, tmp_path, text, message):
    more = written(tmp_path, more=text) if text else (tmp_path / "absent",)
    with pytest.raises(UserError, match=message):
        train(replace(tiny, monolingual=more), tmp_path / "x", SETTINGS)
    assert not (tmp_path / "x").exists()


def test_the_command_refuses_it_beside_a_given_model(tiny, tmp_path, tool):
    files = "--source", tiny.source, "--target", tiny.target, "--output", tmp_path / "x"
    options = "--system", "phrase", "--lm", "model", "--monolingual", tiny.target
    done = tool("mosescompat", "train", *files, *options, fails=True)
    assert "that --lm replaces" in done.stderr
