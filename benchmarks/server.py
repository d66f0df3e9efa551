"""Hold the server to the command line's translations and to flat memory, under many clients.

Run it from the checkout, with the tools on PATH: `python -m benchmarks.server --help`.
"""

import argparse
import re
import subprocess
import sys
import tempfile
import time
from collections.abc import Iterator, Mapping, Sequence
from concurrent.futures import ThreadPoolExecutor
from contextlib import closing, contextmanager
from http.client import HTTPConnection
from pathlib import Path
from typing import NamedTuple
from urllib.parse import urlsplit
from xmlrpc.client import Fault, dumps, loads

import mosescompat
from demo.corpus import write_corpus
from mosescompat.formats.reading import read_lines

ROUNDS = 10  # memory is read after each
WARM_UP = 5  # rounds in which the caches may still fill
GROWTH = 1.05  # allowed after those


class Call(NamedTuple):
    body: bytes
    text: str | None  # None if it must get a fault


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__.splitlines()[0])
    parser.add_argument("ini", nargs="?", type=Path, help="default: the demo's phrase-based system")
    parser.add_argument("sentences", nargs="?", type=Path, help="tokenised text for that model")
    parser.add_argument("--requests", type=int, default=10_000)
    parser.add_argument("--clients", type=int, default=8)
    parser.add_argument("--pop-limit", default="100")
    options = parser.parse_args()
    if options.ini and not options.sentences:
        parser.error("a model needs its sentences")

    with tempfile.TemporaryDirectory() as scratch:
        ini, text = (options.ini, options.sentences) if options.ini else _demo(Path(scratch))
        decoder = ["moses", "-f", str(ini), "-threads", "all", "-cbp", options.pop_limit]
        calls = list(_calls(list(read_lines(text)), options.requests))
        wanted = _command_line(decoder, list({call.text for call in calls if call.text}))
        with _server(decoder) as (url, process):
            sys.exit(_measure(url, process, calls, wanted, options.clients))


def _demo(folder: Path) -> tuple[Path, Path]:
    write_corpus(folder)
    corpus = folder / "train.en", folder / "train.de"
    mosescompat.train("phrase", *corpus, folder / "model", alignment=folder / "train.align")
    return folder / "model/moses.ini", folder / "test.en"


def _calls(sentences: Sequence[str], count: int) -> Iterator[Call]:
    """Of every twenty, one is malformed, five have a word never seen, and three ask for more."""
    for number in range(count):
        text = sentences[number // 3 % len(sentences)]
        if number % 4 == 0:
            text += f" word{number}"
        more = {"nbest": 10, "word-align": "true", "add-score-breakdown": "true"}
        body = dumps(({"text": text, **(more if number % 20 < 3 else {})},), "translate").encode()
        yield Call(_spoiled(body, number // 20), None) if number % 20 == 19 else Call(body, text)


def _spoiled(body: bytes, number: int) -> bytes:
    ways = [
        body[: number % (len(body) - 2)],
        body.replace(b"<name>text", b"<name>txet"),
        body.replace(b"translate", b"updater"),
        body.replace(b"?>", b"?><!DOCTYPE methodCall>"),
        body.replace(b"<string>", b"<string>\xff"),
        body.replace(b"<string>", b"<string>" + b"a " * 2000),
        body + b" " * 500_000,
    ]
    return ways[number % len(ways)]


def _command_line(decoder: Sequence[str], texts: Sequence[str]) -> dict[str, str]:
    lines = "".join(f"{text}\n" for text in texts)
    output = subprocess.check_output(decoder, input=lines, encoding="utf-8")
    return dict(zip(texts, output.split("\n")[:-1], strict=True))


@contextmanager
def _server(decoder: Sequence[str]) -> Iterator[tuple[str, int]]:
    command = [*decoder, "--server", "--server-port", "0"]
    with (
        subprocess.Popen(command, stderr=subprocess.PIPE, text=True) as process,
        ThreadPoolExecutor(1) as echo,
    ):
        try:
            assert process.stderr
            urls = (re.search(r"http://\S+", line) for line in process.stderr)
            url = next(filter(None, urls))[0]
            echo.submit(sys.stderr.writelines, process.stderr)  # or warnings would fill the pipe
            yield url, process.pid
        finally:
            process.terminate()


def _measure(
    url: str, process: int, calls: Sequence[Call], wanted: Mapping[str, str], clients: int
) -> str | None:
    """What went wrong, if anything did."""
    memory, wrong = [], 0
    start = time.perf_counter()
    print("requests  resident MiB")
    with ThreadPoolExecutor(clients) as pool:
        for number in range(ROUNDS):
            end = (number + 1) * len(calls) // ROUNDS
            part = calls[number * len(calls) // ROUNDS : end]
            jobs = [pool.submit(_client, url, part[at::clients], wanted) for at in range(clients)]
            wrong += sum(job.result() for job in jobs)
            memory.append(int(subprocess.check_output(["ps", "-o", "rss=", "-p", str(process)])))
            print(f"{end:8}  {memory[-1] / 1024:12.1f}", flush=True)
    rate = len(calls) / (time.perf_counter() - start)
    malformed = sum(call.text is None for call in calls)
    print(f"{rate:.0f} requests a second; {malformed} malformed; {wrong} wrong replies")
    if wrong:
        return "the server and the command line disagree"
    return "memory grows" if max(memory[WARM_UP:]) > GROWTH * max(memory[:WARM_UP]) else None


def _client(url: str, calls: Sequence[Call], wanted: Mapping[str, str]) -> int:
    """The number of wrong replies."""
    wrong = 0
    with closing(HTTPConnection(urlsplit(url).netloc)) as connection:
        for body, text in calls:
            connection.request("POST", urlsplit(url).path, body)
            try:
                (reply,), _ = loads(connection.getresponse().read().decode())
            except Fault:
                wrong += text is not None
            else:
                assert isinstance(reply, dict)
                wrong += text is None or reply["text"].strip(" ") != wanted[text].strip(" ")
    return wrong


if __name__ == "__main__":
    main()
