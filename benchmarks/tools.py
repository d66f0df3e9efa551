"""Time each of Moses's tools beside ours, with the same commands.

    python -m benchmarks.tools train.en train.de train.align test.en test.de \\
        --target-trees train.tree.de --peer MOSES_ROOT/bin

All text is tokenised. Each side makes and uses its own tables; sorting and filtering between the
stages is not timed. The ratio is of wall times, with two threads wherever a tool takes them.
Decoding includes loading, and "load" is that alone. Where the peer lacks a program, ours stands in.
"""

import argparse
import os
import shlex
import sys
import tempfile
from itertools import islice
from pathlib import Path
from typing import NamedTuple

from benchmarks.timing import Cost, run
from mosescompat.experiment.model import Feature, Model
from mosescompat.formats.corpus import Corpus
from mosescompat.formats.reading import read_lines
from mosescompat.formats.writing import write_lines
from mosescompat.training.lexicon import build_lexicons


class Stage(NamedTuple):
    name: str  # empty if it is not timed
    command: str


def scoring(options: str = "") -> list[Stage]:
    return [
        Stage("", "sort -o rules rules; sort -o rules.inv rules.inv"),
        Stage("score", f"score rules ../lex.f2e f2e --GoodTuring {options}"),
        Stage("score inverse", f"score rules.inv ../lex.e2f e2f --Inverse {options}"),
        Stage("", "sort -o e2f e2f"),
        Stage("consolidate", f"consolidate f2e e2f all --GoodTuring f2e.coc {options}"),
    ]


FILTER = "filter-rule-table hierarchical ../input"
MOSES = "moses -f moses.ini -threads 2"
CUBE = "-search-algorithm 1 -cube-pruning-pop-limit 1000 -s 1000"
LISTS = "--ffile features --scfile scores"
# The features of a list's first entry, a line for each value.
WEIGHT_LINES = (
    'NR == 1 { n = split($3, x, " "); '
    "for (i = 1; i <= n; i++) if (x[i] ~ /=$/) name = x[i]; else print name, 0.1 }"
)
CHART_STAGES = [
    *scoring("--Hierarchical"),
    Stage("filter-rule-table", f"{FILTER} < all > table"),
    Stage("load", MOSES),
    Stage("decode", f"{MOSES} < ../input"),
]
STAGES = {
    "phrase": [
        Stage("extract", "extract ../e ../f ../links rules 7 orientation --model wbe-msd"),
        *scoring(),
        Stage("", "sort -o rules.o rules.o"),
        Stage(
            "reordering",
            "lexical-reordering-score rules.o 0.5 o. --model 'wbe msd wbe-msd-bidirectional-fe'",
        ),
        Stage("", f"{FILTER} < all > table; zcat o.*.gz | {FILTER} > reordering"),
        Stage("load", MOSES),
        Stage("decode stack", f"{MOSES} < ../input"),
        Stage("decode cube", f"{MOSES} {CUBE} < ../input"),
        Stage("decode 100-best", f"{MOSES} -n-best-list list 100 distinct < ../input"),
        Stage("extractor", f"extractor {LISTS} -r ../references -n list"),
        Stage("mert", f"mert -d 14 {LISTS} --ifile init.opt -n 20 -r 1 --threads 2"),
        Stage("", f"awk -F ' [|]+ ' '{WEIGHT_LINES}' list > dense"),
        Stage("kbmira", f"kbmira {LISTS} --dense-init dense -r 1 -o weights"),
    ],
    "hiero": [
        Stage("extract-rules", "extract-rules ../e ../f ../links rules --GlueGrammar glue"),
        *CHART_STAGES,
    ],
    "ghkm": [
        Stage(
            "extract-ghkm",
            "extract-ghkm ../trees ../f ../links rules "
            "--GlueGrammar glue --UnknownWordLabel unknown",
        ),
        *CHART_STAGES,
    ],
    "lm": [
        Stage("lmplz", "lmplz -o 5 -S 10% -T . < ../all.e > arpa"),
        Stage("build_binary", "build_binary arpa binary"),
    ],
}

