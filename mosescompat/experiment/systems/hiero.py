"""Hiero, and the GNF grammars in Tables 2 to 4 of Siahbani and Sarkar (2014)."""

from mosescompat.experiment.grammars import Grammar
from mosescompat.experiment.model import Feature
from mosescompat.experiment.settings import TrainingSettings
from mosescompat.experiment.systems.base import (
    CHART_SEARCH,
    GLUE,
    GLUE_TABLE,
    MIN_RULE_COUNT,
    RULE_SCORES,
    RULE_TABLE,
    RULES,
    Family,
    Option,
    System,
    with_min_rule_count,
)
from mosescompat.training.extraction.settings import GnfSettings, HieroSettings

_HIERO = System(
    [Grammar(HieroSettings(), RULE_SCORES, RULES, glue=GLUE)],
    [RULE_TABLE, GLUE_TABLE],
    CHART_SEARCH,
)

# Section 4 of the paper. The search makes its own glue rules.
_GNF = System(
    [Grammar(GnfSettings(), RULE_SCORES, RULES)],
    [
        RULE_TABLE,
        Feature("GluePenalty", "GluePenalty0", (-0.3,)),
        Feature("RuleDistortion", "RuleDistortion0", (0.1, 0.3)),
    ],
    {"mapping": ["0 T 0"], "search-algorithm": ["10"], "cube-pruning-pop-limit": ["500"]},
)

_LIMITS = [
    Option("max_nonterminals", "most non-terminals in a rule (default: hiero 2, gnf 4)"),
    Option("max_span", "longest phrase that rules are cut from (default: hiero 10, gnf any)"),
    Option("max_symbols_source", "longest source side of a rule (default: hiero 5, gnf 10)"),
]


def _vary(system: System, settings: TrainingSettings) -> System:
    limits = {each.name: value for each in _LIMITS if (value := getattr(settings, each.name))}
    return with_min_rule_count(system.extracting(**limits), settings)


FAMILY = Family(
    {"hiero": _HIERO.guided(200), "gnf": _GNF.guided(200)}, [*_LIMITS, MIN_RULE_COUNT], _vary
)
