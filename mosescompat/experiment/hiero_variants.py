"""The grammars in Tables 2 to 4 of Siahbani and Sarkar (2014), which differ in their limits."""

from dataclasses import replace

from mosescompat.errors import UserError
from mosescompat.experiment.settings import TrainingSettings
from mosescompat.experiment.systems import System

_LIMITS = ("max_nonterminals", "max_span", "max_symbols_source")


def hiero_variant(system: System, settings: TrainingSettings) -> System:
    """`system` itself, if `settings` ask for no variant."""
    limits = {name: value for name in _LIMITS if (value := getattr(settings, name))}
    if not limits:
        return system
    if settings.system not in ("hiero", "gnf"):
        option = next(iter(limits)).replace("_", "-")
        raise UserError(f"--{option} is for hiero and gnf, not for {settings.system}")
    (grammar,) = system.grammars
    grammar = replace(grammar, extraction=replace(grammar.extraction, **limits))
    return replace(system, grammars=[grammar])
