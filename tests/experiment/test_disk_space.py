import random
import shutil
from dataclasses import replace

import pytest

from demo.corpus import write_corpus
from mosescompat.errors import UserError
from mosescompat.experiment.settings import TrainingData, TrainingSettings
from mosescompat.experiment.training import train

SETTINGS = TrainingSettings("phrase", lm_order=1, threads=1)


def corpus(folder, distinct, copies):
    draw = random.Random(0)
    sentences = [" ".join(f"w{draw.randrange(999)}" for _ in range(5)) for _ in range(distinct)]
    (folder / "text").write_text("".join(f"{line}\n" * copies for line in sentences))
    (folder / "links").write_text("0-0 1-1 2-2 3-3 4-4\n" * distinct * copies)
    return TrainingData(folder / "text", folder / "text", folder / "links")


def table_bytes(folder):
    return sum(path.stat().st_size for path in folder.glob("*-table.gz"))


def leave_free(monkeypatch, size):
    usage = shutil.disk_usage(".")._replace(free=size)
    monkeypatch.setattr(shutil, "disk_usage", lambda _: usage)


@pytest.mark.parametrize(("distinct", "copies"), [(600, 1), (150, 20)])
def test_a_run_that_just_fits_is_not_refused(tmp_path, monkeypatch, caplog, distinct, copies):
    data = corpus(tmp_path, distinct, copies)
    train(data, tmp_path / "roomy", SETTINGS)
    assert "free disk" not in caplog.text
    leave_free(monkeypatch, table_bytes(tmp_path / "roomy"))
    train(data, tmp_path / "tight", SETTINGS)
    tables = [(tmp_path / name / "phrase-table.gz").read_bytes() for name in ("roomy", "tight")]
    assert tables[0] == tables[1]
    assert copies == 1 or "the table needs perhaps" in caplog.text


def test_a_run_that_cannot_fit_stops_before_it_extracts(tmp_path, monkeypatch):
    data = corpus(tmp_path, 600, 1)
    train(data, tmp_path / "roomy", SETTINGS)
    leave_free(monkeypatch, table_bytes(tmp_path / "roomy") // 3)
    monkeypatch.setattr("mosescompat.experiment.grammars.extract_runs", pytest.fail)
    with pytest.raises(UserError, match=r"tight has 0\.\d MB of free disk.* --table on-demand"):
        train(data, tmp_path / "tight", SETTINGS)
    assert not (tmp_path / "tight/.scratch").exists()


@pytest.mark.parametrize("system", ["string-to-tree", "discontinuous"])
def test_the_trial_leaves_no_trace(tmp_path, monkeypatch, system):
    write_corpus(tmp_path, {"train": 30})
    data = TrainingData(*(tmp_path / x for x in ("train.en", "train.tree.de", "train.align")))
    folders = []
    for free in (1 << 40, 10 << 20):
        leave_free(monkeypatch, free)
        train(data, tmp_path / str(free), replace(SETTINGS, system=system))
        folders.append({path.name: path.read_bytes() for path in (tmp_path / str(free)).iterdir()})
    assert folders[0] == folders[1]
