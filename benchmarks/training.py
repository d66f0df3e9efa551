"""Time `mosescompat train` on an aligned corpus, beside steps 4 to 7 of train-model.perl.

    python -m benchmarks.training train.en train.de train.align --system hiero --moses MOSES_ROOT
    python -m benchmarks.training train.en train.de train.align --system hiero --copies 1 10

MOSES_ROOT is a compiled checkout. Our time includes the language model, and Moses's does not.
Each further copy of the corpus has words of its own, so that the tables grow with it.
"""

import argparse
import tempfile
from itertools import islice
from pathlib import Path

from benchmarks.timing import run
from mosescompat.formats.reading import read_lines, split_tokens
from mosescompat.formats.writing import write_lines

MOSES_OPTIONS = {
    "phrase": ["-reordering", "msd-bidirectional-fe", "-score-options", "--GoodTuring"],
    "hiero": [
        "-hierarchical",
        "-glue-grammar",
        "-score-options",
        "--GoodTuring --MinScore 2:0.0001",
    ],
}


def main() -> None:
    parser = argparse.ArgumentParser(
        description=__doc__, formatter_class=argparse.RawDescriptionHelpFormatter
    )
    for name in ("source", "target", "alignment"):
        parser.add_argument(name, type=Path)
    parser.add_argument("--system", choices=MOSES_OPTIONS, default="phrase")
    parser.add_argument("--sentences", type=int, help="use only the first so many")
    parser.add_argument("--copies", type=int, nargs="+", default=[1])
    parser.add_argument("--moses", type=Path, metavar="MOSES_ROOT")
    parser.add_argument("--threads", default="2")
    parser.add_argument("--memory", default="1G")
    options = parser.parse_args()

    print("trainer\tcopies\twall s\tCPU s\tpeak MiB")
    for copies in options.copies:
        with tempfile.TemporaryDirectory() as name:
            folder = Path(name)
            write_corpus(options, copies, folder)
            print("mosescompat", copies, *measure(ours(options), folder), sep="\t", flush=True)
            if options.moses:
                (folder / "moses/model").mkdir(parents=True)  # step 1 would have
                print("Moses", copies, *measure(moses(options, folder), folder), sep="\t")


def write_corpus(options: argparse.Namespace, copies: int, folder: Path) -> None:
    for name, path in ("c.f", options.source), ("c.e", options.target), ("c.a", options.alignment):
        lines = [split_tokens(line) for line in islice(read_lines(path), options.sentences)]
        marks = [str(copy) if copy and name != "c.a" else "" for copy in range(copies)]
        write_lines(folder / name, (" ".join(w + mark for w in x) for mark in marks for x in lines))


def ours(options: argparse.Namespace) -> list[str]:
    return [
        *("mosescompat", "train", "--system", options.system, "--output", "ours"),
        *("--source", "c.f", "--target", "c.e", "--alignment", "c.a"),
        *("--threads", options.threads, "--memory", options.memory),
    ]


def moses(options: argparse.Namespace, folder: Path) -> list[str]:
    return [
        *("perl", str(options.moses.absolute() / "scripts/training/train-model.perl")),
        *("-root-dir", f"{folder}/moses", "-corpus", f"{folder}/c", "-f", "f", "-e", "e"),
        *("-alignment-file", f"{folder}/c", "-alignment", "a"),
        *("-first-step", "4", "-last-step", "7"),
        *("-cores", options.threads, "-parallel", *MOSES_OPTIONS[options.system]),
    ]


def measure(command: list[str], folder: Path) -> list[str]:
    cost, _ = run(command, folder)
    return [f"{cost.wall_seconds:.1f}", f"{cost.cpu_seconds:.1f}", str(cost.peak_mib)]


if __name__ == "__main__":
    main()
