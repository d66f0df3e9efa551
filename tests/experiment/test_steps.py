import os
import shutil

import pytest

from mosescompat.errors import UserError
from mosescompat.experiment.steps import Step, run_steps


class Chain:
    """`a` becomes `upper`, `b` becomes `lower`, and `joined` holds both."""

    def __init__(self, folder):
        self.folder = folder
        (folder / "a").write_text("a")
        (folder / "b").write_text("B")

    def run(self, separator="+", stop_in=None):
        ran = []

        def step(name, function, inputs, settings=None):
            paths = [self.folder / path for path in inputs]

            def run(scratch):
                ran.append(name)
                assert not os.listdir(scratch)
                (scratch / "litter").touch()
                (self.folder / name).write_text(function(*(path.read_text() for path in paths)))
                if name == stop_in:
                    raise KeyboardInterrupt

            return Step(name, run, paths, [self.folder / name], settings)

        steps = [
            step("upper", str.upper, ["a"]),
            step("lower", str.lower, ["b"]),
            step("joined", lambda *texts: separator.join(texts), ["upper", "lower"], separator),
        ]
        run_steps(steps, self.folder, lambda line: None)
        return ran


@pytest.fixture
def chain(tmp_path):
    (tmp_path / "model").mkdir()
    chain = Chain(tmp_path / "model")
    assert chain.run() == ["upper", "lower", "joined"]
    return chain


def test_moving_the_folder_reruns_nothing(chain, tmp_path):
    chain.folder = shutil.copytree(chain.folder, tmp_path / "moved", copy_function=shutil.copy)
    assert chain.run() == []


def test_a_change_reruns_only_what_depends_on_it(chain):
    (chain.folder / "b").write_text("C")
    assert chain.run() == ["lower", "joined"]
    assert chain.run(separator="-") == ["joined"]
    assert (chain.folder / "joined").read_text() == "A-c"


def test_a_lost_output_is_made_again(chain):
    (chain.folder / "upper").unlink()
    assert chain.run() == ["upper", "joined"]


def test_a_stopped_run_has_no_result_and_resumes(chain):
    (chain.folder / "a").write_text("x")
    (chain.folder / "b").write_text("Y")
    with pytest.raises(KeyboardInterrupt):
        chain.run(stop_in="lower")
    assert sorted(os.listdir(chain.folder)) == ["a", "b", "lower", "steps.json", "upper"]
    (chain.folder / "b").write_text("B")  # as in the first run, whose output is gone
    assert chain.run() == ["lower", "joined"]
    assert (chain.folder / "joined").read_text() == "X+b"


def test_what_a_killed_run_left_is_removed(chain):
    (chain.folder / ".scratch").mkdir()
    (chain.folder / ".scratch/extract").touch()
    (chain.folder / ".joined.01234567.partial").touch()
    chain.run(separator="-")
    assert not list(chain.folder.glob(".*"))


@pytest.mark.parametrize("damage", ["", "{", "[1]", "3"])
def test_a_damaged_journal_reruns_everything(chain, damage):
    (chain.folder / "steps.json").write_text(damage)
    assert chain.run() == ["upper", "lower", "joined"]


def test_other_peoples_files_are_not_overwritten(tmp_path):
    (tmp_path / "joined").write_text("precious")
    with pytest.raises(UserError, match="joined is not from an earlier run"):
        Chain(tmp_path).run()
    assert (tmp_path / "joined").read_text() == "precious"


def test_two_runs_cannot_share_a_folder(tmp_path):
    second_run = Step("outer", lambda _: run_steps([], tmp_path, print), [], [])
    with pytest.raises(UserError, match="another run"):
        run_steps([second_run], tmp_path, print)
