"""extract-slcfrs: hierarchical rules whose phrases may have gaps."""

from mosescompat.cli.extract_rules import add_options, files_from
from mosescompat.cli.extraction_options import ExtractorParser, settings_from
from mosescompat.cli.options import ToolParser, positive
from mosescompat.training.extraction.files import LabelFiles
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

    from mosescompat.formats.corpus import Corpus
    from mosescompat.training.extraction.slcfrs import extract_slcfrs

    extract_slcfrs(
        Corpus(options.source, options.target, options.alignment),
        files_from(options),
        settings_from(options, SlcfrsSettings),
        settings_from(options, LabelFiles),
        options.threads,
    )
