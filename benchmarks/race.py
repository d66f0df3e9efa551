"""Race other decoders to the score that their cube pruning reaches. Loading does not count.

    python -m benchmarks.race FOLDER input --peer MOSES_ROOT/bin --ours '-search-algorithm 5'

FOLDER holds a moses.ini with text tables, as `mosescompat train` leaves it, and `input` is
tokenised text. All decoders get a copy with its tables filtered for the input and its language
models compiled. The peers search as moses.ini says, at one pop limit. Ours rises until its mean
model score is as good as each peer's. Times are CPU seconds of one thread.
"""

import argparse
import shlex
import sys
import tempfile
from collections.abc import Iterator, Sequence
from pathlib import Path

from benchmarks.streaming import Decoding, decode, read_sentences
from mosescompat.formats.ini import format_ini, parse_feature_line, read_ini
from mosescompat.formats.writing import write_lines
from mosescompat.lm.compiling import compile_language_model
from mosescompat.lm.hashing import HashingSettings
from mosescompat.training.filtering import filter_table

POP_LIMITS = (10, 15, 20, 30, 50, 70, 100, 150, 200, 300, 500, 700, 1000, 1500, 2000, 3000, 5000)
SAME_SCORE = 2e-4  # the decoders print few digits
COLUMNS = ("decoder", "pop limit", "decode s", "peak MiB", "score")
_TABLES = ("PhraseDictionaryMemory", "LexicalReordering")
_OUR_DECODER = str(Path(sys.executable).with_name("moses"))


def main() -> None:
    parser = argparse.ArgumentParser(
        description=__doc__, formatter_class=argparse.RawDescriptionHelpFormatter
    )
    parser.add_argument("folder", type=Path)
    parser.add_argument("input", type=Path)
    parser.add_argument("--peer", type=Path, required=True, metavar="BIN", help="Moses's programs")
    parser.add_argument("--programs", nargs="+", default=["moses", "moses2"], help="those in BIN")
    parser.add_argument("--pop-limit", type=int, default=1000, help="the peers'")
    parser.add_argument("--theirs", type=shlex.split, default=[], help="options for the peers")
    parser.add_argument("--ours", type=shlex.split, default=[], help="options for our decoder")
    parser.add_argument("--limits", type=int, nargs="+", default=POP_LIMITS, help="ours to try")
    parser.add_argument("--rounds", type=int, default=1, help="take the least time of so many")
    options = parser.parse_args()
    sentences = read_sentences(options.input)

    with tempfile.TemporaryDirectory() as name:
        work = Path(name)
        copy_for_input(options.folder, options.input, work)

        def race(title: str, command: Sequence[str], limit: int) -> Decoding:
            search = ["-f", "moses.ini", "-threads", "1", "-cube-pruning-pop-limit", str(limit)]
            runs = (decode([*command, *search], work, sentences) for _ in range(options.rounds))
            best = min(runs, key=lambda run: run.cpu_seconds)
            row = limit, f"{best.cpu_seconds:.3f}", best.peak_mib, f"{best.score:.4f}"
            print(title, *row, sep="\t", flush=True)
            return best

        print(*COLUMNS, sep="\t")
        ahead = {
            peer: race(
                peer, [str(options.peer.absolute() / peer), *options.theirs], options.pop_limit
            )
            for peer in options.programs
        }
        verdicts = []
        for limit in options.limits:
            ours = race("mosescompat", [_OUR_DECODER, *options.ours], limit)
            for peer in [
                peer for peer, run in ahead.items() if ours.score > run.score - SAME_SCORE
            ]:
                ratio = ahead.pop(peer).cpu_seconds / ours.cpu_seconds
                verdicts.append(f"{ratio:.1f} times as fast as {peer}, at pop limit {limit}")
            if not ahead:
                break
    print(
        *verdicts, *(f"{peer}'s score is not reached" for peer in ahead), sep="\n", file=sys.stderr
    )


def copy_for_input(folder: Path, sentences: Path, copy: Path) -> None:
    """Moses holds its text tables whole, and would take minutes to load them."""
    for file in folder.iterdir():
        if file.name != "moses.ini":
            (copy / file.name).symlink_to(file.absolute())
    sections = read_ini(folder / "moses.ini")

    def features() -> Iterator[str]:
        for number, entry in enumerate(sections["feature"]):
            kind, arguments, _ = parse_feature_line(entry)
            path, made = arguments.get("path", ""), f"made-for-feature-{number}"
            if kind in _TABLES and path:
                filter_table(folder / path, sentences, copy / made)
            elif ".arpa" in path:
                compile_language_model(folder / path, copy / made, HashingSettings())
            else:
                made = path
            yield entry.text.replace(f"path={path}", f"path={made}")

    lines = {name: [entry.text for entry in entries] for name, entries in sections.items()}
    write_lines(copy / "moses.ini", format_ini(lines | {"feature": list(features())}))


if __name__ == "__main__":
    main()
