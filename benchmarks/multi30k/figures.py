"""Measures one trained system on the test set, and keeps the figures beside it."""

import json
from collections import Counter
from dataclasses import asdict, dataclass
from pathlib import Path

from benchmarks.multi30k.systems import System
from mosescompat.experiment.comparison.analysis import Kind
from mosescompat.experiment.comparison.measuring import Bench
from mosescompat.experiment.comparison.metrics import Score, Scorer
from mosescompat.formats.reading import read_lines
from mosescompat.formats.writing import write_lines

_FIGURES, _OUTPUT = "figures.json", "test.output"


@dataclass(frozen=True)
class Figures:
    bleu: float
    ter: float
    rules: int
    decode_seconds: float  # of CPU time, without loading
    lm_queries_per_sentence: float
    glue_per_sentence: float
    mean_phrase_length: float
    gapped_share: float
    rules_used: list[tuple[int, int, bool, int]]  # source blocks, target blocks, lexical, count
    reached: int | None

    def used(self, source: range, target: range, lexical: bool | None = None) -> int:
        """How often the best derivations use a rule with so many blocks."""
        return sum(
            count
            for source_blocks, target_blocks, is_lexical, count in self.rules_used
            if source_blocks in source and target_blocks in target and lexical in (None, is_lexical)
        )


def measure(system: System, corpus: Path, folder: Path, threads: int) -> None:
    references = corpus / f"test.{system.target[-2:]}"
    bench = Bench(corpus / f"test.{system.source}", [references], threads=threads)
    found = bench.measure(folder, reach=system.is_forced)
    used = Counter(
        (*rule.shape, rule.kind is Kind.LEXICAL)
        for analysis in filter(None, found.analyses)
        for rule in analysis.constituents
        if rule.kind not in (Kind.GLUE, Kind.UNKNOWN)
    )
    figures = Figures(
        bleu=found.scores["BLEU"].value,
        ter=found.scores["TER"].value,
        rules=found.rule_count or 0,
        decode_seconds=found.decode_seconds,
        lm_queries_per_sentence=found.lm_queries / len(found.outputs),
        glue_per_sentence=found.usage.glue_per_sentence,
        mean_phrase_length=found.usage.mean_phrase_length,
        gapped_share=found.usage.gapped_share,
        rules_used=[(*kind, count) for kind, count in sorted(used.items())],
        reached=sum(found.reached) if found.reached else None,
    )
    write_lines(folder / _OUTPUT, found.outputs)
    write_lines(folder / _FIGURES, [json.dumps(asdict(figures))])


def is_measured(folder: Path) -> bool:
    figures = folder / _FIGURES
    return figures.exists() and figures.stat().st_mtime > (folder / "moses.ini").stat().st_mtime


def read_figures(folder: Path) -> Figures:
    return Figures(**json.loads((folder / _FIGURES).read_bytes()))


def bleu_by_sentence(folder: Path, references: Path) -> Score:
    scorer = Scorer([list(read_lines(references))], tokenised=True, ter=False)
    return scorer.score(list(read_lines(folder / _OUTPUT)))["BLEU"]
