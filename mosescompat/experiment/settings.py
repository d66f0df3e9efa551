"""What a user chooses about a training run. Light to import: `--help` shows these defaults."""

from dataclasses import dataclass
from pathlib import Path
from typing import Literal

SYSTEM_NAMES = ("phrase", "hiero", "string-to-tree")


@dataclass(frozen=True)
class TrainingData:
    """Tokenised text, or Moses XML trees, with one line for each sentence."""

    source: Path
    target: Path
    alignment: Path
    dev: tuple[Path, ...] = ()
    """The sentences to tune on, then their references. Without them, nothing is tuned."""
    language_model: Path | None = None
    """Used in place of one estimated from `target`."""


@dataclass(frozen=True)
class TrainingSettings:
    system: str
    lm_order: int = 4
    optimizer: Literal["mert", "mira", "pro"] = "mert"
    iterations: int = 8
    n_best: int = 100
    seed: int = 1
    memory: int = 1 << 30
    """Bytes for sorting."""
    threads: int | None = None
