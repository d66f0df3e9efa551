"""`mosescompat check`: say whether a moses.ini will run."""

from mosescompat.cli.options import ToolParser
from mosescompat.errors import UserError


def parser() -> ToolParser:
    parser = ToolParser(
        "mosescompat check",
        "List every missing file, wrong count and unsupported feature, without loading the models.",
    )
    parser.add_argument("ini", metavar="moses.ini", help="the configuration to check")
    return parser


def main(arguments: list[str]) -> None:
    ini = parser().parse_args(arguments).ini
    from mosescompat.decoding.check import find_problems

    problems = find_problems(ini)
    for problem in problems:
        print(problem)
    if problems:
        raise UserError(f"{ini} will not run: {len(problems)} to put right")
    print(f"{ini} will run")
