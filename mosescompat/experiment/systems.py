"""The kinds of system that can be trained: the tables of each, its features and its search."""

from collections.abc import Mapping, Sequence
from dataclasses import asdict, dataclass, replace

from mosescompat.experiment.grammars import FillUp, Grammar
from mosescompat.experiment.model import TREE_INPUT, Feature, Model
from mosescompat.experiment.settings import Optimizer
from mosescompat.training.extraction.gap_settings import DiscontinuousSettings, SlcfrsSettings
from mosescompat.training.extraction.settings import (
    GhkmSettings,
    GnfSettings,
    HieroSettings,
    MbotSettings,
    PhraseSettings,
)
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
    fill_up: FillUp | None = None
    optimizer: Optimizer = "mert"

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

# Section 4 of Siahbani and Sarkar (2014). The search makes its own glue rules.
_GNF_FEATURES = (
    _CHART_FEATURES[0],
    Feature("GluePenalty", "GluePenalty0", (-0.3,)),
    Feature("RuleDistortion", "RuleDistortion0", (0.1, 0.3)),
)
_GNF_SEARCH = {
    "mapping": ["0 T 0"],
    "search-algorithm": ["10"],
    "cube-pruning-pop-limit": ["500"],
}

# Section 5.1 of Huck, Hoang and Koehn (2014).
_GHKM_RULES = GhkmSettings(max_nodes=20, max_size=5, max_depth=5, pcfg=True)
_GHKM_SCORES = TableSettings(
    ScoreSettings(hierarchical=True, smoothing="good-turing", min_count_hierarchical=2, pcfg=True),
    ConsolidateSettings(low_count=True),
)
_GHKM_WEIGHTS = (0.2, 0.2, 0.2, 0.2, 0.05, 0.2)  # the last two for PCFG and rareness


def _ghkm_system(rules: GhkmSettings) -> System:
    table, glue = _CHART_FEATURES
    return System(
        [Grammar(rules, _GHKM_SCORES, _RULES, glue=_GLUE, unknown_labels=_UNKNOWN_LABELS)],
        [replace(table, weights=_GHKM_WEIGHTS, options="table-limit=100"), glue],
        _CHART_SEARCH
        | {
            "max-chart-span": ["25", "1000"],
            "rule-limit": ["100"],
            "unknown-lhs": [_UNKNOWN_LABELS],
        },
        optimizer="mira",
    )


# With trees on both sides few spans are constituents, so Hiero's limits can go.
_TREE_TO_TREE_RULES = HieroSettings(
    source_syntax=True,
    target_syntax=True,
    max_span=999,
    min_hole_source=1,
    min_words=0,
    max_nonterminals=3,
    adjacent_source_nonterminals=True,
)
# Section 3 of Braune et al. (2013). Unpaired, each side is counted by its own labels alone.
_MBOT_RULES = MbotSettings(**asdict(replace(_TREE_TO_TREE_RULES, unpaired=True)))
_MBOT_SCORES = TableSettings(
    ScoreSettings(hierarchical=True, unpaired=True), ConsolidateSettings(rare_factor=0.01)
)


def _tree_to_tree_system(rules: HieroSettings, scores: TableSettings, *extra: Feature) -> System:
    table, glue = _CHART_FEATURES
    return System(
        [Grammar(rules, scores, _RULES, glue=_GLUE, unknown_labels=_UNKNOWN_LABELS)],
        [replace(table, options="match-source-labels=1"), glue, *extra],
        _CHART_SEARCH
        | TREE_INPUT
        | {"max-chart-span": ["0", "0"], "unknown-lhs": [_UNKNOWN_LABELS]},
    )


# Pairs with gaps far outnumber the others, and most are seen once, so they have lower limits.
_GAPPED_PHRASES = DiscontinuousSettings(
    word_orientation="msd", max_gapped_length=5, tight_gapped=True
)
_GAPPED_PHRASE_SCORES = TableSettings(replace(_PHRASE_SCORES.score, min_count_gapped=2))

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
    "string-to-tree": _ghkm_system(_GHKM_RULES),
    "tree-to-string": _ghkm_system(replace(_GHKM_RULES, tree_to_string=True, flat=True)),
    "string-to-string": _ghkm_system(replace(_GHKM_RULES, strip_labels=True)),
    "tree-to-tree": _tree_to_tree_system(_TREE_TO_TREE_RULES, _RULE_SCORES),
    "mbot": _tree_to_tree_system(
        _MBOT_RULES, _MBOT_SCORES, Feature("GapPenalty", "GapPenalty0", (0.1,))
    ),
    # gap_variants.py adds the features of these two, which depend on the sides that have gaps.
    "discontinuous": System(
        [Grammar(_GAPPED_PHRASES, _GAPPED_PHRASE_SCORES, _PHRASES, reordering=_REORDERING)],
        _PHRASE_FEATURES,
        _PHRASE_SEARCH,
    ),
    "slcfrs": System(
        [Grammar(SlcfrsSettings(), _RULE_SCORES, _RULES, glue=_GLUE)],
        _CHART_FEATURES,
        _CHART_SEARCH | {"cube-pruning-pop-limit": ["400"], "max-chart-span": ["0", "0"]},
    ),
    "gnf": System([Grammar(GnfSettings(), _RULE_SCORES, _RULES)], _GNF_FEATURES, _GNF_SEARCH),
}
