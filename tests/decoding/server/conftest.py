"""Servers on loopback, each on a port that the system chose."""

import re
import subprocess
from typing import NamedTuple
from urllib.parse import urlsplit

import pytest


class Running(NamedTuple):
    process: subprocess.Popen
    url: str

    @property
    def address(self):
        return urlsplit(self.url).hostname, urlsplit(self.url).port


@pytest.fixture(scope="module")
def serve(tool_environment):
    """Start a server in a system's folder. In the end, each must stop cleanly on SIGTERM."""
    started = []

    def start(folder, *options, program=("mosesserver",)):
        process = subprocess.Popen(
            [*program, "-f", "moses.ini", "--server-port", "0", *map(str, options)],
            cwd=folder,
            env=tool_environment,
            stderr=subprocess.PIPE,
            text=True,
        )
        started.append(process)
        url = next(filter(None, (re.search(r"http://\S+", line) for line in process.stderr)))
        return Running(process, url[0])

    yield start
    for process in started:
        process.terminate()
    for process in started:
        assert "Traceback" not in process.communicate(timeout=60)[1]
        assert process.returncode == 0
