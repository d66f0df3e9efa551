"""A name that programs may import. The variants are in `systems/`."""

from mosescompat.experiment.settings import TrainingSettings
from mosescompat.experiment.systems import System, hiero, varied


def hiero_variant(system: System, settings: TrainingSettings) -> System:
    return varied(system, settings, [hiero.FAMILY])
