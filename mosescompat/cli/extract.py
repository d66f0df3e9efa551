"""extract: phrase pairs and their orientations."""

import argparse
from dataclasses import replace

from mosescompat.cli.extraction_options import ExtractorParser, settings_from
from mosescompat.cli.options import ToolParser, positive
from mosescompat.training.extraction.files import ExtractFiles
from mosescompat.training.extraction.phrase_settings import PhraseSettings

_MODELS = {"wbe": "word_orientation", "phrase": "phrase_orientation", "hier": "hier_orientation"}
_SCHEMES = {"msd": "msd", "mslr": "mslr", "mono": "monotonicity", "monotonicity": "monotonicity"}


def parser() -> ToolParser:
    tool = ExtractorParser("extract", "Extract phrases from an aligned corpus.", PhraseSettings())
    add_options(tool)
    return tool


def add_options(tool: ExtractorParser) -> None:
    """One for each field of `PhraseSettings`, and the files."""
    tool.add_argument("max_length", type=positive, help="most words on each side of a phrase")
    tool.add_sentence_ids()
    tool.switch("--Orientation", "oriented", "write the .o file; the word `orientation` does too")
    tool.add_argument(
        "--model",
        dest="models",
        type=_model,
        action="append",
        metavar="{wbe,phrase,hier}-{msd,mslr,mono}",
        help="an orientation model; one of each kind may be given (default: wbe-msd)",
    )
    tool.switch("--NoTTable", "only_orientations", "write no file but the .o file")
    tool.file("--InstanceWeights", "weights", "a weight for each sentence pair")
    tool.add_argument(
        "--Placeholders",
        dest="placeholders",
        type=lambda words: tuple(words.split(",")),
        metavar="WORD,...",
        help="drop a phrase that holds one of these unless it is linked to just one of them",
    )
    tool.switch(
        "--SingleWordHeuristic",
        "single_word_heuristic",
        "also extract each linked pair of words, consistent or not",
    )
    tool.refuse("--FlexibilityScore", why="context files are not written")
    tool.refuse("--OnlyOutputSpanInfo", why="only extract files are written")
    tool.refuse("--Debug", why="use --IncludeSentenceId")
    tool.refuse(
        "--TargetConstituentBoundaries",
        "--TargetConstituentConstrained",
        why="the decoder has no feature for constituent boundaries",
    )


def main(arguments: list[str]) -> None:
    options = parse_options(parser(), arguments)

    from mosescompat.formats.corpus import Corpus
    from mosescompat.training.extraction.phrases import extract_phrases

    extract_phrases(
        Corpus(options.source, options.target, options.alignment, options.weights),
        files_from(options),
        settings_from(options, PhraseSettings),
        options.threads,
    )


def parse_options(tool: ToolParser, arguments: list[str]) -> argparse.Namespace:
    """With Moses's bare word `orientation`, and the models as fields of `PhraseSettings`."""
    switches = ["--Orientation" if word == "orientation" else word for word in arguments[5:]]
    options = tool.parse_args([*arguments[:5], *switches])
    if options.oriented:
        vars(options).update(options.models or [_model("wbe-msd")])
    return options


def files_from(options: argparse.Namespace) -> ExtractFiles:
    files = ExtractFiles.at(options.extract, options.gzip, options.oriented)
    return replace(files, direct=None, inverse=None) if options.only_orientations else files


def _model(name: str) -> tuple[str, str]:
    """A field of `PhraseSettings` and its value. Moses reads no further than `wbe-msd`."""
    model, scheme, *_ = *name.split("-"), ""
    if model not in _MODELS or scheme not in _SCHEMES:
        raise argparse.ArgumentTypeError(f"expected a model such as wbe-msd, not {name!r}")
    return _MODELS[model], _SCHEMES[scheme]
