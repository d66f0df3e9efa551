"""mosesserver: `moses --server` under its older name."""

from mosescompat.cli import moses


def main(arguments: list[str]) -> None:
    moses.main([*arguments, "--server"])
