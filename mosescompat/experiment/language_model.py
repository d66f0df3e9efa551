"""The step that gives a system its language model."""

import shutil
from dataclasses import replace
from pathlib import Path

from mosescompat.experiment.inputs import plain_chunks
from mosescompat.experiment.settings import TrainingData, TrainingSettings
from mosescompat.experiment.steps import Step
from mosescompat.formats.reading import open_input
from mosescompat.formats.writing import open_output
from mosescompat.lm.discounts import USUAL_FALLBACK
from mosescompat.lm.estimation import EstimationSettings, estimate_language_model
from mosescompat.lm.loading import load_language_model

_NAME = "language model"


def language_model_step(data: TrainingData, settings: TrainingSettings, folder: Path) -> Step:
    """Its one output is the model."""
    if data.language_model:
        return _copying_step(data.language_model, folder / "given.lm")

    arpa = folder / "lm.arpa.gz"
    model = EstimationSettings(
        settings.lm_order, discount_fallback=USUAL_FALLBACK, skip_symbols=True
    )

    def estimate(scratch: Path) -> None:
        text = scratch / "text"
        with open_output(text) as file:
            file.writelines(chunk.data for chunk in plain_chunks(data.target))
        own = replace(
            model, memory=settings.memory, temporary_folder=scratch, threads=settings.threads
        )
        estimate_language_model(text, arpa, own)

    return Step(_NAME, estimate, [data.target], [arpa], model)


def _copying_step(given: Path, copy: Path) -> Step:
    """A copy, and not a link, so that the folder can move to another machine."""

    def check_and_copy(_: Path) -> None:
        load_language_model(given)
        with open_input(given) as source, open_output(copy) as destination:
            shutil.copyfileobj(source, destination)

    return Step(_NAME, check_and_copy, [given], [copy])
