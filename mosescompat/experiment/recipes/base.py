"""What a model adds to a system that is being planned."""

from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from pathlib import Path
from typing import Protocol

from mosescompat.experiment.settings import TrainingSettings
from mosescompat.experiment.steps import Step
from mosescompat.experiment.systems import System
from mosescompat.formats.corpus import Corpus
from mosescompat.formats.writing import open_output
from mosescompat.lm.discounts import USUAL_FALLBACK
from mosescompat.lm.estimation import EstimationSettings, estimate_language_model


@dataclass(frozen=True)
class Draft:
    """A system, and what its training is to do besides the tables and the language model."""

    system: System
    settings: TrainingSettings
    folder: Path
    corpus: Corpus
    """Words and their links."""
    table_corpus: Corpus
    """The same, with any factors that the rules are to have."""
    before_tables: Sequence[Step] = ()
    after_tables: Sequence[Step] = ()

    def estimate(self, text: Iterable[bytes], order: int, arpa: Path, scratch: Path) -> None:
        """An n-gram model of any tokens. Those from a small set often need the fall-back."""
        with open_output(scratch / "tokens") as file:
            file.writelines(text)
        model = EstimationSettings(
            order,
            discount_fallback=USUAL_FALLBACK,
            skip_symbols=True,
            memory=self.settings.memory,
            temporary_folder=scratch,
            threads=self.settings.threads,
        )
        estimate_language_model(scratch / "tokens", arpa, model)


class AddedModel(Protocol):
    """Brings its training steps, its feature lines and its starting weights.

    Its `repr` serves as the settings of its steps, so it is a frozen dataclass.
    """

    def suits(self, draft: Draft) -> bool:
        """A recipe leaves it out of the other systems."""

    def add_to(self, draft: Draft) -> Draft: ...
