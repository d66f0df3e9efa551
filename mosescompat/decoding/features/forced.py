"""Forced decoding."""

from mosescompat.decoding import values
from mosescompat.decoding.features.base import Arguments, Feature
from mosescompat.formats.reading import is_count, read_lines, split_tokens
from mosescompat.kernels import _decoding


class ConstrainedDecoding(Feature):
    """Allows only a sentence's references, or with `negate=true` anything else."""

    stateful = True
    tuned_by_default = False

    def configure(self, arguments: Arguments) -> None:
        configuration = arguments.configuration
        names = arguments.get("path", str, "")
        self.paths = [arguments.find(name) for name in names.split(",") if name]
        self.output_factors = tuple(configuration.values("output-factors", values.factor)) or (0,)
        self.first_number = configuration.value("start-translation-id", values.count, 0)
        self.negates = arguments.get("negate", values.boolean, False)
        self.soft = arguments.get("soft", values.boolean, False)
        arguments.accept_only("max-unknowns", values.integer, 0)

    def load(self, index: int) -> _decoding.FeatureRecipe:
        return _decoding.forced_decoding(index, self.output_factors, self.negates, self.soft)

    def read_references(self) -> dict[int, list[list[str]]]:
        """By sentence number: the next one, or the one that stands before a tab."""
        references: dict[int, list[list[str]]] = {}
        for path in self.paths:
            number = self.first_number - 1
            for line in read_lines(path):
                given, tab, text = line.partition("\t")
                number, text = (int(given), text) if tab and is_count(given) else (number + 1, line)
                references.setdefault(number, []).append(split_tokens(text))
        return references
