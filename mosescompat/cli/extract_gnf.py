"""extract-gnf: hierarchical rules whose target is words and then non-terminals."""

from mosescompat.cli.extract_rules import add_options, run_extractor
from mosescompat.cli.extraction_options import ExtractorParser
from mosescompat.cli.options import ToolParser, positive
from mosescompat.training.extraction.settings import GnfSettings


def parser() -> ToolParser:
    tool = ExtractorParser(
        "extract-gnf",
        "Extract rules for left-to-right hierarchical search from an aligned corpus. All labels "
        "are X, so --SourceSyntax, --TargetSyntax, --PCFG and --BoundaryRules are refused.",
        GnfSettings(),
    )
    tool.number(
        "--MaxTerminalSource",
        "max_terminal_source",
        "longest source side of a rule without non-terminals",
        positive,
    )
    add_options(tool)
    return tool


def main(arguments: list[str]) -> None:
    options = parser().parse_args(arguments)

    from mosescompat.training.extraction.gnf import extract_gnf

    run_extractor(extract_gnf, GnfSettings, options)
