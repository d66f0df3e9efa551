"""Features of the labels in a bottom-up derivation."""

from mosescompat.decoding import values
from mosescompat.decoding.features.base import Arguments, Feature, Searches
from mosescompat.kernels import _decoding


class SoftMatching(Feature):
    """Lets the file's pairs of labels match, and counts each `child->slot`."""

    searches = Searches.BOTTOM_UP
    size = 0

    def configure(self, arguments: Arguments) -> None:
        self.path = arguments.file("path")
        self.scores_identical = arguments.get("score-identical", values.boolean, True)

    def load(self, index: int) -> _decoding.FeatureRecipe:
        return _decoding.soft_matching(self.name, self.scores_identical)
