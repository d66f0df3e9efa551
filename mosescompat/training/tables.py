"""From the two unsorted extract files to a finished table, in one call."""

from dataclasses import dataclass, field, replace

from mosescompat.formats.reading import FilePath
from mosescompat.formats.writing import open_output
from mosescompat.training.scoring.consolidate import ConsolidateSettings, join_halves
from mosescompat.training.scoring.discounts import Discounts
from mosescompat.training.scoring.score import HalfScorer, ScoreSettings
from mosescompat.training.sorting import Resources, numbered, sorted_chunks, sorted_lines


@dataclass(frozen=True)
class TableSettings:
    score: ScoreSettings = field(default_factory=ScoreSettings)
    consolidate: ConsolidateSettings = field(default_factory=ConsolidateSettings)
    source_function_words: FilePath | None = None  # `score` has those of the target language
    resources: Resources = field(default_factory=Resources)


def build_table(
    extract: FilePath,
    extract_inv: FilePath,
    lex_f2e: FilePath,
    lex_e2f: FilePath,
    output: FilePath,
    settings: TableSettings = TableSettings(),
    unlisted_singletons: int = 0,
) -> None:
    """Write the table that `sort`, `score` in both directions and `consolidate` would.

    Scratch files take about as much room as the two extract files do when not compressed.
    Smoothing also counts the `unlisted_singletons`: rules seen once that `extract` leaves out.
    """
    resources = settings.resources.halved()
    threads = resources.thread_count
    direct_scorer = HalfScorer(lex_f2e, settings.score, inverse=False)
    inverse_settings = replace(settings.score, function_words=settings.source_function_words)
    inverse_scorer = HalfScorer(lex_e2f, inverse_settings, inverse=True)

    with open_output(output) as file, resources.scratch_file() as direct:
        # The direct half waits on disk, because smoothing needs the counts of all of it.
        lines = direct_scorer.score(sorted_chunks(extract, resources), threads)
        for piece in lines if settings.score.keeps_order else sorted_lines(lines, resources):
            direct.append(piece)
        for index in (0, 1):  # all rules, and those seen once
            direct_scorer.count_of_counts[index] += unlisted_singletons
        discounts = Discounts.estimate(settings.score.smoothing, direct_scorer.count_of_counts)

        inverse = inverse_scorer.score(sorted_chunks(extract_inv, resources), threads)
        halves = (
            numbered(direct.blocks(), f"the half scored from {extract}"),
            numbered(sorted_lines(inverse, resources), f"the half scored from {extract_inv}"),
        )
        file.writelines(join_halves(*halves, settings.consolidate, discounts, threads))
