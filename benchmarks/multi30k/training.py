"""Trains one system. Run again, it redoes only what has changed."""

import shutil
import subprocess
from itertools import islice
from pathlib import Path

from benchmarks.multi30k.systems import System
from mosescompat.formats.ini import format_ini, read_ini
from mosescompat.formats.reading import read_lines
from mosescompat.formats.writing import write_lines

TUNING_PAIRS = 500
TUNING_ITERATIONS = 4


def prepare_corpus(multi30k: Path, folder: Path) -> None:
    """Unpack the corpus, with its alignment in both directions and the tuning set cut short."""
    folder.mkdir(parents=True, exist_ok=True)
    for part, size in (("train", None), ("dev", TUNING_PAIRS), ("test", None)):
        for suffix in ("en", "de", "tree.en", "tree.de"):
            lines = read_lines(multi30k / f"{part}.{suffix}.gz")
            write_lines(folder / f"{part}.{suffix}", islice(lines, size))
    links = list(read_lines(multi30k / "train.align.gz"))
    write_lines(folder / "align.from-en", links)
    swapped = (" ".join("-".join(link.split("-")[::-1]) for link in line.split()) for line in links)
    write_lines(folder / "align.from-de", swapped)


def train(system: System, corpus: Path, work: Path, threads: int) -> None:
    folder = work / system.name
    if system.tables_of and not folder.exists():
        shutil.copytree(work / system.tables_of, folder)
    command = [
        *("mosescompat", "train", *system.arguments.split()),
        *("--source", f"{corpus}/train.{system.source}"),
        *("--target", f"{corpus}/train.{system.target}"),
        *("--alignment", f"{corpus}/align.from-{system.source[-2:]}"),
        *("--dev", f"{corpus}/dev.{system.source}", f"{corpus}/dev.{system.target[-2:]}"),
        *("--iterations", str(TUNING_ITERATIONS), "--threads", str(threads)),
        *("--output", str(folder)),
    ]
    with open(work / f"{system.name}.log", "w") as log:
        subprocess.run(command, stderr=log, check=True)
    _change_search(folder / "moses.ini", system)


def _change_search(ini: Path, system: System) -> None:
    before = {name: [entry.text for entry in entries] for name, entries in read_ini(ini).items()}
    after = before | {name: [str(value)] for name, value in system.search}
    if after != before:
        write_lines(ini, format_ini(after))
