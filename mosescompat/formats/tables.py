"""Open any table. Its content says what it is, whichever of Moses's feature names points at it."""

import os
from pathlib import Path

from mosescompat.errors import InputError
from mosescompat.formats import compiled_table
from mosescompat.formats.reading import FilePath
from mosescompat.formats.text_table import TableKind, TextTable
from mosescompat.kernels._formats import RuleTable

# What Moses adds to the path in a configuration, in its order of preference.
_SUFFIXES = {
    TableKind.RULE: ("", ".minphr", ".gz"),
    TableKind.REORDERING: (".minlexr", "", ".gz"),
    TableKind.GENERATION: ("", ".gz"),
    None: ("", ".minphr", ".minlexr", ".gz"),
}


def open_rule_table(path: FilePath, threads: int | None = None) -> RuleTable:
    """A phrase table or a grammar, of any rule shape."""
    return _open(path, TableKind.RULE, threads)


def open_reordering_table(path: FilePath, threads: int | None = None) -> RuleTable:
    """`f ||| e ||| scores` as rules. With one phrase to a line, it is the source of no target."""
    return _open(path, TableKind.REORDERING, threads)


def open_generation_table(path: FilePath, threads: int | None = None) -> RuleTable:
    """`word word scores` as rules."""
    return _open(path, TableKind.GENERATION, threads)


def locate_table(path: FilePath, kind: TableKind | None = None) -> Path | None:
    """The file or folder that `path` stands for in a configuration, if there is one."""
    candidates = (f"{os.fspath(path)}{suffix}" for suffix in _SUFFIXES[kind])
    return next((Path(name) for name in candidates if os.path.exists(name)), None)


def peek_score_count(path: FilePath, kind: TableKind = TableKind.RULE) -> int | None:
    """The number of scores of a rule, from a header or the first line. None for an empty table."""
    table = _recognise(path, kind)
    if isinstance(table, TextTable):
        return None if table.is_empty else table.shape.score_count
    return None if table.rule_count == 0 else table.score_count


def _open(path: FilePath, kind: TableKind, threads: int | None) -> RuleTable:
    table = _recognise(path, kind)
    return table.load(threads) if isinstance(table, TextTable) else table


def _recognise(path: FilePath, kind: TableKind) -> RuleTable | TextTable:
    found = locate_table(path, kind)
    if found is None:
        raise InputError(path, None, "there is no such table")
    if found.is_dir():
        found /= compiled_table.NAME_IN_FOLDER
    if _head(found).startswith(compiled_table.MAGIC):
        return compiled_table.open_compiled(found, kind)
    return TextTable(found, kind)


def _head(path: Path) -> bytes:
    """The first bytes of a file. Nothing of a pipe, which can be read only once."""
    if not (path.is_file() and os.access(path, os.R_OK)):
        return b""
    with open(path, "rb") as file:
        return file.read(64)
