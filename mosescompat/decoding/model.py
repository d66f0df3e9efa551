"""Loads a plan's files, and describes the result to the kernels (kernels/decoding/model.hh)."""

from dataclasses import dataclass

from mosescompat.decoding import values
from mosescompat.decoding.features.base import Feature
from mosescompat.decoding.features.counts import UnknownWordPenalty
from mosescompat.decoding.features.reordering import Distortion
from mosescompat.decoding.features.syntax import SoftMatching
from mosescompat.decoding.features.tables import DecodingStep, GenerationTable
from mosescompat.decoding.plan import Plan
from mosescompat.decoding.settings import SearchSettings
from mosescompat.formats.label_files import read_soft_matches, read_unknown_labels
from mosescompat.kernels._decoding import FeatureRecipe
from mosescompat.kernels._formats import RuleTable

# A worker keeps scored rules and language-model states from sentence to sentence, up to this much.
# A grammar's frequent source sides have far more rules than a phrase's, and cost more to redo.
_PHRASE_CACHE_BYTES = 4 << 20
_CHART_CACHE_BYTES = 32 << 20


@dataclass(frozen=True)
class TableUse:
    table: RuleTable
    name: str
    first_index: int
    input_factors: tuple[int, ...]
    output_factors: tuple[int, ...]
    limit: int  # of rules for one source side
    matches_source_labels: bool  # against the input's tree
    generates: bool


@dataclass(frozen=True)
class DecodingPath:
    steps: list[TableUse]
    max_span: int
    backoff: int


@dataclass(frozen=True)
class Model:
    """It holds no weights, so that tuning loads it once."""

    features: list[FeatureRecipe]
    paths: list[DecodingPath]
    search: SearchSettings
    factor_count: int
    factor_delimiter: str
    output_factors: tuple[int, ...]
    unknown_word_index: int | None
    distortion_index: int | None  # cube pruning orders hypotheses with this weight
    default_label: str
    default_label_everywhere: bool  # else only on spans that the input's tree does not label
    unknown_labels: list[tuple[str, float]]  # with log probabilities
    soft_matches: list[tuple[str, str]]  # a child's label, and that of a slot that it may fill
    cache_bytes: int


def load_model(plan: Plan) -> Model:
    def index_of(feature: Feature | None) -> int | None:
        return plan.indices[feature.name] if feature else None

    steps = {step.name: step for path in plan.paths for step in path.steps}
    uses = {name: _use(step, plan.indices[name]) for name, step in steps.items()}
    recipes = (feature.load(plan.indices[name]) for name, feature in plan.features.items())
    unknown_labels = [(plan.default_label, 0.0)]
    if plan.unknown_labels_file:
        unknown_labels = read_unknown_labels(plan.unknown_labels_file) or unknown_labels
    return Model(
        features=[recipe for recipe in recipes if recipe],
        paths=[
            DecodingPath([uses[step.name] for step in path.steps], path.max_span, path.backoff)
            for path in plan.paths
        ],
        search=plan.search,
        factor_count=plan.factor_count,
        factor_delimiter=plan.input.factor_delimiter,
        output_factors=plan.output_factors,
        unknown_word_index=index_of(plan.first(UnknownWordPenalty)),
        distortion_index=index_of(plan.first(Distortion)),
        default_label=plan.default_label,
        default_label_everywhere=plan.default_label_everywhere,
        unknown_labels=[(label, values.floored_log(p)) for label, p in unknown_labels],
        soft_matches=[
            pair for feature in plan.all(SoftMatching) for pair in read_soft_matches(feature.path)
        ],
        cache_bytes=_CHART_CACHE_BYTES if plan.search.is_bottom_up else _PHRASE_CACHE_BYTES,
    )


def _use(step: DecodingStep, first_index: int) -> TableUse:
    return TableUse(
        step.open(),
        step.name,
        first_index,
        step.input_factors,
        step.output_factors,
        step.limit,
        step.matches_source_labels,
        generates=isinstance(step, GenerationTable),
    )