_FEATURES = [
    Feature("UnknownWordPenalty", "UnknownWordPenalty0", (1,)),
    Feature("WordPenalty", "WordPenalty0", (-0.6,)),
    Feature("PhrasePenalty", "PhrasePenalty0", (0.2,)),
    Feature("PhraseDictionaryMemory", "TM0", (0.21, 0.17, 0.23, 0.11), table="table"),
    Feature("KENLM", "LM0", (0.5,), "factor=0 path=../lm.arpa"),
]
_MSD = "type=wbe-msd-bidirectional-fe-allff"
_REORDERING = [
    Feature("LexicalReordering", "MSD0", (0.3, 0.25, 0.2, 0.28, 0.15, 0.22), _MSD, "reordering"),
    Feature("Distortion", "Distortion0", (0.3,)),
]
_GLUE = Feature("PhraseDictionaryMemory", "TM1", (-0.3,), "tuneable=true", table="glue")
_CHART = {
    "mapping": ["0 T 0", "1 T 1"],
    "search-algorithm": ["3"],
    "cube-pruning-pop-limit": ["1000"],
    "non-terminals": ["X"],
    "max-chart-span": ["20", "1000"],
}
MODELS = {
    "phrase": Model([*_FEATURES, *_REORDERING], {"mapping": ["0 T 0"], "distortion-limit": ["6"]}),
    "hiero": Model([*_FEATURES, _GLUE], _CHART),
    "ghkm": Model([*_FEATURES, _GLUE], _CHART | {"unknown-lhs": ["unknown"]}),
}


def main() -> None:
    parser = argparse.ArgumentParser(
        description=__doc__, formatter_class=argparse.RawDescriptionHelpFormatter
    )
    for name in ("source", "target", "alignment", "input", "references"):
        parser.add_argument(name, type=Path)
    parser.add_argument("--target-trees", type=Path, help="for the group ghkm")
    parser.add_argument("--peer", type=Path, metavar="BIN", help="Moses's programs")
    parser.add_argument("--groups", nargs="+", choices=STAGES, default=list(STAGES))
    parser.add_argument("--pairs", type=int, default=5000, help="of the corpus, for the tables")
    parser.add_argument("--sentences", type=int, default=300, help="of the input")
    options = parser.parse_args()

    print("group\tstage\tseconds\tCPU s\tMiB\tpeer, s\tCPU s\tMiB\tratio")
    with tempfile.TemporaryDirectory() as name:
        work = Path(name)
        prepare(options, work)
        for group in options.groups:
            if group != "ghkm" or options.target_trees:
                race(group, options.peer, work)


def prepare(options: argparse.Namespace, work: Path) -> None:
    """What both sides start from. The language models are of the whole corpus."""
    corpus = {"f": options.source, "e": options.target, "links": options.alignment}
    if options.target_trees:
        corpus["trees"] = options.target_trees
    for name, path in corpus.items():
        write_lines(work / name, islice(read_lines(path), options.pairs))
    for name in ("input", "references"):
        write_lines(work / name, islice(read_lines(getattr(options, name)), options.sentences))
    write_lines(work / "all.e", read_lines(options.target))
    lexicons = work / "lex.f2e", work / "lex.e2f"
    build_lexicons(Corpus(work / "f", work / "e", work / "links"), *lexicons)
    shell("lmplz -o 4 -S 10% -T . --discount_fallback < all.e > lm.arpa", work)


def race(group: str, peer: Path | None, work: Path) -> None:
    own, peers = work / f"{group}-own", work / f"{group}-peer"
    for folder in (own, peers):
        folder.mkdir()
        if group in MODELS:
            MODELS[group].write(folder)
        write_lines(folder / "init.opt", (" ".join([each] * 14) for each in ("0.1", "0", "1")))
    for name, command in STAGES[group]:
        ours = shell(command, own)
        row = cells(ours)
        if peer and name and (peer / command.split()[0]).exists():
            theirs = shell(f"{shlex.quote(str(peer.absolute()))}/{command}", peers)
            ratio = theirs.wall_seconds / ours.wall_seconds
            row += [*cells(theirs), f"{ratio:.1f}"]
        elif peer:
            shell(command, peers)
        if name:
            print(group, name, *row, sep="\t", flush=True)


def cells(cost: Cost) -> list[str]:
    return [f"{cost.wall_seconds:.2f}", f"{cost.cpu_seconds:.2f}", str(cost.peak_mib)]


def shell(command: str, folder: Path) -> Cost:
    """With the tools that are installed beside this Python."""
    path = f"PATH={Path(sys.executable).parent}{os.pathsep}{os.environ['PATH']}"
    return run(["env", path, "LC_ALL=C", "bash", "-eo", "pipefail", "-c", command], folder)[0]


if __name__ == "__main__":
    main()
