"""Time `extract-gnf` as its limit on the length of phrases goes from 10 to none."""

import argparse
import tempfile
import time
from dataclasses import replace
from itertools import islice
from pathlib import Path

from mosescompat.formats.corpus import Corpus
from mosescompat.formats.reading import read_lines
from mosescompat.formats.writing import write_lines
from mosescompat.training.extraction.driver import extract_batches
from mosescompat.training.extraction.gnf import gnf_method
from mosescompat.training.extraction.settings import GnfSettings

LIMITS = (10, 15, 20, 30, 50, None)
RUNS = 3


def cpu_seconds(corpus: Corpus, settings: GnfSettings) -> float:
    """What one thread takes to read the corpus and spell the lines of both extract files."""
    start = time.process_time()
    for _ in extract_batches(gnf_method(settings), corpus, threads=1):
        pass
    return time.process_time() - start


def count_rules(corpus: Corpus, settings: GnfSettings) -> tuple[int, int]:
    """The rules of all phrase pairs, and their lines: a sentence pair writes equal ones once."""
    batches = extract_batches(gnf_method(replace(settings, fractional_counts=False)), corpus)
    lines = (line for batch in batches for line in batch.inverse.splitlines())
    counts = [round(float(line.rpartition(b" ")[2])) for line in lines]
    return sum(counts), len(counts)


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    for name in ("source", "target", "alignment"):
        parser.add_argument(name, type=Path)
    parser.add_argument("--pairs", type=int, default=500, help="how many to take (default: 500)")
    options = parser.parse_args()

    print("| Longest phrase | Rules | Lines | CPU seconds | µs a rule | µs a line |")
    print("|---" * 6 + "|")
    with tempfile.TemporaryDirectory() as folder:
        files = {name: Path(folder, name) for name in ("source", "target", "alignment")}
        for name, file in files.items():
            write_lines(file, islice(read_lines(getattr(options, name)), options.pairs))
        corpus = Corpus(**files)
        for limit in LIMITS:
            settings = GnfSettings(max_span=limit) if limit else GnfSettings()
            rules, lines = count_rules(corpus, settings)
            seconds = min(cpu_seconds(corpus, settings) for _ in range(RUNS))
            print(
                f"| {limit or 'any'} | {rules:,} | {lines:,} | {seconds:.3f} "
                f"| {1e6 * seconds / rules:.2f} | {1e6 * seconds / lines:.2f} |"
            )


if __name__ == "__main__":
    main()
