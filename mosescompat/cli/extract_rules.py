"""extract-rules: hierarchical rules, with or without syntactic labels."""

import argparse
from collections.abc import Callable
from dataclasses import replace
from typing import TYPE_CHECKING

from mosescompat.cli.extraction_options import ExtractorParser, Settings, settings_from
from mosescompat.cli.options import ToolParser, positive
from mosescompat.training.extraction.files import ExtractFiles, LabelFiles
from mosescompat.training.extraction.settings import HieroSettings

if TYPE_CHECKING:
    from mosescompat.formats.corpus import Corpus


def parser() -> ToolParser:
    tool = ExtractorParser(
        "extract-rules", "Extract hierarchical rules from an aligned corpus.", HieroSettings()
    )
    add_options(tool)
    return tool


def add_options(tool: ExtractorParser) -> None:
    """One for each field of `HieroSettings`, and the files."""
    tool.add_rule_options()
    tool.number("--MaxSpan", "max_span", "most words that a rule covers, on each side", positive)
    tool.number("--MinHoleSource", "min_hole_source", "fewest source words in a hole", positive)
    tool.number("--MinHoleTarget", "min_hole_target", "fewest target words in a hole", positive)
    tool.number("--MinWords", "min_words", "fewest words on each side of a rule")
    tool.number("--MaxSymbolsSource", "max_symbols_source", "longest source side", positive)
    tool.number("--MaxSymbolsTarget", "max_symbols_target", "longest target side", positive)
    tool.number("--MaxNonTerm", "max_nonterminals", "most non-terminals in a rule", positive)
    tool.switch("--SourceSyntax", "source_syntax", "take spans and labels from source trees")
    tool.switch("--TargetSyntax", "target_syntax", "take spans and labels from target trees")
    tool.switch("--BoundaryRules", "boundary_rules", "also extract rules with <s> and </s>")
    tool.switch(
        "--AllowOnlyUnalignedWords", "require_aligned_word", "keep rules with no aligned word"
    )
    tool.switch(
        "--NonTermConsecSource",
        "adjacent_source_nonterminals",
        "allow adjacent non-terminals on the source side",
    )
    tool.switch(
        "--DisallowNonTermConsecTarget",
        "adjacent_target_nonterminals",
        "forbid adjacent non-terminals on the target side",
    )
    tool.switch("--NoNonTermFirstWord", "nonterminal_first", "start each target side with a word")
    tool.switch(
        "--NoFractionalCounting",
        "fractional_counts",
        "count each rule as 1, not as its share of a phrase pair",
    )
    tool.switch("--OnlyDirect", "only_direct", "write no .inv file")
    tool.accept_hint("--SentenceOffset", values=1)
    tool.refuse("--FlexibilityScore", why="context files are not written")
    tool.refuse("--OnlyOutputSpanInfo", why="only extract files are written")
    tool.refuse("--TargetSyntacticPreferences", why="the decoder has no preference grammars")


def main(arguments: list[str]) -> None:
    options = parser().parse_args(arguments)

    from mosescompat.training.extraction.hiero import extract_hiero

    run_extractor(extract_hiero, HieroSettings, options)


def run_extractor(
    extract: Callable[["Corpus", ExtractFiles, Settings, LabelFiles, int | None], object],
    settings: type[Settings],
    options: argparse.Namespace,
) -> None:
    """The library call of every tool that takes the arguments of `add_options`."""
    from mosescompat.formats.corpus import Corpus

    extract(
        Corpus(options.source, options.target, options.alignment),
        files_from(options),
        settings_from(options, settings),
        settings_from(options, LabelFiles),
        options.threads,
    )


def files_from(options: argparse.Namespace) -> ExtractFiles:
    files = ExtractFiles.at(options.extract, options.gzip)
    return replace(files, inverse=None) if options.only_direct else files
