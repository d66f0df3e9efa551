"""Features of the labels in a bottom-up derivation."""

from mosescompat.decoding import values
from mosescompat.decoding.features.base import CHART_SEARCH, Arguments, Feature
from mosescompat.kernels import _decoding


class SoftMatching(Feature):
    """Lets the file's pairs of labels match, and counts each `child->slot`."""

    searches = CHART_SEARCH
    size = 0

    def configure(self, arguments: Arguments) -> None:
        self.path = arguments.file("path")
        self.scores_identical = arguments.get("score-identical", values.boolean, True)

    def load(self, index: int) -> _decoding.FeatureRecipe:
        return _decoding.soft_matching(self.name, self.scores_identical)


class TreeInputMatch(Feature):
    """Counts the rules whose target label the input's tree has on their span, and the others."""

    searches = CHART_SEARCH
    size = 2

    def configure(self, arguments: Arguments) -> None:
        self.default_label = arguments.configuration.value("non-terminals", str, "X")

    def load(self, index: int) -> _decoding.FeatureRecipe:
        return _decoding.tree_match(index, self.default_label)
