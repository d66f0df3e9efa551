"""N-gram models: of the output's words, and of the operations that translate."""

from mosescompat.decoding import values
from mosescompat.decoding.features.base import NEGATIVES, PHRASE_SEARCHES, Arguments, Feature
from mosescompat.kernels import _decoding
from mosescompat.lm.loading import load_language_model


class LanguageModel(Feature):
    """An ARPA or KenLM binary file, on any one factor. `oov-feature=1` counts unknown words."""

    stateful = True

    def configure(self, arguments: Arguments) -> None:
        self.path = arguments.file("path")
        self.copies = arguments.configuration.copies
        self.output_factors = (arguments.get("factor", values.factor, 0),)
        self.size = 1 + arguments.get("oov-feature", values.boolean, False)
        self.overrules_num_features = "oov-feature" in arguments.line.arguments
        asks_the_file = arguments.line.kind == "KENLM"
        self.order = 0 if asks_the_file else arguments.get("order", values.count, 0)
        if arguments.line.kind == "IRSTLM" and arguments.get("dub", values.count, 0):
            arguments.warn("dub= is not used: an unknown word has the probability of <unk>")
        arguments.accept_hints("order", "lazyken", "load")

    def load(self, index: int) -> _decoding.FeatureRecipe:
        model = self.model = load_language_model(self.path, self.copies)  # -tt asks it again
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
        self.copies = arguments.configuration.copies
        self.input_factors = (arguments.get("input-factor", values.factor, 0),)
        self.output_factors = (arguments.get("output-factor", values.factor, 0),)
        # Moses takes only `no` for no, so beside num-features=5 its other spellings mean yes.
        support = arguments.get("support-features", str, "yes")
        declared = arguments.get("num-features", values.count, 1)
        seems_off = support.lower() in NEGATIVES
        self.size = 1 if support == "no" or (seems_off and declared != 5) else 5
        if seems_off and self.size == 5:
            arguments.warn("as in Moses, only support-features=no leaves out the four counts")
        arguments.accept_hints("load")

    def load(self, index: int) -> _decoding.FeatureRecipe:
        (source,), (target,) = self.input_factors, self.output_factors
        model = load_language_model(self.path, self.copies)
        return _decoding.operation_sequence(index, model, source, target, self.size > 1)
