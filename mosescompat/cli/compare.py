"""`mosescompat compare`: trained systems side by side on a test set."""

from pathlib import Path

from mosescompat.cli.options import ToolParser, natural


def parser() -> ToolParser:
    parser = ToolParser(
        "mosescompat compare",
        "Translate a test set with each system. Print quality, significance, speed, size and the "
        "rules used, and write a page that adds tuning curves and derivations.",
        usage="mosescompat compare DIR [DIR ...] --test F E [E ...] [options]",
    )
    parser.add_argument(
        "folders", type=Path, nargs="+", metavar="DIR", help="trained systems, the baseline first"
    )
    parser.add_argument(
        "--test",
        type=Path,
        nargs="+",
        required=True,
        metavar="FILE",
        help="the sentences or their trees, and then their references",
    )
    parser.add_argument(
        "--html",
        type=Path,
        default="comparison.html",
        metavar="FILE",
        help="the page to write (default: %(default)s)",
    )
    parser.add_argument(
        "--sentences",
        type=natural,
        default=10,
        metavar="N",
        help="sentences whose derivations the page draws (default: %(default)s)",
    )
    parser.add_switch("--no-reach", "skip forced decoding, which is a second pass for each system")
    parser.add_switch("--no-ter", "skip TER, which is slow on long sentences")
    parser.add_threads("--threads")
    return parser


def main(arguments: list[str]) -> None:
    options = parser().parse_args(arguments)
    source, *references = options.test
    if not references:
        parser().error("--test takes the sentences to translate, and then their references")
    if options.html.resolve() in map(Path.resolve, options.test):
        parser().error(f"{options.html} is part of the test set, and --html would overwrite it")
    from mosescompat.experiment.comparison.comparing import compare
    from mosescompat.experiment.comparison.measuring import Bench
    from mosescompat.experiment.comparison.page import format_page
    from mosescompat.formats.writing import open_output, write_lines

    bench = Bench(source, references, ter=not options.no_ter, threads=options.threads)
    with open_output(options.html) as page:  # first, so that a bad path shows before the work
        comparison = compare(options.folders, bench, reach=not options.no_reach)
        page.write(format_page(comparison, options.sentences).encode())
    write_lines("-", [*comparison.lines(), "", f"Curves and derivations are in {options.html}"])
