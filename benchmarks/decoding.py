"""Time decoders side by side on one model, and say how well each searched.

    python -m benchmarks.decoding hiero.ini input ours=moses Moses=MOSES_ROOT/bin/moses \\
        --vary cube-pruning-pop-limit 100 1000 --options '-threads 2' > hiero.tsv

The decoders run in the working directory. Decoding time is wall time less the time to load, which
is the least of three runs without input. The score is the best translations' mean model score.
"""

import argparse
import shlex
from pathlib import Path
from statistics import fmean

from benchmarks.timing import run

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
        name: [program, "-f", options.ini, *options.options, "-output-hypo-score", f"-{parameter}"]
        for name, _, program in (decoder.partition("=") for decoder in options.decoders)
    }
    loading = {
        name: min(run([*command, values[0]], Path())[0].wall_seconds for _ in range(3))
        for name, command in commands.items()
    }
    print(*COLUMNS, sep="\t")
    for value in values:  # in turns, so that a noisy spell strikes all decoders alike
        for name, command in commands.items():
            cost, output = run([*command, value], Path(), options.input)
            score = fmean(float(line.split()[0]) for line in output.splitlines())
            seconds = (f"{each:.2f}" for each in (loading[name], cost.wall_seconds - loading[name]))
            print(name, value, *seconds, cost.peak_mib, f"{score:.4f}", sep="\t", flush=True)


if __name__ == "__main__":
    main()
