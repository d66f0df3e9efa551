"""Time decoders side by side on one model, and say how well each searched.

    python -m benchmarks.decoding hiero.ini input ours=moses Moses=MOSES_ROOT/bin/moses \\
        --vary cube-pruning-pop-limit 100 1000 --options '-threads 2' > hiero.tsv

The decoders run in the working directory. Times are by the wall, and decoding leaves out loading.
The score is the best translations' mean model score.
"""

import argparse
import shlex
from pathlib import Path

from benchmarks.streaming import decode, read_sentences

COLUMNS = ("decoder", "setting", "load s", "decode s", "peak MiB", "score")


def main() -> None:
    parser = argparse.ArgumentParser(
        description=__doc__, formatter_class=argparse.RawDescriptionHelpFormatter
    )
    parser.add_argument("ini")
    parser.add_argument("input", type=Path)
    parser.add_argument("decoders", nargs="+", metavar="NAME=PROGRAM")
    parser.add_argument(
        "--vary", nargs="+", default=["threads", "2"], metavar=("PARAMETER", "VALUE")
    )
    parser.add_argument("--options", type=shlex.split, default=[], help="for every run")
    options = parser.parse_args()

    parameter, *values = options.vary
    commands = {
        name: [program, "-f", options.ini, *options.options, f"-{parameter}"]
        for name, _, program in (decoder.partition("=") for decoder in options.decoders)
    }
    sentences = read_sentences(options.input)
    print(*COLUMNS, sep="\t")
    for value in values:  # in turns, so that a noisy spell strikes all decoders alike
        for name, command in commands.items():
            loading, wall, _, peak_mib, score = decode([*command, value], Path(), sentences)
            row = f"{loading:.2f}", f"{wall:.2f}", peak_mib, f"{score:.4f}"
            print(name, value, *row, sep="\t", flush=True)


if __name__ == "__main__":
    main()
