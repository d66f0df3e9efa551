"""What a command costs, as the operating system counts it."""

import os
import subprocess
import sys
import tempfile
import time
from collections.abc import Sequence
from pathlib import Path
from typing import NamedTuple


class Cost(NamedTuple):
    wall_seconds: float
    cpu_seconds: float
    peak_mib: int  # of the largest single process


def run(command: Sequence[str], folder: Path, given: Path = Path(os.devnull)) -> tuple[Cost, bytes]:
    """The cost and the output. If the command fails, the benchmark ends with its messages."""
    with given.open("rb") as text, tempfile.TemporaryFile() as out, tempfile.TemporaryFile() as log:
        start = time.monotonic()
        process = subprocess.Popen(command, cwd=folder, stdin=text, stdout=out, stderr=log)
        _, status, usage = os.wait4(process.pid, 0)
        wall_seconds = time.monotonic() - start
        log.seek(0)
        out.seek(0)
        if status:
            sys.exit(f"{' '.join(command)} failed:\n{log.read().decode(errors='replace')[-2000:]}")
        cost = Cost(wall_seconds, usage.ru_utime + usage.ru_stime, usage.ru_maxrss >> 10)
        return cost, out.read()
