"""extract-slcfrs: hierarchical rules whose phrases may have gaps."""

from mosescompat.cli.extract_rules import add_options, run_extractor
from mosescompat.cli.extraction_options import ExtractorParser
from mosescompat.cli.options import ToolParser, positive
from mosescompat.training.extraction.gap_settings import SlcfrsSettings


def parser() -> ToolParser:
    tool = ExtractorParser(
        "extract-slcfrs",
        "Extract hierarchical rules that may have gaps from an aligned corpus. All labels are X, "
        "so --SourceSyntax, --TargetSyntax, --PCFG and --BoundaryRules are refused.",
        SlcfrsSettings(),
    )
    tool.add_block_limits()
    tool.number("--MaxGap", "max_gap", "most words between two blocks", positive)
    tool.switch(
        "--GapsAnywhere",
        "gaps_anywhere",
        "allow gaps also away from inside-out, cross-serial and bonbon configurations",
    )
    add_options(tool)
    return tool


def main(arguments: list[str]) -> None:
    options = parser().parse_args(arguments)

    from mosescompat.training.extraction.slcfrs import extract_slcfrs

    run_extractor(extract_slcfrs, SlcfrsSettings, options)
