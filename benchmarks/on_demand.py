"""What rules on demand cost, from training to a translation. It needs Linux's /proc.

    python -m benchmarks.on_demand test.de --train CORPUS/train.{de,en,align}.gz --folders WORK
    python -m benchmarks.on_demand test.de --folders FULL ON_DEMAND --sentences 200

The first trains Hiero into a new folder. Both then time each folder's first translation, and its
sentences on one thread, in a process that has translated nothing yet.
"""

import argparse
import os
import sys
import threading
import time
from collections.abc import Iterator, Sequence
from contextlib import suppress
from itertools import islice
from pathlib import Path
from tempfile import NamedTemporaryFile

from benchmarks.timing import Cost, run
from mosescompat.decoding.decoder import Decoder
from mosescompat.experiment.model import open_folder
from mosescompat.formats.reading import read_lines
from mosescompat.formats.writing import write_lines

_COMMAND = os.path.join(os.path.dirname(sys.executable), "mosescompat")


class DiskWatch(threading.Thread):
    """The most that a folder has held, with the nameless files that are open in it."""

    def __init__(self, folder: Path) -> None:
        super().__init__(daemon=True)
        self._folder, self.peak_bytes, self.done = folder.absolute(), 0, threading.Event()

    def run(self) -> None:
        while not self.done.wait(1):
            self.look()

    def look(self) -> None:
        sizes = {}
        for path in self._files():
            with suppress(OSError):
                status = path.stat()
                sizes[status.st_ino] = status.st_size
        self.peak_bytes = max(self.peak_bytes, sum(sizes.values()))

    def _files(self) -> Iterator[Path]:
        with suppress(OSError):
            yield from self._folder.rglob("*")
            for child in Path(f"/proc/self/task/{os.getpid()}/children").read_text().split():
                opened = Path(f"/proc/{child}/fd").iterdir()
                yield from (file for file in opened if self._folder in file.resolve().parents)


def train(corpus: Sequence[Path], folder: Path) -> Cost:
    files = zip(("--source", "--target", "--alignment"), corpus, strict=True)
    options = [f"{name}={path}" for name, path in (*files, ("--output", folder))]
    return run([_COMMAND, "train", "--system=hiero", "--table=on-demand", *options], Path())[0]


def first_translation(folder: Path, sentence: str) -> Cost:
    with NamedTemporaryFile() as file:
        write_lines(file.name, [sentence])
        return run([_COMMAND, "translate", str(folder), file.name], Path())[0]


def time_sentences(folder: Path, sentences: Sequence[str]) -> None:
    """The mean so far after 25 sentences, 50, 100 and so on, since the caches fill."""
    decoder = Decoder(open_folder(folder, threads=1))
    start, mark = time.process_time(), 25
    for count, sentence in enumerate(sentences, 1):
        decoder.translate(sentence)
        if count in (mark, len(sentences)):
            each, mark = (time.process_time() - start) / count, 2 * mark
            print(f"  {count} sentences: {1000 * each:.0f} CPU ms each", flush=True)


def show(name: str, cost: Cost) -> None:
    times = f"{cost.wall_seconds:.1f} s, {cost.cpu_seconds:.1f} CPU s"
    print(f"  {name}: {times}, {cost.peak_mib} MiB", flush=True)


def main() -> None:
    parser = argparse.ArgumentParser(
        description=__doc__, formatter_class=argparse.RawDescriptionHelpFormatter
    )
    parser.add_argument("test", type=Path, help="tokenised sentences")
    parser.add_argument("--folders", type=Path, nargs="+", required=True)
    parser.add_argument("--train", type=Path, nargs=3, metavar=("F", "E", "A"))
    parser.add_argument("--sentences", type=int, default=100)
    options = parser.parse_args()

    sentences = list(islice(read_lines(options.test), options.sentences))
    for folder in options.folders:
        print(folder)
        disk = DiskWatch(folder)
        disk.start()
        if options.train:
            show("training", train(options.train, folder))
        show("first translation", first_translation(folder, sentences[0]))
        disk.done.set()
        disk.look()
        print(f"  disk: {disk.peak_bytes / 1e9:.2f} GB at most")
        time_sentences(folder, sentences)


if __name__ == "__main__":
    main()
