"""N-gram models: of the output's words, and of the operations that translate."""

from mosescompat.decoding import values
from mosescompat.decoding.features.base import PHRASE_SEARCHES, Arguments, Feature
from mosescompat.kernels import _decoding
from mosescompat.lm.loading import load_language_model


class LanguageModel(Feature):
    """An ARPA or KenLM binary file, on any one factor. `oov-feature=1` counts unknown words."""

    stateful = True

    def configure(self, arguments: Arguments) -> None:
        self.path = arguments.file("path")
        self.output_factors = (arguments.get("factor", values.factor, 0),)
        self.size = 1 + arguments.get("oov-feature", values.boolean, False)
        order = arguments.get("order", values.count, 0)
        self.order = 0 if arguments.line.kind == "KENLM" else order  # KenLM asks the file
        arguments.accept_hints("lazyken", "load")

    def load(self, index: int) -> _decoding.FeatureRecipe:
        model = load_language_model(self.path)
        order = min(self.order or model.order, model.order)
        return _decoding.language_model(index, model, order, self.output_factors[0], self.size == 2)


class OperationSequence(Feature):
    """The log10 probability of the operations (Durrani et al. 2013), and four counts.

    They are gap width, gaps, open gaps and unlinked source words. `support-features=no` omits them.
    """

    searches = PHRASE_SEARCHES
    stateful = True

    def configure(self, arguments: Arguments) -> None:
        self.path = arguments.file("path")
        self.input_factors = (arguments.get("input-factor", values.factor, 0),)
        self.output_factors = (arguments.get("output-factor", values.factor, 0),)
        self.size = 5 if arguments.get("support-features", values.boolean, True) else 1
        arguments.accept_hints("load")

    def load(self, index: int) -> _decoding.FeatureRecipe:
        (source,), (target,) = self.input_factors, self.output_factors
        model = load_language_model(self.path)
        return _decoding.operation_sequence(index, model, source, target, self.size > 1)
