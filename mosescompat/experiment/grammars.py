"""The steps from an aligned corpus to the tables of a system."""

from dataclasses import dataclass, replace
from pathlib import Path
from typing import NamedTuple

from mosescompat.experiment.steps import Step
from mosescompat.formats.corpus import Corpus
from mosescompat.training.extraction.discontinuous import extract_discontinuous
from mosescompat.training.extraction.gap_settings import DiscontinuousSettings, SlcfrsSettings
from mosescompat.training.extraction.ghkm import extract_ghkm
from mosescompat.training.extraction.gnf import extract_gnf
from mosescompat.training.extraction.hiero import extract_hiero
from mosescompat.training.extraction.mbot import extract_mbot
from mosescompat.training.extraction.phrases import extract_phrases
from mosescompat.training.extraction.settings import (
    ExtractFiles,
    GhkmLabelFiles,
    GhkmSettings,
    GnfSettings,
    HieroSettings,
    MbotSettings,
    PhraseSettings,
)
from mosescompat.training.extraction.singletons import extract_recurring_ghkm
from mosescompat.training.extraction.slcfrs import extract_slcfrs
from mosescompat.training.fill_up import fill_up
from mosescompat.training.lexicon import build_lexicons
from mosescompat.training.pcfg import extract_pcfg, score_trees
from mosescompat.training.scoring.reordering import ReorderingSettings, score_reordering
from mosescompat.training.scoring.reordering_models import ReorderingModel
from mosescompat.training.sorting import Resources
from mosescompat.training.tables import TableSettings, build_table


@dataclass(frozen=True)
class Grammar:
    """How one table is made, with the names of it and of the files that come with it."""

    extraction: PhraseSettings | HieroSettings | GhkmSettings
    scoring: TableSettings
    table: str
    reordering: str | None = None
    glue: str | None = None
    unknown_labels: str | None = None

    @property
    def needs_trees(self) -> tuple[bool, bool]:
        """On the source side, and on the target side."""
        match self.extraction:
            case HieroSettings(source_syntax=source, target_syntax=target):
                return source, target
            case GhkmSettings(tree_to_string=source):
                return source, not source
        return False, False


class FillUp(NamedTuple):
    """The names of two tables, and of their union."""

    rules: str
    phrases: str
    table: str


class Lexicons(NamedTuple):
    direct: Path
    inverse: Path


def lexicon_step(corpus: Corpus, lexicons: Lexicons) -> Step:
    return Step("lexicon", lambda _: build_lexicons(corpus, *lexicons), _files(corpus), lexicons)


def grammar_step(
    grammar: Grammar, corpus: Corpus, lexicons: Lexicons, folder: Path, resources: Resources
) -> Step:
    """Extraction and scoring are one step, so that the bulky extract files are only temporary."""
    table = folder / grammar.table
    reordering, glue, unknown_labels = others = [
        folder / name if name else None
        for name in (grammar.reordering, grammar.glue, grammar.unknown_labels)
    ]

    def run(scratch: Path) -> None:
        own = replace(resources, scratch=scratch)
        direct, inverse, orientations = (scratch / f"extract{kind}" for kind in ("", ".inv", ".o"))
        files = ExtractFiles(direct, inverse, orientations if reordering else None)
        scored = (
            _with_pcfg_scores(corpus, grammar, scratch) if grammar.scoring.score.pcfg else corpus
        )
        labels, unlisted = GhkmLabelFiles(glue, unknown_labels), 0
        rules, scoring = grammar.extraction, replace(grammar.scoring, resources=own)
        if isinstance(rules, GhkmSettings) and scoring.score.min_count_hierarchical >= 2:
            unlisted = extract_recurring_ghkm(scored, files, rules, labels, own)
        else:
            _extract(grammar, scored, files, labels, own.threads)
        build_table(direct, inverse, *lexicons, table, scoring, unlisted)
        if reordering:
            least = grammar.scoring.score.min_count_gapped
            settings = ReorderingSettings(min_count_gapped=least, sort=True, resources=own)
            score_reordering(orientations, {ReorderingModel(): reordering}, settings)

    name = grammar.table.removesuffix(".gz").replace("-", " ")
    return Step(name, run, [*_files(corpus), *lexicons], [table, *filter(None, others)], grammar)


def fill_up_step(names: FillUp, folder: Path, resources: Resources) -> Step:
    """The glue grammar of a GHKM system has the rule for X already."""
    rules, phrases, table = (folder / name for name in names)

    def run(scratch: Path) -> None:
        fill_up(rules, phrases, table, resources=replace(resources, scratch=scratch))

    return Step("fill-up", run, [rules, phrases], [table])


def _with_pcfg_scores(corpus: Corpus, grammar: Grammar, scratch: Path) -> Corpus:
    _, on_target = grammar.needs_trees
    trees, scored = corpus.target if on_target else corpus.source, scratch / "scored-trees"
    extract_pcfg(trees, scratch / "pcfg")
    score_trees(scratch / "pcfg", trees, scored)
    return replace(corpus, target=scored) if on_target else replace(corpus, source=scored)


def _extract(
    grammar: Grammar,
    corpus: Corpus,
    files: ExtractFiles,
    labels: GhkmLabelFiles,
    threads: int | None,
) -> None:
    match grammar.extraction:
        case DiscontinuousSettings() as settings:
            extract_discontinuous(corpus, files, settings, threads)
        case SlcfrsSettings() as settings:
            extract_slcfrs(corpus, files, settings, labels, threads)
        case PhraseSettings() as settings:
            extract_phrases(corpus, files, settings, threads)
        case GnfSettings() as settings:
            extract_gnf(corpus, files, settings, labels, threads)
        case MbotSettings() as settings:
            extract_mbot(corpus, files, settings, labels, threads)
        case HieroSettings() as settings:
            extract_hiero(corpus, files, settings, labels, threads)
        case GhkmSettings() as settings:
            extract_ghkm(corpus, files, settings, labels, threads)


def _files(corpus: Corpus) -> list[Path]:
    return [Path(corpus.source), Path(corpus.target), Path(corpus.alignment)]
