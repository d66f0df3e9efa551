"""Indicators of how often a rule was seen, so that tuning learns how far to trust rare ones."""

from dataclasses import dataclass, replace

from mosescompat.experiment.recipes.base import Draft


@dataclass(frozen=True)
class CountBins:
    highest_counts: tuple[int, ...] = (1, 2, 3, 4, 6, 10)
    """Of each bin but the last."""

    def suits(self, draft: Draft) -> bool:
        """A score for rareness does the same, and the counts of a sample say less."""
        has_rareness = draft.system.grammars[0].scoring.consolidate.low_count
        return draft.settings.table == "full" and not has_rareness

    def add_to(self, draft: Draft) -> Draft:
        scoring = draft.system.grammars[0].scoring
        binned = replace(scoring.consolidate, count_bins=self.highest_counts)
        system = draft.system.with_grammar(scoring=replace(scoring, consolidate=binned))
        table, *others = system.features
        table = replace(table, weights=table.weights + (0,) * (len(self.highest_counts) + 1))
        return replace(draft, system=replace(system, features=[table, *others]))
