"""moses, moses_chart and moses2: one decoder, whose moses.ini chooses the search.

Every parameter is both a section of the ini and a switch with any number of values, which argparse
cannot express, so `decoding.parameters` stands in for the usual `parser()`.
"""

from mosescompat import __version__
from mosescompat.decoding.parameters import PARAMETERS, Support, parse_command_line
from mosescompat.errors import UserError


def main(arguments: list[str]) -> None:
    if {"-h", "-help", "--help"} & set(arguments):
        print(_usage())
        return
    given = parse_command_line(arguments)
    if "version" in given:
        print(f"mosescompat {__version__}")
        return
    if len(given.get("config", ())) != 1:
        raise UserError("name one moses.ini with -f (see --help)")

    from mosescompat.decoding.configuration import load_configuration

    configuration = load_configuration(given["config"][0], given)
    serves = configuration.flag("server") or configuration.flag("daemon")
    if serves and not configuration.flag("show-weights"):
        from mosescompat.decoding.server.running import run_server

        run_server(configuration)
    else:
        from mosescompat.decoding.batch import run_decoder

        run_decoder(configuration)


def _usage() -> str:
    lines = [
        "usage: moses -f moses.ini [-PARAMETER [VALUE ...]] ... < input > output",
        "",
        "A parameter can be a section of moses.ini too. Defaults are in brackets.",
        "",
    ]
    for name, abbreviation, support, note in PARAMETERS:
        if support is Support.BUILT:
            spellings = f"-{name}, -{abbreviation}" if abbreviation else f"-{name}"
            lines.append(f"  {spellings:40} {note}")
    return "\n".join(lines)
