"""Fixtures that every test may use."""

import os
import subprocess
import sys
from pathlib import Path

import pytest
from hypothesis import HealthCheck, settings

ROOT = Path(__file__).resolve().parent.parent

settings.register_profile(
    "repeatable", deadline=None, derandomize=True, suppress_health_check=list(HealthCheck)
)
settings.load_profile("repeatable")


def pytest_addoption(parser):
    parser.addoption("--fuzz-rounds", type=int, default=10, help="for each use of a tool")
    parser.addoption("--fuzz-seed", default="0")


@pytest.fixture(scope="session")
def root():
    """The checkout."""
    return ROOT


@pytest.fixture(scope="session")
def shared():
    """The folder beside the checkout with real corpora and Moses's outputs."""
    folder = ROOT.parent / "shared"
    if not folder.is_dir():
        pytest.skip("needs ../shared, which holds real corpora and the outputs of Moses")
    return folder


@pytest.fixture(scope="session")
def tool_environment():
    """An environment in which a tool's name runs this checkout's code on this interpreter."""
    path = [str(ROOT / "bin"), os.path.dirname(sys.executable), os.environ["PATH"]]
    return {**os.environ, "PATH": os.pathsep.join(path), "PYTHONPATH": str(ROOT), "LC_ALL": "C"}


@pytest.fixture
def tool(tmp_path, tool_environment):
    """Run a tool in `tmp_path`. With `fails`, it must stop with one line of error."""

    def run(*command, stdin="", fails=False):
        done = subprocess.run(
            list(map(str, command)),
            input=stdin,
            cwd=tmp_path,
            env=tool_environment,
            capture_output=True,
            encoding="utf-8",
            errors="surrogateescape",
            timeout=300,
        )
        assert done.returncode == (1 if fails else 0), done.stderr
        assert "Traceback" not in done.stderr
        assert done.stderr.count(": error: ") == (1 if fails else 0), done.stderr
        return done

    return run
