"""The variants in Table 2 of Galley and Manning (2010), and in Table 1 of Kaeshammer (2015)."""

from dataclasses import replace

from mosescompat.errors import UserError
from mosescompat.experiment.model import Feature
from mosescompat.experiment.settings import TrainingSettings
from mosescompat.experiment.systems import System
from mosescompat.training.extraction.gap_settings import DiscontinuousSettings, SlcfrsSettings

_SYSTEMS_WITH_OPTION = {
    "reordering": ("phrase", "discontinuous"),
    "gaps": ("discontinuous",),
    "min_gapped_count": ("discontinuous",),
    "fan_out": ("slcfrs",),
    "gap_degree": ("slcfrs",),
}

_SIDES = {"none": [], "source": ["source"], "target": ["target"], "both": ["source", "target"]}
_SIDES_WITH_GAPS = {"1,1": "none", "2,1": "source", "1,2": "target", "2,2": "both"}

# For each side, a feature that would be 0 without gaps there.
_GAP_LENGTHS = {
    "source": Feature("InnerDistortion", "InnerDistortion0", (0.1,)),
    "target": Feature("TargetGapLength", "TargetGapLength0", (0.1,)),
}
_GAP_DEGREES = {
    "source": Feature("SourceGapDegree", "SourceGapDegree0", (-0.1,)),
    "target": Feature("TargetGapDegree", "TargetGapDegree0", (-0.1,)),
}
_CROSSINGS = Feature("CrossingCount", "CrossingCount0", (0.3,))


def gap_variant(system: System, settings: TrainingSettings) -> System:
    """`system` itself, if it has no gaps and `settings` ask for no variant."""
    for option, names in _SYSTEMS_WITH_OPTION.items():
        if getattr(settings, option) and settings.system not in names:
            raise UserError(
                f"--{option.replace('_', '-')} is for {' and '.join(names)}, "
                f"not for {settings.system}"
            )
    if settings.system == "discontinuous":
        sides = _SIDES[settings.gaps or "both"]
        system = _with_gaps(system, sides, [*(_GAP_LENGTHS[side] for side in sides), _CROSSINGS])
    if settings.system == "slcfrs":
        sides = _SIDES[_SIDES_WITH_GAPS[settings.fan_out or "2,2"]]
        system = _with_gaps(system, sides, _gap_degrees(sides, settings))
    if settings.min_gapped_count:
        system = _with_min_count(system, settings.min_gapped_count)
    return _without_reordering(system) if settings.reordering == "none" else system


def _gap_degrees(gapped: list[str], settings: TrainingSettings) -> list[Feature]:
    sides = _SIDES[settings.gap_degree] if settings.gap_degree else gapped
    for side in sides:
        if side not in gapped:
            raise UserError(f"--fan-out {settings.fan_out} has no {side} gaps for --gap-degree")
    return [_GAP_DEGREES[side] for side in sides]


def _with_gaps(system: System, sides: list[str], features: list[Feature]) -> System:
    (grammar,) = system.grammars
    rules = grammar.extraction
    assert isinstance(rules, DiscontinuousSettings | SlcfrsSettings)
    if "source" not in sides:
        rules = replace(rules, max_source_blocks=1)
    if "target" not in sides:
        rules = replace(rules, max_target_blocks=1)
    grammars = [replace(grammar, extraction=rules)]
    return replace(system, grammars=grammars, features=[*system.features, *features])


def _with_min_count(system: System, count: int) -> System:
    (grammar,) = system.grammars
    scoring = replace(grammar.scoring, score=replace(grammar.scoring.score, min_count_gapped=count))
    return replace(system, grammars=[replace(grammar, scoring=scoring)])


def _without_reordering(system: System) -> System:
    (grammar,) = system.grammars
    features = [each for each in system.features if each.table != grammar.reordering]
    return replace(system, grammars=[replace(grammar, reordering=None)], features=features)
