"""An argument parser that accounts for every option of the Moses tool that it stands in for."""

import argparse
import os
import re
from functools import partial
from typing import Any, NoReturn

from mosescompat.errors import UserError
from mosescompat.numerals import bounded_float


class Refused(argparse.Action):
    """A Moses option that is not built."""

    def __call__(self, parser: Any, namespace: Any, values: Any, option: str | None = None) -> None:
        raise UserError(f"{option} is not supported: {self.const}")


class Hint(argparse.Action):
    """A Moses option that cannot change a result."""

    def __call__(self, parser: Any, namespace: Any, values: Any, option: str | None = None) -> None:
        pass


class ToolParser(argparse.ArgumentParser):
    """Reports mistakes in one line. Takes abbreviations only where the Moses tool does."""

    def __init__(self, prog: str, description: str, allow_abbrev: bool = False, **more: Any):
        self._help_formatter = more.pop("formatter_class", argparse.HelpFormatter)
        # argparse makes a formatter just to check each option. Without a width, that would import
        # shutil and all the compressors, to measure a terminal that matters only to the help.
        more["formatter_class"] = partial(argparse.HelpFormatter, width=80)
        super().__init__(prog, description=description, allow_abbrev=allow_abbrev, **more)

    def format_help(self) -> str:
        self.formatter_class = self._help_formatter
        return super().format_help()

    def add_switch(self, name: str, meaning: str) -> None:
        """An option that takes no value, and is false unless it is given."""
        self.add_argument(name, action="store_true", help=meaning)

    def refuse(self, *names: str, why: str) -> None:
        """Stop with `why` when the option is given."""
        self._add_hidden(names, action=Refused, nargs="*", const=why)

    def accept_hint(self, *names: str, values: int | str = 0) -> None:
        """Take an option with so many `values` (an argparse `nargs`), and do nothing about it."""
        self._add_hidden(names, action=Hint, nargs=values)

    def add_threads(self, *names: str) -> None:
        """An option for `threads`, which is None when every available core should work."""
        self.add_argument(
            *names, dest="threads", type=positive, metavar="N", help="threads (default: all cores)"
        )

    def error(self, message: str) -> NoReturn:
        raise UserError(f"{message} (see {self.prog} --help)")

    def _add_hidden(self, names: tuple[str, ...], **settings: Any) -> None:
        self.add_argument(*names, default=argparse.SUPPRESS, help=argparse.SUPPRESS, **settings)


def natural(text: str) -> int:
    """An option type: a whole number from 0 that a kernel can hold."""
    return _whole_number(text, 0)


def positive(text: str) -> int:
    """An option type: a whole number from 1 that a kernel can hold."""
    return _whole_number(text, 1)


def non_negative(text: str) -> float:
    """An option type: a number from 0 that a kernel can hold."""
    if (number := bounded_float(text)) is None:
        raise argparse.ArgumentTypeError(f"expected a number from 0, not {text!r}")
    return number


def memory_size(text: str) -> int:
    """An option type: bytes, spelled as for GNU sort (512M, 4G, 10%). A bare number counts KiB."""
    match = re.fullmatch(r"([0-9]{1,20}(?:\.[0-9]*)?)\s*([%bKkMGTPEZY]?)", text)
    if not match:
        raise argparse.ArgumentTypeError(f"expected a size such as 4G or 10%, not {text!r}")
    if match[2] == "%":
        return int(float(match[1]) / 100 * os.sysconf("SC_PHYS_PAGES") * os.sysconf("SC_PAGE_SIZE"))
    return int(float(match[1]) * 1024 ** "bKMGTPEZY".index(match[2].replace("k", "K") or "K"))


def _whole_number(text: str, least: int) -> int:
    if not (text.isascii() and text.isdigit() and least <= int(text) < 2**31):
        raise argparse.ArgumentTypeError(f"expected a whole number from {least}, not {text!r}")
    return int(text)
