"""`filter-pt`: keep the best rules of each source."""

from mosescompat.cli.options import ToolParser, natural


def parser() -> ToolParser:
    description = "Keep the best rules of each source of a sorted table, from stdin to stdout."
    parser = ToolParser("filter-pt", description, add_help=False)  # -h means hierarchical
    parser.add_argument("--help", action="help", help="show this help message and exit")
    parser.add_argument("-n", type=natural, default=0, help="rules to keep (default: all)")
    parser.add_argument(
        "-i", type=natural, default=2, help="the score, from 0, that decides which (default: 2)"
    )
    parser.accept_hint("-t", "-m", values=1)
    parser.accept_hint("-h")
    parser.refuse("-l", "-e", "-f", "-c", "-p", why="significance testing is not built; use -n")
    return parser


def main(arguments: list[str]) -> None:
    options = parser().parse_args(arguments)
    from mosescompat.training.table_edits import keep_best_rules

    keep_best_rules("-", "-", options.n, options.i)
