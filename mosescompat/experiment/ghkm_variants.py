"""The variants of the GHKM systems in Table 1 of Huck, Hoang and Koehn (2014).

Fill-up leaves the syntactic table as it is, and the use of input trees changes no table at all, so
one variant's folder saves another most of its training.
"""

from dataclasses import replace

from mosescompat.errors import UserError
from mosescompat.experiment.grammars import FillUp, Grammar
from mosescompat.experiment.model import TREE_INPUT, Feature
from mosescompat.experiment.settings import TrainingSettings
from mosescompat.experiment.systems import System
from mosescompat.training.extraction.settings import GhkmSettings, PhraseSettings
from mosescompat.training.scoring.score import ScoreSettings
from mosescompat.training.tables import TableSettings

_PHRASES = Grammar(
    PhraseSettings(max_length=5),
    TableSettings(ScoreSettings(smoothing="good-turing")),
    "phrase-table.gz",
)
_FILLED_TABLE = "filled-rule-table.gz"
_ORIGIN_WEIGHT = -0.1
_TREE_MATCHES = Feature("SourceGHKMTreeInputMatchFeature", "TreeMatch0", (0.1, -0.1))


def ghkm_variant(system: System, settings: TrainingSettings) -> System:
    """`system` itself, if `settings` ask for no variant."""
    grammar = system.grammars[0]
    rules = grammar.extraction
    if settings.input_tree and not (isinstance(rules, GhkmSettings) and rules.tree_to_string):
        raise UserError(f"--input-tree is for tree-to-string, not for {settings.system}")
    if not isinstance(rules, GhkmSettings):
        if settings.fill_up or settings.min_rule_count or settings.rule_limits:
            raise UserError(
                "--fill-up, --min-rule-count and --rule-limits are for string-to-tree, "
                f"tree-to-string and string-to-string, not for {settings.system}"
            )
        return system

    if settings.rule_limits:
        nodes, size, depth = settings.rule_limits
        rules = replace(rules, max_nodes=nodes, max_size=size, max_depth=depth)
    score = grammar.scoring.score
    if settings.min_rule_count:
        score = replace(score, min_count_hierarchical=settings.min_rule_count)
    grammar = replace(grammar, extraction=rules, scoring=replace(grammar.scoring, score=score))
    system = replace(system, grammars=[grammar])
    return _with_input_trees(
        _filled_up(system) if settings.fill_up else system, settings.input_tree
    )


def _with_input_trees(system: System, use: str | None) -> System:
    table, *others = system.features
    match use:
        case "constraints":
            table = replace(table, options=f"{table.options} match-source-labels=1")
        case "features":
            others.append(_TREE_MATCHES)
        case _:
            return system
    return replace(system, features=[table, *others], search={**system.search, **TREE_INPUT})


def _filled_up(system: System) -> System:
    (rules,) = system.grammars
    table, *others = system.features
    table = replace(table, table=_FILLED_TABLE, weights=(*table.weights, _ORIGIN_WEIGHT))
    return replace(
        system,
        grammars=[rules, _PHRASES],
        features=[table, *others],
        fill_up=FillUp(rules.table, _PHRASES.table, _FILLED_TABLE),
    )
