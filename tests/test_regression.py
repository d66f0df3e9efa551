"""Run every case under regression/. Its README says what a case is."""

import gzip
import math
import re
import shutil
import subprocess
from itertools import zip_longest
from pathlib import Path

import pytest

REGRESSION = Path(__file__).resolve().parent.parent / "regression"
CASES = sorted(command.parent for command in REGRESSION.glob("*/*/command"))

# A number that stands alone, or after `name=`. Not the digits of `LM0`, nor a link such as `0-1`.
NUMBER = re.compile(r"(?<![^\s=])([-+]?(?:\d+\.?\d*|\.\d+)(?:[eE][-+]?\d+)?)(?!\S)")


def read(path):
    """The lines of a file, which may be compressed and may have `.gz` added to its name."""
    data = (path if path.exists() else path.with_name(path.name + ".gz")).read_bytes()
    if data.startswith(b"\x1f\x8b"):
        data = gzip.decompress(data)
    return data.decode("utf-8", "surrogateescape").split("\n")


def agree(got, want):
    """Whether two lines are the same to the character, but for the rounding of numbers."""
    ours, theirs = NUMBER.split(got), NUMBER.split(want)
    return ours[::2] == theirs[::2] and all(
        math.isclose(float(a), float(b), rel_tol=1e-4, abs_tol=1e-9)
        for a, b in zip(ours[1::2], theirs[1::2], strict=True)
    )


@pytest.mark.parametrize("case", CASES, ids=lambda case: f"{case.parent.name}/{case.name}")
def test_case(case, tmp_path, tool_environment):
    work = shutil.copytree(case, tmp_path / "case", ignore=shutil.ignore_patterns("expected"))
    done = subprocess.run(
        ["bash", "-eo", "pipefail", "command"],
        cwd=work,
        env=tool_environment,
        stdin=subprocess.DEVNULL,
        capture_output=True,
        encoding="utf-8",
        errors="replace",
        timeout=300,
    )
    assert done.returncode == 0, done.stderr
    assert "Traceback" not in done.stderr

    expected = sorted(path for path in (case / "expected").rglob("*") if path.is_file())
    assert expected, "the case compares nothing"
    for path in expected:
        name = path.relative_to(case / "expected")
        pairs = zip_longest(read(work / name), read(path), fillvalue="(end of file)")
        for number, (got, want) in enumerate(pairs, 1):
            assert agree(got, want), f"{name}:{number}\n got: {got}\nwant: {want}"


@pytest.mark.parametrize(
    ("got", "want", "verdict"),
    [
        ("a ||| 0.333333 1e-05", "a ||| 0.33334 0.00001", True),
        ("score=-12.3456 x", "score=-12.3457 x", True),
        ("a ||| 0.3333", "a ||| 0.3334", False),
        ("a ||| 1", "a ||| 1 1", False),
        ("a ||| 1", "a |||  1", False),
        ("100000-1", "100001-1", False),
        ("LM100000= 1", "LM100001= 1", False),
    ],
)
def test_only_rounding_is_forgiven(got, want, verdict):
    assert agree(got, want) == verdict
