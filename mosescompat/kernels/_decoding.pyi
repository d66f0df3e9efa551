"""The searches. An `object` here is a dataclass of `mosescompat.decoding`, read by member name."""

from collections.abc import Callable, Sequence
from typing import TypeAlias

from mosescompat.kernels._lm import NgramModel

_Pairs: TypeAlias = tuple[tuple[int, int], ...]
_CountedWords: TypeAlias = tuple[int, Sequence[str] | None]  # a factor, and a word list

# Dense values by index, and sparse ones by name. A name may repeat.
RawFeatures: TypeAlias = tuple[tuple[float, ...], tuple[tuple[str, float], ...]]
# These follow the members of the classes in mosescompat.decoding.translation.
RawSide: TypeAlias = tuple[
    tuple[tuple[int | None, tuple[str, ...]], ...], tuple[str, ...], tuple[int, ...]
]
RawApplication: TypeAlias = tuple[
    RawSide, RawSide, _Pairs, bool, RawFeatures, float,
    _Pairs, _Pairs, _Pairs, int, tuple[int, ...], int, RawFeatures, float,
]  # fmt: skip
RawTranslation: TypeAlias = tuple[
    str, float, RawFeatures, tuple[tuple[RawApplication, ...], _Pairs] | None
]

class FeatureRecipe: ...

class Model:
    def __init__(
        self, model: object, dense: Sequence[float], sparse: dict[str, float], /
    ) -> None: ...

class Worker:
    """One thread's decoder. After an exception it must be thrown away."""

    def __init__(self, model: Model, /) -> None: ...
    def translate(
        self,
        sentence: object,
        size: int,
        distinct: bool,
        most_derivations: int,
        with_derivations: bool,
        with_search_graph: bool,
        /,
    ) -> tuple[tuple[RawTranslation, ...], tuple[RawApplication, ...], int]:
        """The translations, the search graph, and the number of language-model queries."""

def word_penalty(index: int, /) -> FeatureRecipe: ...
def phrase_penalty(index: int, /) -> FeatureRecipe: ...
def source_gap_degree(index: int, /) -> FeatureRecipe: ...
def target_gap_degree(index: int, /) -> FeatureRecipe: ...
def gap_penalty(index: int, /) -> FeatureRecipe: ...
def target_gap_length(index: int, /) -> FeatureRecipe: ...
def crossing_count(index: int, /) -> FeatureRecipe: ...
def tree_match(index: int, default_label: str, /) -> FeatureRecipe: ...
def language_model(
    index: int, model: NgramModel, order: int, factor: int, counts_unknown: bool, /
) -> FeatureRecipe: ...
def operation_sequence(
    index: int, model: NgramModel, input_factor: int, output_factor: int, counts: bool, /
) -> FeatureRecipe: ...
def distortion(index: int, early: bool, /) -> FeatureRecipe: ...
def lexical_reordering(index: int, model: object, /) -> FeatureRecipe: ...
def phrase_length(name: str, /) -> FeatureRecipe: ...
def source_word_deletion(name: str, source: _CountedWords, /) -> FeatureRecipe: ...
def target_word_insertion(name: str, target: _CountedWords, /) -> FeatureRecipe: ...
def word_translation(
    name: str, source: _CountedWords, target: _CountedWords, /
) -> FeatureRecipe: ...
def soft_matching(name: str, scores_identical: bool, /) -> FeatureRecipe: ...
def forced_decoding(
    index: int, factors: Sequence[int], negates: bool, soft: bool, /
) -> FeatureRecipe: ...
def python_feature(
    index: int, function: Callable[[RawSide, RawSide, _Pairs], float], /
) -> FeatureRecipe: ...
