"""Features that a program writes as Python functions. No moses.ini can name them."""

import math
from collections.abc import Callable
from numbers import Real
from typing import TYPE_CHECKING, NamedTuple

from mosescompat.decoding.configuration import Configuration
from mosescompat.decoding.features.base import Arguments, Feature
from mosescompat.decoding.settings import SearchSettings
from mosescompat.decoding.translation import Side
from mosescompat.formats.ini import Entry, FeatureLine
from mosescompat.kernels import _decoding

if TYPE_CHECKING:
    from mosescompat.kernels._decoding import RawSide


class Rule(NamedTuple):
    source: Side
    target: Side
    links: tuple[tuple[int, int], ...]  # among the symbols of the two sides


RuleFunction = Callable[[Rule], float]


class FunctionFeature(Feature):
    """One score for each rule. The kernel remembers it, so it must depend on the rule alone."""

    def __init__(
        self,
        name: str,
        function: RuleFunction,
        configuration: Configuration,
        search: SearchSettings,
    ) -> None:
        line = FeatureLine(name, {}, Entry(name, f"the feature {name}"))
        super().__init__(name, Arguments(line, configuration), search)
        self._function = function

    def load(self, index: int) -> _decoding.FeatureRecipe:
        return _decoding.python_feature(index, self._score)

    def _score(
        self, source: "RawSide", target: "RawSide", links: tuple[tuple[int, int], ...]
    ) -> float:
        value = self._function(Rule(Side.of(source), Side.of(target), links))
        if not (isinstance(value, Real) and math.isfinite(value)):
            raise self.error(f"its function must return a finite number, not {value!r}")
        return float(value)
