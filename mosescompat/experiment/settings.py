"""What a user chooses about a training run. Light to import: `--help` shows these defaults."""

from collections.abc import Sequence
from dataclasses import dataclass
from pathlib import Path
from typing import Literal

SYSTEM_NAMES = (
    "phrase",
    "hiero",
    "string-to-tree",
    "tree-to-string",
    "string-to-string",
    "tree-to-tree",
    "mbot",
    "discontinuous",
    "slcfrs",
    "gnf",
)

Optimizer = Literal["mert", "mira", "pro"]


@dataclass(frozen=True)
class TrainingData:
    """Text with one line for each sentence, or trees."""

    source: Path
    target: Path
    alignment: Path | None = None
    """With it, the sentences are taken as they are: tokenised, and in the case that is wanted."""
    dev: tuple[Path, ...] = ()
    """The sentences to tune on, then their references. Without them, nothing is tuned."""
    language_model: Path | None = None
    """Used in place of one estimated from `target`."""


@dataclass(frozen=True)
class TrainingSettings:
    system: str
    fill_up: bool = False
    input_tree: Literal["none", "constraints", "features"] | None = None
    min_rule_count: int | None = None
    """For GHKM rules with non-terminals."""
    rule_limits: Sequence[int] | None = None
    """The nodes, size and depth of a composed GHKM rule."""
    reordering: Literal["msd", "none"] | None = None
    gaps: Literal["source", "target", "both"] | None = None
    min_gapped_count: int | None = None
    fan_out: Literal["1,1", "1,2", "2,1", "2,2"] | None = None
    gap_degree: Literal["none", "source", "target", "both"] | None = None
    max_nonterminals: int | None = None
    max_span: int | None = None
    max_symbols_source: int | None = None
    text: Literal["raw", "tokenised"] | None = None
    """None to judge each file by its punctuation."""
    source_language: str | None = None
    target_language: str | None = None
    max_sentence_length: int = 80
    lm_order: int = 4
    optimizer: Optimizer | None = None
    """None for the system's own."""
    iterations: int = 8
    n_best: int = 100
    seed: int = 1
    memory: int = 1 << 30
    """Bytes for counting and sorting."""
    threads: int | None = None
    scheduler: str | None = None
    """The address of a Dask scheduler, whose workers then extract, count and decode."""
