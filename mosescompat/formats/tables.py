"""Open any table. Its content says what it is, whichever of Moses's feature names points at it."""

import os
from pathlib import Path

from mosescompat.errors import InputError
from mosescompat.formats.compact_table import is_compact, open_compact
from mosescompat.formats.compiled_table import MAGIC, NAME_IN_FOLDER, open_compiled
from mosescompat.formats.folder_tables import open_folder
from mosescompat.formats.reading import FilePath
from mosescompat.formats.table_types import TableKind as TableKind
from mosescompat.formats.table_types import wrong_kind
from mosescompat.formats.text_table import TextTable
from mosescompat.kernels._formats import RuleTable

# What Moses adds to the path in a configuration, in its order of preference.
_SUFFIXES = {
    TableKind.RULE: ("", ".minphr", ".gz"),
    TableKind.REORDERING: (".minlexr", "", ".gz"),
    TableKind.GENERATION: ("", ".gz"),
    None: ("", ".minphr", ".minlexr", ".gz"),
}
# The formats that are not read, with the tool that compiles their text instead.
_RETIRED = {".binphr": "processPhraseTableMin", ".binlexr": "processLexicalTableMin"}


def open_rule_table(
    path: FilePath, threads: int | None = None, *, table_limit: int = 0, target_factors: int = 1
) -> RuleTable:
    """A phrase table or a grammar, of any rule shape.

    Two of Moses's formats need more from the configuration. As in Moses, an OnDisk table gives only
    its first `table_limit` rules for a source. A ProbingPT does not record its `target_factors`.
    """
    return _loaded(recognise_table(path, TableKind.RULE, table_limit, target_factors), threads)


def open_reordering_table(path: FilePath, threads: int | None = None) -> RuleTable:
    """`f ||| e ||| scores` as rules. With one phrase to a line, it is the source of no target."""
    return _loaded(recognise_table(path, TableKind.REORDERING), threads)


def open_generation_table(path: FilePath, threads: int | None = None) -> RuleTable:
    """`word word scores` as rules."""
    return _loaded(recognise_table(path, TableKind.GENERATION), threads)


def locate_table(path: FilePath, kind: TableKind | None = None) -> Path | None:
    """The file or folder that `path` stands for in a configuration, if there is one."""
    suffixes = [*_SUFFIXES[kind], *(f"{retired}.idx" for retired in _RETIRED)]
    candidates = (f"{os.fspath(path)}{suffix}" for suffix in suffixes)
    return next((Path(name) for name in candidates if os.path.exists(name)), None)


def peek_score_count(path: FilePath, kind: TableKind = TableKind.RULE) -> int | None:
    """The number of scores of a rule, from a header or the first line. None for an empty table."""
    table = recognise_table(path, kind)
    if isinstance(table, TextTable):
        return None if table.is_empty else table.shape.score_count
    return None if table.rule_count == 0 else table.score_count


def _loaded(table: RuleTable | TextTable, threads: int | None) -> RuleTable:
    return table.load(threads) if isinstance(table, TextTable) else table


def recognise_table(
    path: FilePath, kind: TableKind, table_limit: int = 0, target_factors: int = 1
) -> RuleTable | TextTable:
    """A binary table, opened, or a text table of which only the start has been read."""
    found = locate_table(path, kind)
    if found is None:
        raise InputError(path, None, "there is no such table")
    _refuse_retired(found)
    if (found / NAME_IN_FOLDER).exists():
        return open_compiled(found / NAME_IN_FOLDER, kind)
    if found.is_dir():
        if kind != TableKind.RULE:
            raise wrong_kind(found, kind)
        return open_folder(found, table_limit, target_factors)
    head = _head(found)
    if head.startswith(MAGIC):
        return open_compiled(found, kind)
    return open_compact(found, kind) if is_compact(found, head) else TextTable(found, kind)


def _refuse_retired(path: Path) -> None:
    for suffix, tool in _RETIRED.items():
        if path.name.endswith(f"{suffix}.idx"):
            cure = f"use the text table that it was made from, as it is or through {tool}"
            raise InputError(path, None, f"Moses's old {suffix} format is not supported; {cure}")


def _head(path: Path) -> bytes:
    """The first bytes of a file. Nothing of a pipe, which can be read only once."""
    if not (path.is_file() and os.access(path, os.R_OK)):
        return b""
    with open(path, "rb") as file:
        return file.read(64)
