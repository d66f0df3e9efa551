"""Features that count words, rules and lattice arcs."""

from mosescompat.decoding import values
from mosescompat.decoding.features.base import PHRASE_SEARCHES, Arguments, Feature
from mosescompat.kernels import _decoding


class WordPenalty(Feature):
    """Minus one for each target word."""

    def load(self, index: int) -> _decoding.FeatureRecipe:
        return _decoding.word_penalty(index)


class PhrasePenalty(Feature):
    """One for each rule."""

    def load(self, index: int) -> _decoding.FeatureRecipe:
        return _decoding.phrase_penalty(index)


class UnknownWordPenalty(Feature):
    """-100 for each unknown word, or the log probability of its label."""

    tuned_by_default = False


class InputFeature(Feature):
    """The log probabilities of a lattice's arcs, and minus one for each real word."""

    searches = PHRASE_SEARCHES

    def configure(self, arguments: Arguments) -> None:
        self.counts_words = arguments.get("real-word-count", values.boolean, False)
        declared = arguments.get("num-features", values.count, 1 + self.counts_words)
        self.arc_scores = arguments.get(
            "num-input-features", values.count, max(declared - self.counts_words, 0)
        )
        self.size = self.arc_scores + self.counts_words
