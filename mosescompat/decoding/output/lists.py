"""N-best lists and -show-weights: the two outputs that tuning reads."""

from collections.abc import Iterator, Sequence
from itertools import compress

from mosescompat.decoding.output.settings import ListSettings
from mosescompat.decoding.output.surface import Surface, phrase_pairs
from mosescompat.decoding.plan import Plan
from mosescompat.decoding.sentence import Sentence, Span
from mosescompat.decoding.translation import Translation
from mosescompat.formats.weights import Weights


def format_weights_report(plan: Plan) -> Iterator[str]:
    """The lines of -show-weights, from which mert-moses.pl learns what it may tune."""
    for feature in plan.reporting_order:
        if not feature.tuneable:
            yield f"{feature.name} UNTUNEABLE"
            continue
        pairs = zip(plan.weights.dense[feature.name], feature.tuneable_components, strict=True)
        weights = (f"{weight:.6f}" if tuned else "UNTUNEABLECOMPONENT" for weight, tuned in pairs)
        yield " ".join([f"{feature.name}=", *weights])


class ListFormat:
    """The lines of an n-best list: see formats/nbest.md."""

    def __init__(self, surface: Surface, settings: ListSettings, with_input_path: bool) -> None:
        self._surface = surface
        self._settings = settings
        self._with_input_path = with_input_path
        # Moses's chart decoder writes one more space there than its phrase-based one.
        self._before_features = " ||| " if surface.plan.search.is_bottom_up else " |||"

    def lines(self, sentence: Sentence, translations: Sequence[Translation]) -> Iterator[str]:
        surface, settings = self._surface, self._settings
        for translation in translations:
            words = surface.words(sentence, translation, settings.all_factors)
            values = format_feature_values(
                surface.plan, translation.features, settings.feature_names
            )
            line = (
                f"{sentence.number} ||| {words}{self._before_features}"
                f"{values} ||| {translation.score:g}"
            )
            if derivation := translation.derivation:
                if settings.segmentation:
                    pairs = phrase_pairs(derivation)
                    line += " |||" + "".join(f" {_range(p.span)}={_range(to)}" for p, to in pairs)
                if settings.alignment:
                    line += f" ||| {surface.alignment(derivation)}"
                if self._with_input_path:
                    line += f" ||| {surface.input_path(derivation)}"
            yield line


def reported_values(
    plan: Plan, values: Weights
) -> Iterator[tuple[str, list[float], list[tuple[str, float]]]]:
    """For each tuneable feature: its name, its tuneable dense values, and its sparse ones."""
    for feature in plan.reporting_order:
        if feature.tuneable:
            dense = compress(values.dense[feature.name], feature.tuneable_components)
            own = [item for item in values.sparse.items() if item[0].startswith(f"{feature.name}_")]
            yield feature.name, list(dense), sorted(own)


def format_feature_values(plan: Plan, values: Weights, with_names: bool) -> str:
    """The third field of an n-best line. Sparse values always have their names."""
    pieces = []
    for feature, dense, sparse in reported_values(plan, values):
        if with_names and dense:
            pieces.append(f" {feature}=")
        pieces += [f" {value:g}" for value in dense]
        pieces += [f" {name}= {value:g}" for name, value in sparse]
    return "".join(pieces)


def _range(span: Span) -> str:
    start, end = span
    return f"{start}-{end - 1}" if end - start > 1 else str(start)
