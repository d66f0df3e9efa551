"""Sparse features of a rule. A word that is not in a feature's word list counts as OTHER."""

from pathlib import Path

from mosescompat.decoding import values
from mosescompat.decoding.features.base import Arguments, Feature
from mosescompat.formats.reading import read_lines
from mosescompat.kernels import _decoding


class PhraseLength(Feature):
    """The lengths of both sides: `s2`, `t1` and `2,1`."""

    size = 0

    def load(self, index: int) -> _decoding.FeatureRecipe:
        return _decoding.phrase_length(self.name)


class SourceWordDeletion(Feature):
    """Each source word without a link."""

    size = 0

    def configure(self, arguments: Arguments) -> None:
        self.input_factors = (arguments.get("factor", values.factor, 0),)
        self.words = arguments.optional_file("path")

    def load(self, index: int) -> _decoding.FeatureRecipe:
        return _decoding.source_word_deletion(self.name, _counted(self.input_factors, self.words))


class TargetWordInsertion(Feature):
    """Each target word without a link."""

    size = 0

    def configure(self, arguments: Arguments) -> None:
        self.output_factors = (arguments.get("factor", values.factor, 0),)
        self.words = arguments.optional_file("path")

    def load(self, index: int) -> _decoding.FeatureRecipe:
        return _decoding.target_word_insertion(self.name, _counted(self.output_factors, self.words))


class WordTranslation(Feature):
    """Each pair of linked words, as `source~target`. Context and domain triggers are refused."""

    size = 0

    def configure(self, arguments: Arguments) -> None:
        self.input_factors = (arguments.get("input-factor", values.factor, 0),)
        self.output_factors = (arguments.get("output-factor", values.factor, 0),)
        self.source_words = arguments.optional_file("source-path")
        self.target_words = arguments.optional_file("target-path")
        arguments.accept_only("simple", values.boolean, True)
        for key in ("source-context", "target-context", "domain-trigger", "ignore-punctuation"):
            arguments.accept_only(key, values.boolean, False)
        arguments.accept_hints("texttype")

    def load(self, index: int) -> _decoding.FeatureRecipe:
        return _decoding.word_translation(
            self.name,
            _counted(self.input_factors, self.source_words),
            _counted(self.output_factors, self.target_words),
        )


def _counted(factors: tuple[int, ...], words: Path | None) -> tuple[int, list[str] | None]:
    return factors[0], [line.strip(" \t") for line in read_lines(words)] if words else None
