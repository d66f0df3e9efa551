"""Compare the tools with the recorded outputs of real Moses, wherever ../shared has them."""

import subprocess
import sys

import pytest

GROUPS = [
    "binary",
    "chart",
    "extract",
    "extract-ghkm",
    "extract-rules",
    "mert",
    "phrase",
    "score",
    "tools",
]


@pytest.mark.skipif(sys.version_info < (3, 11), reason="the checker needs tomllib")
@pytest.mark.parametrize("group", GROUPS)
def test_group_agrees_with_moses(group, shared, root, tool_environment):
    done = subprocess.run(
        [sys.executable, shared / "conformance/check", "--bin", root / "bin", group],
        env=tool_environment,
        capture_output=True,
        text=True,
    )
    assert done.returncode == 0, done.stdout + done.stderr
