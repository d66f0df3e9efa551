"""Train every system on the synthetic corpus, and compare them: `python -m demo FOLDER`."""

import subprocess
import sys
from pathlib import Path
from typing import NamedTuple

from demo.corpus import SIZES, folder_argument, write_corpus
from mosescompat.experiment import systems
from mosescompat.experiment.model import reads_trees
from mosescompat.parallel import available_cores, ordered_map


class Suffixes(NamedTuple):
    """Which of the corpus's files a system trains on, and which it translates."""

    source: str
    target: str
    input: str

    @classmethod
    def of(cls, system: systems.System) -> "Suffixes":
        source, target = map(any, zip(*(each.needs_trees for each in system.grammars), strict=True))
        return cls(
            "tree.en" if source else "en",
            "tree.de" if target else "de",
            "tree.en" if reads_trees(system.search) else "en",
        )


SYSTEMS = {name: Suffixes.of(system) for name, system in systems.SYSTEMS.items()}
ITERATIONS = 2
EXPLAINED = ("slcfrs", "she turned the radio off in the garden .")
RAW_TRAINING = (
    f"mosescompat train --system phrase --output raw --iterations {ITERATIONS} \\\n"
    "    --source corpus/train.raw.en --target corpus/train.raw.de \\\n"
    "    --dev corpus/dev.raw.en corpus/dev.raw.de"
)
RAW_TRANSLATION = "echo 'The <b>woman</b> gets the bread.' | mosescompat translate raw"


def main(folder: Path) -> None:
    def run(command: str) -> subprocess.CompletedProcess[bytes]:
        """Through the shell, so that what is shown can be typed again."""
        return subprocess.run(
            command, shell=True, cwd=folder, stdout=subprocess.PIPE, stderr=subprocess.STDOUT
        )

    write_corpus(folder / "corpus")
    print(
        f"{folder}/corpus holds a synthetic English-German corpus, made by the grammar in demo/: "
        f"{SIZES['train']} pairs\nto train on, {SIZES['dev']} to tune and {SIZES['test']} to test. "
        f"Its scores say nothing about real text.\nThese commands run in {folder}.\n",
        flush=True,
    )
    trainings = [*map(_training, SYSTEMS), RAW_TRAINING]
    # On so small a corpus, whole runs side by side keep the cores busier than threads do.
    for done in ordered_map(run, trainings, available_cores(), len(trainings)):
        _show(done, with_output=False)
    print(flush=True)
    _show(run(RAW_TRANSLATION), with_output=True)
    system, sentence = EXPLAINED
    for command in [
        f"mosescompat explain {system} '{sentence}' --svg derivation.svg",
        f"mosescompat compare {' '.join(SYSTEMS)} \\\n"
        "    --test corpus/test.tree.en corpus/test.de",
    ]:
        print(flush=True)
        _show(run(command), with_output=True)
    print(f"\nOpen {(folder / 'comparison.html').absolute().as_uri()}")


def _training(system: str) -> str:
    source, target, text = SYSTEMS[system]
    return (
        f"mosescompat train --system {system} --output {system} --iterations {ITERATIONS} \\\n"
        f"    --source corpus/train.{source} --target corpus/train.{target} \\\n"
        f"    --alignment corpus/train.align --dev corpus/dev.{text} corpus/dev.de"
    )


def _show(done: subprocess.CompletedProcess[bytes], with_output: bool) -> None:
    print(f"$ {done.args}", flush=True)
    if with_output or done.returncode:
        sys.stdout.buffer.write(done.stdout)
    if done.returncode:
        sys.exit(done.returncode)


if __name__ == "__main__":
    main(folder_argument("demo", "Train every system on a synthetic corpus, and compare them."))
