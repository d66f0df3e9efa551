"""A loaded table with its part in a model, as the kernels take it (model.hh, mixture.hh)."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace
from enum import IntEnum
from typing import TYPE_CHECKING

from mosescompat.kernels._formats import RuleTable

if TYPE_CHECKING:
    from mosescompat.kernels._formats import LexicalCounts


@dataclass(frozen=True)
class TableUse:
    table: RuleTable  # empty for a mixture, and where each sentence brings its own
    name: str
    first_index: int
    input_factors: tuple[int, ...]
    output_factors: tuple[int, ...]
    limit: int  # of rules for one source side
    matches_source_labels: bool  # against the input's tree
    generates: bool
    score_count: int | None = None  # None for all that the table has
    max_default_slot: int = 0
    max_labelled_slot: int = 0
    mixture: "Mixture | None" = None
    cache_bytes: int | None = None  # the most that the table may remember, if it says so itself

    @property
    def size(self) -> int:
        return self.table.score_count if self.score_count is None else self.score_count

    def tables(self) -> Iterator[RuleTable]:
        """Those that a search reads for it."""
        if not self.mixture:
            yield self.table
            return
        for part in (*self.mixture.members, *self.mixture.target_tables):
            yield from part.tables()

    def remembers_too_much(self, usual_bytes: int) -> bool:
        if self.mixture:
            parts = (*self.mixture.members, *self.mixture.target_tables)
            return any(part.remembers_too_much(usual_bytes) for part in parts)
        most = usual_bytes if self.cache_bytes is None else self.cache_bytes
        return self.table.remembered_bytes > most

    def reopened(self) -> "TableUse":
        """The same, with tables that have forgotten the words that they were asked for."""
        mixture = self.mixture and replace(
            self.mixture,
            members=[member.reopened() for member in self.mixture.members],
            target_tables=[table.reopened() for table in self.mixture.target_tables],
        )
        return replace(self, table=self.table.reopened(), mixture=mixture)


class MixtureKind(IntEnum):
    GROUP = 0
    INTERPOLATION = 1
    INTERPOLATED_COUNTS = 2
    WEIGHTED_COUNTS = 3


@dataclass(frozen=True)
class Mixture:
    kind: MixtureKind
    members: Sequence[TableUse]
    weights: Sequence[float] = ()  # of each member for the first score, then for the second, ...

    # A group has its members' scores side by side, and then those that the last three ask for.
    default_scores: Sequence[float] = ()
    restricts: bool = False  # to the pairs of the first member
    averages: bool = False  # a member that lacks a pair gets the mean of those that have it
    counts_phrases: bool = False
    counts_words: bool = False
    marks_subsets: bool = False

    # For counts, each member has one of each of these.
    target_tables: Sequence[TableUse] = ()
    source_given_target: Sequence["LexicalCounts"] = ()
    target_given_source: Sequence["LexicalCounts"] = ()
