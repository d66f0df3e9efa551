"""What a decoder takes once it has loaded, and how well it searches. This needs Linux."""

import ctypes
import os
import re
import subprocess
import sys
import tempfile
import time
from collections.abc import Sequence
from contextlib import suppress
from itertools import islice
from pathlib import Path
from statistics import fmean
from threading import Thread
from typing import NamedTuple

_PROBE = b"unbeknownst-to-any-table\n"  # its answer shows that the model is loaded


class Decoding(NamedTuple):
    load_seconds: float  # by the wall
    wall_seconds: float
    cpu_seconds: float
    peak_mib: int
    score: float  # the mean of the best translations'


def decode(command: Sequence[str], folder: Path, sentences: Sequence[bytes]) -> Decoding:
    """The clocks run from the first sentence to the last answer, in a process that stays open.

    So nothing needs to be subtracted for loading, which may take far longer than decoding.
    """
    start = time.monotonic()
    with tempfile.TemporaryFile() as log:
        pipe = subprocess.PIPE
        scoring = [*command, "-output-hypo-score"]
        process = subprocess.Popen(scoring, cwd=folder, stdin=pipe, stdout=pipe, stderr=log)
        clock = _cpu_clock(process.pid)

        def answers(lines: Sequence[bytes]) -> list[bytes]:
            assert process.stdin and process.stdout
            Thread(target=_send, args=(process, lines), daemon=True).start()
            found = list(islice(process.stdout, len(lines)))
            if len(found) < len(lines):
                log.seek(0)
                sys.exit(f"{' '.join(command)} failed:\n{log.read()[-2000:].decode('latin-1')}")
            return found

        answers([_PROBE])
        loaded, loaded_cpu = time.monotonic(), time.clock_gettime(clock)
        lines = answers(sentences)
        wall, cpu = time.monotonic() - loaded, time.clock_gettime(clock) - loaded_cpu
        status = Path(f"/proc/{process.pid}/status").read_text()
        process.kill()  # Moses is slow to free its tables
        process.wait()
    (peak_kib,) = re.findall(r"VmHWM:\s*(\d+)", status)
    if not all(map(bytes.strip, lines)):
        sys.exit(f"{' '.join(command)} left a sentence without a score")
    score = fmean(float(line.split()[0]) for line in lines)
    return Decoding(loaded - start, wall, cpu, int(peak_kib) >> 10, score)


def read_sentences(path: Path) -> list[bytes]:
    return [line + b"\n" for line in path.read_bytes().splitlines() if line.strip()]


def _send(process: "subprocess.Popen[bytes]", lines: Sequence[bytes]) -> None:
    assert process.stdin
    with suppress(BrokenPipeError):  # the missing answers will tell
        process.stdin.writelines(lines)
        process.stdin.flush()


def _cpu_clock(process_id: int) -> int:
    clock = ctypes.c_int()
    if error := ctypes.CDLL(None).clock_getcpuclockid(process_id, ctypes.byref(clock)):
        raise OSError(error, os.strerror(error))
    return clock.value
