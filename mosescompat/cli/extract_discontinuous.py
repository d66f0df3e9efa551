"""extract-discontinuous: phrase pairs with gaps, and their orientations."""

from mosescompat.cli.extract import add_options, files_from, parse_options
from mosescompat.cli.extraction_options import ExtractorParser, settings_from
from mosescompat.cli.options import ToolParser, positive
from mosescompat.training.extraction.gap_settings import USUAL_SPAN, DiscontinuousSettings


def parser() -> ToolParser:
    tool = ExtractorParser(
        "extract-discontinuous",
        "Extract phrases that may have gaps from an aligned corpus.",
        DiscontinuousSettings(),
    )
    tool.add_block_limits()
    tool.add_argument(
        "--MaxSpan",
        dest="max_span",
        type=positive,
        metavar="N",
        help="most words from the first of a side to its last, gaps included "
        f"(default: {USUAL_SPAN}, or max_length if that is more)",
    )
    tool.add_argument(
        "--MaxGappedLength",
        dest="max_gapped_length",
        type=positive,
        metavar="N",
        help="most words on each side of a pair that has a gap (default: max_length)",
    )
    tool.switch(
        "--TightGapped", "tight_gapped", "begin and end each block of such a pair with linked words"
    )
    tool.file("--FilterInput", "filter_input", "extract only what can match these sentences")
    add_options(tool)
    return tool


def main(arguments: list[str]) -> None:
    options = parse_options(parser(), arguments)

    from mosescompat.formats.corpus import Corpus
    from mosescompat.training.extraction.discontinuous import extract_discontinuous

    extract_discontinuous(
        Corpus(options.source, options.target, options.alignment, options.weights),
        files_from(options),
        settings_from(options, DiscontinuousSettings),
        options.threads,
        options.filter_input,
    )
