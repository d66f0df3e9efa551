"""N-gram language models."""

from mosescompat.decoding import values
from mosescompat.decoding.features.base import Arguments, Feature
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
