"""Train, tune and test each system on the synthetic corpus: `python -m demo FOLDER`."""

import shlex
import subprocess
import sys
from pathlib import Path
from typing import NamedTuple

from sacrebleu import BLEU

from demo.corpus import SIZES, write_corpus
from mosescompat.formats.reading import read_lines


class Suffixes(NamedTuple):
    """Which of the corpus's files a system trains on, and which it translates."""

    source: str = "en"
    target: str = "de"
    input: str = "en"


SYSTEMS = {
    "phrase": Suffixes(),
    "discontinuous": Suffixes(),
    "hiero": Suffixes(),
    "slcfrs": Suffixes(),
    "string-to-tree": Suffixes(target="tree.de"),
    "tree-to-string": Suffixes(source="tree.en"),
    "string-to-string": Suffixes(target="tree.de"),
    "tree-to-tree": Suffixes("tree.en", "tree.de", "tree.en"),
}
ITERATIONS = 2
SHOWN = 4


def main(folder: Path) -> None:
    corpus = folder / "corpus"
    write_corpus(corpus)
    print(
        f"{corpus} holds a synthetic English-German corpus, made by the grammar in demo/: "
        f"{SIZES['train']} pairs to train on,\n{SIZES['dev']} to tune and {SIZES['test']} to test. "
        "Its scores say nothing about real text."
    )
    outputs = {system: _train_and_translate(system, corpus, folder / system) for system in SYSTEMS}

    references = list(read_lines(corpus / "test.de"))
    rows = {"source": list(read_lines(corpus / "test.en")), "reference": references, **outputs}
    for index in range(SHOWN):
        print("", *(f"{name:>16}  {lines[index]}" for name, lines in rows.items()), sep="\n")
    print("\nBLEU on the test set")
    bleu = BLEU(tokenize="none", force=True)
    for system, lines in outputs.items():
        print(f"{system:>16}  {bleu.corpus_score(lines, [references]).score:.2f}")


def _train_and_translate(system: str, corpus: Path, model: Path) -> list[str]:
    source, target, text = SYSTEMS[system]
    data, translations = shlex.quote(str(corpus)), model.with_suffix(".test.de")
    _run(
        f"mosescompat train --system {system} --output {shlex.quote(str(model))} \\\n"
        f"    --source {data}/train.{source} --target {data}/train.{target} \\\n"
        f"    --alignment {data}/train.align \\\n"
        f"    --dev {data}/dev.{text} {data}/dev.de --iterations {ITERATIONS}"
    )
    _run(
        f"mosescompat translate {shlex.quote(str(model))} < {data}/test.{text}"
        f" > {shlex.quote(str(translations))}"
    )
    return [line.rstrip() for line in read_lines(translations)]


def _run(command: str) -> None:
    """Through the shell, so that what is shown can be typed again."""
    print(f"\n$ {command}", flush=True)
    if status := subprocess.run(command, shell=True).returncode:
        sys.exit(status)


if __name__ == "__main__":
    main(Path(sys.argv[1]))
