"""A moses.ini with the command line's changes, and typed access to its parameters."""

import copy
import os
from collections.abc import Callable, Iterator, Mapping, Sequence
from contextlib import contextmanager
from pathlib import Path
from typing import TypeVar

from mosescompat.decoding import values
from mosescompat.decoding.old_style import modernise
from mosescompat.decoding.parameters import Support, find_parameter
from mosescompat.errors import UserError
from mosescompat.formats.ini import Entry, read_ini
from mosescompat.formats.reading import FilePath, split_tokens

Value = TypeVar("Value")
Default = TypeVar("Default")


class Problems(list[UserError]):
    """Faults found so far, so that `mosescompat check` can list them all."""

    @contextmanager
    def noted(self) -> Iterator[None]:
        """Note the block's error, if any, and go on after it."""
        try:
            yield
        except UserError as error:
            if str(error) not in map(str, self):
                self.append(error)

    def raise_first(self) -> None:
        if self:
            raise self[0]


class Configuration:
    """A bad value is noted in `problems` and read as its default, so that checking can go on."""

    def __init__(self, path: FilePath, sections: Mapping[str, Sequence[Entry]]) -> None:
        self.path = Path(path)
        self.problems = Problems()
        self._sections = sections

    def __contains__(self, name: str) -> bool:
        return name in self._sections

    def entries(self, name: str) -> Sequence[Entry]:
        return self._sections.get(name, ())

    def extended(self, lines: Mapping[str, Sequence[str]]) -> "Configuration":
        """A copy with more lines at the ends of some sections."""
        other = copy.copy(self)
        other._sections = dict(self._sections) | {
            name: [*self.entries(name), *(Entry(text, str(self.path)) for text in texts)]
            for name, texts in lines.items()
        }
        return other

    def value(self, name: str, kind: Callable[[str], Value], default: Default) -> Value | Default:
        """The parameter's one line, read by `kind`, which is a function of `values`."""
        entries = self.entries(name)
        with self.problems.noted():
            if len(entries) > 1 or (name in self and not entries):
                raise self.error(name, f"{name} takes one value, not {len(entries)}")
            if entries:
                return convert(entries[0], name, entries[0].text, kind)
        return default

    def values(self, name: str, kind: Callable[[str], Value]) -> list[Value]:
        """Every token of every line of the parameter."""
        with self.problems.noted():
            return [
                convert(entry, name, token, kind)
                for entry in self.entries(name)
                for token in split_tokens(entry.text)
            ]
        return []

    def flag(self, name: str, default: bool = False) -> bool:
        """A switch without a value is true."""
        if name in self and not self.entries(name):
            return True
        return self.value(name, values.boolean, default)

    def error(self, name: str, cause: str) -> UserError:
        """Blames the parameter's first line, or the file if it has none."""
        entries = self.entries(name)
        return entries[0].error(cause) if entries else UserError(f"{self.path}: {cause}")

    def find(
        self, name: str, entry: Entry, exists: Callable[[Path], object] = os.path.exists
    ) -> Path:
        """A model's file: from the working directory, as in Moses, or else from the ini's."""
        for candidate in (Path(name), self.path.parent / name):
            if name and exists(candidate):
                return candidate
        raise entry.error(f"the file {name!r} does not exist")


def convert(entry: Entry, name: str, text: str, kind: Callable[[str], Value]) -> Value:
    """`kind(text)`, or an error at `entry` that says what `name` must be."""
    try:
        return kind(text)
    except ValueError as expected:
        raise entry.error(f"{name} must be {expected}, not {text!r}") from None


def load_configuration(
    path: FilePath, overrides: Mapping[str, Sequence[str]] | None = None
) -> Configuration:
    """As in Moses, the values of an override replace a section's first lines and leave the rest."""
    problems = Problems()
    sections: dict[str, list[Entry]] = {}
    for spelling, entries in read_ini(path).items():
        with problems.noted():
            sections.setdefault(_supported(spelling, entries[0].place), []).extend(entries)
    for spelling, texts in (overrides or {}).items():
        with problems.noted():
            name = _supported(spelling, "command line")
            kept = sections.get(name, [])[len(texts) :] if texts else []
            sections[name] = [*(Entry(text, f"-{name}") for text in texts), *kept]
    with problems.noted():
        sections = modernise(sections)
    configuration = Configuration(path, sections)
    configuration.problems += problems
    return configuration


def _supported(spelling: str, place: str) -> str:
    parameter = find_parameter(spelling)
    if parameter is None:
        raise UserError(f"{place}: {spelling} is not a parameter of Moses")
    if parameter.support is Support.REFUSED:
        raise UserError(f"{place}: {parameter.name} is not supported: {parameter.note}")
    return parameter.name
