"""The kinds of system that can be trained: the tables of each, its features and its search."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass

from mosescompat.experiment.grammars import Grammar
from mosescompat.experiment.model import Feature, Model
from mosescompat.training.extraction.settings import GhkmSettings, HieroSettings, PhraseSettings
from mosescompat.training.scoring.consolidate import ConsolidateSettings
from mosescompat.training.scoring.score import ScoreSettings
from mosescompat.training.tables import TableSettings


@dataclass(frozen=True)
class System:
    """File names are relative to the system's folder."""

    grammars: Sequence[Grammar]
    features: Sequence[Feature]
    """Besides those that `model` gives every system."""
    search: Mapping[str, Sequence[str]]
    """The other sections of moses.ini."""

    def model(self, language_model: str) -> Model:
        """With the weights that tuning starts from."""
        features = [
            Feature("UnknownWordPenalty", "UnknownWordPenalty0", (1,)),
            Feature("WordPenalty", "WordPenalty0", (-0.6,)),
            Feature("PhrasePenalty", "PhrasePenalty0", (0.2,)),
            *self.features,
            Feature("KENLM", "LM0", (0.5,), f"factor=0 path={language_model}"),
        ]
        return Model(features, self.search)


_PHRASES, _REORDERING = "phrase-table.gz", "reordering-table.gz"
_RULES, _GLUE, _UNKNOWN_LABELS = "rule-table.gz", "glue-grammar", "unknown-word-labels"

_PHRASE_SCORES = TableSettings(ScoreSettings(smoothing="good-turing"))
_RULE_SCORES = TableSettings(
    ScoreSettings(hierarchical=True, smoothing="good-turing"),
    ConsolidateSettings(min_direct_probability=0.0001),
)

_TABLE = "PhraseDictionaryMemory"
_MSD = "type=wbe-msd-bidirectional-fe-allff"
_PHRASE_FEATURES = (
    Feature(_TABLE, "TranslationModel0", (0.2,) * 4, table=_PHRASES),
    Feature("LexicalReordering", "LexicalReordering0", (0.3,) * 6, _MSD, table=_REORDERING),
    Feature("Distortion", "Distortion0", (0.3,)),
)
_CHART_FEATURES = (
    Feature(_TABLE, "TranslationModel0", (0.2,) * 4, table=_RULES),
    Feature(_TABLE, "TranslationModel1", (-0.3,), "tuneable=true", table=_GLUE),
)

_PHRASE_SEARCH = {
    "mapping": ["0 T 0"],
    "search-algorithm": ["1"],
    "cube-pruning-pop-limit": ["1000"],
    "stack": ["1000"],
    "distortion-limit": ["6"],
}
_CHART_SEARCH = {
    "mapping": ["0 T 0", "1 T 1"],
    "search-algorithm": ["3"],
    "cube-pruning-pop-limit": ["1000"],
    "non-terminals": ["X"],
    "max-chart-span": ["20", "1000"],
}

SYSTEMS = {
    "phrase": System(
        [
            Grammar(
                PhraseSettings(word_orientation="msd"),
                _PHRASE_SCORES,
                _PHRASES,
                reordering=_REORDERING,
            )
        ],
        _PHRASE_FEATURES,
        _PHRASE_SEARCH,
    ),
    "hiero": System(
        [Grammar(HieroSettings(), _RULE_SCORES, _RULES, glue=_GLUE)],
        _CHART_FEATURES,
        _CHART_SEARCH,
    ),
    "string-to-tree": System(
        [Grammar(GhkmSettings(), _RULE_SCORES, _RULES, glue=_GLUE, unknown_labels=_UNKNOWN_LABELS)],
        _CHART_FEATURES,
        _CHART_SEARCH | {"unknown-lhs": [_UNKNOWN_LABELS]},
    ),
}
