"""Translation and generation tables."""

import logging
from pathlib import Path

from mosescompat.decoding import values
from mosescompat.decoding.features.base import PHRASE_SEARCHES, Arguments, Feature
from mosescompat.decoding.settings import Algorithm
from mosescompat.formats import tables
from mosescompat.formats.table_types import TableKind
from mosescompat.kernels._formats import RuleTable


class TableFeature(Feature):
    """A feature whose scores stand in a table."""

    kind: TableKind
    path: Path
    score_count: int

    def locate(self, arguments: Arguments) -> None:
        self.path = arguments.file("path", lambda path: tables.locate_table(path, self.kind))
        arguments.accept_hints("cache-size", "load")

    def inspect(self) -> None:
        if tables.locate_table(self.path, self.kind):
            self.check_count(tables.peek_score_count(self.path, self.kind))

    def check_count(self, found: int | None) -> None:
        if found and found != self.score_count:
            cause = (
                f"{self.path} has {found} scores a line, but {self.name} needs {self.score_count}"
            )
            raise self.error(cause)


class DecodingStep(TableFeature):
    """A table that [mapping] can name."""

    limit = 0
    matches_source_labels: bool | None = None  # None leaves it to the rules and the input
    is_on_disk = False  # of Moses's tables, only this kind looks at source labels

    def configure(self, arguments: Arguments) -> None:
        self.locate(arguments)
        self.size = self.score_count = arguments.get("num-features", values.count, 1)
        self.input_factors = arguments.get("input-factor", values.factors, (0,))
        self.output_factors = arguments.get("output-factor", values.factors, (0,))

    def open(self) -> RuleTable:
        raise NotImplementedError


class TranslationTable(DecodingStep):
    """A phrase table or a grammar, in any format: the file's content says which."""

    kind = TableKind.RULE

    def configure(self, arguments: Arguments) -> None:
        super().configure(arguments)
        self.limit = arguments.get("table-limit", values.count, 20)
        self.is_on_disk = arguments.line.kind == "PhraseDictionaryOnDisk"
        self.matches_source_labels = arguments.get("match-source-labels", values.boolean, None)

    def open(self) -> RuleTable:
        table = tables.open_rule_table(
            self.path, table_limit=self.limit, target_factors=len(self.output_factors)
        )
        self.check_count(table.score_count)
        if table.rule_count != 0 and table.is_hierarchical != self.search.is_hierarchical:
            needed = "3 or 10" if table.is_hierarchical else "0 or 1"
            raise self.error(f"the rules of {self.path} need search-algorithm {needed}")
        if self.search.algorithm is Algorithm.GNF:
            self._warn_of_unusable_rules(table)
        return table

    def _warn_of_unusable_rules(self, table: RuleTable) -> None:
        if table.non_gnf_count == 0 or table.rule_count == 0:
            return
        which = "any rules that are not GNF (this format does not tell how many)"
        if table.non_gnf_count is not None:
            which = f"the rules that are not GNF: {table.non_gnf_count:,} of {table.rule_count:,}"
        logging.getLogger(__name__).warning("%s: leaving out %s", self.path, which)


class GenerationTable(DecodingStep):
    """Adds target factors from other target factors."""

    kind = TableKind.GENERATION
    searches = PHRASE_SEARCHES

    def open(self) -> RuleTable:
        table = tables.open_generation_table(self.path)
        self.check_count(table.score_count)
        return table
