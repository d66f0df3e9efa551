"""extract-mbot: tree-to-tree rules whose target may be several trees."""

from mosescompat.cli.extract_rules import add_options, run_extractor
from mosescompat.cli.extraction_options import ExtractorParser
from mosescompat.cli.options import ToolParser, positive
from mosescompat.training.extraction.settings import MbotSettings


def parser() -> ToolParser:
    tool = ExtractorParser(
        "extract-mbot",
        "Extract MBOT rules from an aligned corpus with trees on both sides, and the SCFG rules of "
        "extract-rules. The limits that it shares with extract-rules bind only those SCFG rules.",
        MbotSettings(),
    )
    tool.number("--Compose", "max_parts", "most minimal MBOT rules in a composed one", positive)
    tool.number("--MaxBlocks", "max_blocks", "most target trees of a rule; 0 for any number")
    tool.switch("--NoSCFG", "scfg_rules", "leave out the SCFG rules")
    add_options(tool)
    return tool


def main(arguments: list[str]) -> None:
    options = parser().parse_args(arguments)
    options.source_syntax = options.target_syntax = True  # asked for or not

    from mosescompat.training.extraction.mbot import extract_mbot

    run_extractor(extract_mbot, MbotSettings, options)
