"""A drop-in replacement for the Moses statistical machine translation tools.

The names here are the Python API (docs/python.md). Each is imported when it is first used, since
every tool imports this package as it starts.
"""

import importlib
from typing import TYPE_CHECKING

__version__ = "0.1.0"

_HOMES = {
    "InputError": "errors",
    "NbestEntry": "formats.nbest_entries",
    "Rule": "decoding.features.functions",
    "TableEntry": "training.table_entries",
    "TrainingSettings": "experiment.settings",
    "Translation": "experiment.translator",
    "Translator": "experiment.translator",
    "UserError": "errors",
    "Weights": "formats.weights",
    "read_nbest": "formats.nbest_entries",
    "read_table": "training.table_entries",
    "train": "experiment.translator",
}

if TYPE_CHECKING:
    from mosescompat.decoding.features.functions import Rule as Rule
    from mosescompat.errors import InputError as InputError
    from mosescompat.errors import UserError as UserError
    from mosescompat.experiment.settings import TrainingSettings as TrainingSettings
    from mosescompat.experiment.translator import Translation as Translation
    from mosescompat.experiment.translator import Translator as Translator
    from mosescompat.experiment.translator import train as train
    from mosescompat.formats.nbest_entries import NbestEntry as NbestEntry
    from mosescompat.formats.nbest_entries import read_nbest as read_nbest
    from mosescompat.formats.weights import Weights as Weights
    from mosescompat.training.table_entries import TableEntry as TableEntry
    from mosescompat.training.table_entries import read_table as read_table
else:
    __all__ = list(_HOMES)

    def __getattr__(name: str) -> object:
        if name not in _HOMES:
            raise AttributeError(f"module {__name__!r} has no attribute {name!r}")
        return getattr(importlib.import_module(f"{__name__}.{_HOMES[name]}"), name)

    def __dir__() -> list[str]:
        return [*globals(), *_HOMES]
