"""python -m benchmarks.multi30k MULTI30K WORK: run again, it goes on where it stopped."""

import argparse
from pathlib import Path

from benchmarks.multi30k.figures import is_measured, measure
from benchmarks.multi30k.systems import SYSTEMS
from benchmarks.multi30k.tables import all_tables
from benchmarks.multi30k.training import prepare_corpus, train
from benchmarks.pages import update_page
from mosescompat.parallel import available_cores

_ROOT = Path(__file__).resolve().parents[2]


def main() -> None:
    parser = argparse.ArgumentParser(description="Make the tables of docs/results.md again.")
    parser.add_argument("multi30k", type=Path, help="the tokenised, aligned and parsed corpus")
    parser.add_argument("work", type=Path, help="a folder for the systems")
    parser.add_argument("--threads", type=int, default=available_cores())
    options = parser.parse_args()

    corpus = options.work / "corpus"
    prepare_corpus(options.multi30k, corpus)
    for system in SYSTEMS:
        print(system.name, flush=True)
        train(system, corpus, options.work, options.threads)
        if not is_measured(options.work / system.name):
            measure(system, corpus, options.work / system.name, options.threads)
    tables = all_tables(options.work, corpus)
    for page in ("README.md", "docs/results.md"):
        update_page(_ROOT / page, tables)


if __name__ == "__main__":
    main()
