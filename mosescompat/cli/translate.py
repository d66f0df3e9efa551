"""`mosescompat translate`: translate with a trained system."""

from pathlib import Path

from mosescompat.cli.options import ToolParser


def parser() -> ToolParser:
    parser = ToolParser(
        "mosescompat translate", "Translate the tokenised sentences of standard input, one a line."
    )
    parser.add_argument("folder", type=Path, metavar="DIR", help="the output of mosescompat train")
    parser.add_threads("--threads")
    return parser


def main(arguments: list[str]) -> None:
    options = parser().parse_args(arguments)
    from mosescompat.decoding.batch import run_decoder
    from mosescompat.experiment.model import open_folder

    run_decoder(open_folder(options.folder, options.threads))
