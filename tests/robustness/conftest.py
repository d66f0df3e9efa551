"""Runs a tool's command line in this process, which is some thirty times cheaper than a new one."""

import gzip
import io
import os
import re
import shlex
import shutil
from contextlib import contextmanager, nullcontext, redirect_stderr, redirect_stdout
from typing import NamedTuple

import pytest

from mosescompat.cli import exit_status
from tests.robustness.uses import SAMPLES, module_of, samples_in

# The table of `compare` with times and file sizes, as printed and on the page.
_COSTS = re.compile(rb"Speed and size.*?on disk", re.DOTALL)


class Outcome(NamedTuple):
    status: int
    error: str  # the last line of standard error, if the tool failed
    warnings: list[str]
    printed: bytes
    files: dict[str, bytes]  # all that the tool left behind

    @property
    def words(self):
        """Of each line of each output, since some tools hand lines on as they came."""
        outputs = {"-": self.printed, **self.files}
        return {
            name: [line.split() for line in _COSTS.sub(b"", data).split(b"\n") if line.strip()]
            for name, data in outputs.items()
            if not name.endswith("steps.json")  # which records the inputs' bytes
        }

    @property
    def is_refusal(self):
        return self.status == 1 and bool(re.fullmatch(r"[\w-]+: error: .+\n", self.error))


@pytest.fixture
def attempt(tmp_path, caplog, monkeypatch):
    """Run a command among its samples. `changed` gives other bytes, a link's target, or None."""
    folder = tmp_path / "a folder"

    def run(command, changed=None, stdout="../printed", during=None):
        _furnish(folder, command, changed or {})
        given = set(folder.rglob("*"))
        command, _, stdin = command.partition(" < ")
        name, *arguments = shlex.split(command)
        caplog.clear()
        monkeypatch.chdir(folder)
        with _streams(stdin or os.devnull, stdout) as errors, during or nullcontext():
            status = exit_status(name, module_of(name), arguments)
        made = (path for path in set(folder.rglob("*")) - given if path.is_file())
        files = {str(path.relative_to(folder)): _content(path) for path in made}
        printed = (tmp_path / "printed").read_bytes()
        monkeypatch.chdir(tmp_path)
        shutil.rmtree(folder)
        error = "".join(re.findall(r".*\n\Z", errors.getvalue())) if status else ""
        return Outcome(status, error, caplog.messages, printed, files)

    (tmp_path / "printed").touch()
    return run


def _furnish(folder, command, changed):
    folder.mkdir()
    for name in samples_in(command):
        (shutil.copytree if SAMPLES[name].is_dir() else shutil.copy)(SAMPLES[name], folder / name)
    for name, content in changed.items():
        (folder / name).unlink(missing_ok=True)
        if isinstance(content, bytes):
            (folder / name).write_bytes(content)
        elif content:
            (folder / name).symlink_to(content)


def _content(path):
    return gzip.decompress(path.read_bytes()) if path.suffix == ".gz" else path.read_bytes()


@contextmanager
def _streams(stdin, stdout):
    saved = os.dup(0), os.dup(1)
    with open(stdin, "rb") as source, open(stdout, "wb", buffering=0) as sink:
        os.dup2(source.fileno(), 0)
        os.dup2(sink.fileno(), 1)
        text = io.TextIOWrapper(sink, "utf-8", "surrogateescape", write_through=True)
        try:
            with redirect_stdout(text), redirect_stderr(io.StringIO()) as errors:
                yield errors
        finally:
            for number, descriptor in enumerate(saved):
                os.dup2(descriptor, number)
                os.close(descriptor)
