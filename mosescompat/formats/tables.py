"""Open any table. Its content says what it is, whichever of Moses's feature names points at it."""

import os
from functools import partial
from pathlib import Path

from mosescompat.errors import InputError
from mosescompat.formats.compact_table import is_compact, open_compact
from mosescompat.formats.compiled_copies import CompiledCopies, Recipe
from mosescompat.formats.compiled_table import (
    MAGIC,
    NAME_IN_FOLDER,
    CompileSettings,
    compile_table,
    open_compiled,
)
from mosescompat.formats.folder_tables import open_folder
from mosescompat.formats.reading import FilePath, encode, open_input
from mosescompat.formats.table_types import TableKind as TableKind
from mosescompat.formats.table_types import wrong_kind
from mosescompat.formats.text_table import TextTable
from mosescompat.formats.tree_tables import is_tree_table, open_tree_table
from mosescompat.kernels._formats import RuleTable
from mosescompat.memory import affordable

# What Moses adds to the path in a configuration, in the order of preference.
_SUFFIXES = {
    TableKind.RULE: ("", ".minphr", ".binphr.idx", ".gz"),
    TableKind.REORDERING: (".minlexr", ".binlexr.idx", "", ".gz"),
    TableKind.GENERATION: ("", ".gz"),
    None: ("", ".minphr", ".minlexr", ".binphr.idx", ".binlexr.idx", ".gz"),
}
# These features of Moses's never read a text table that lies beside their own file.
_OWN_SUFFIXES = {"PhraseDictionaryBinary": ".binphr.idx", "PhraseDictionaryCompact": ".minphr"}
_HEAD_BYTES = 64


def open_rule_table(
    path: FilePath,
    threads: int | None = None,
    *,
    table_limit: int = 0,
    target_factors: int = 1,
    source_factors: int = 0,
    factor_delimiter: str = "|",
    copies: CompiledCopies | None = None,
) -> RuleTable:
    """A phrase table or a grammar, of any rule shape.

    Some formats need more from the configuration. As in Moses, an OnDisk table gives only its first
    `table_limit` rules for a source, and the source words of a text table keep only their first
    `source_factors`, unless these are 0. A ProbingPT does not record its `target_factors`.
    With `copies`, a text table is compiled once, and then mapped.
    """
    table = recognise_table(path, TableKind.RULE, table_limit, target_factors)
    return _loaded(table, TableKind.RULE, threads, copies, source_factors, factor_delimiter)


def open_reordering_table(
    path: FilePath, threads: int | None = None, copies: CompiledCopies | None = None
) -> RuleTable:
    """`f ||| e ||| scores` as rules. With one phrase to a line, it is the source of no target."""
    return _loaded(
        recognise_table(path, TableKind.REORDERING), TableKind.REORDERING, threads, copies
    )


def open_generation_table(
    path: FilePath,
    threads: int | None = None,
    *,
    score_count: int | None = None,
    source_factors: int = 0,
    factor_delimiter: str = "|",
    copies: CompiledCopies | None = None,
) -> RuleTable:
    """`word word scores` as rules. Scores beyond `score_count` are left out, as in Moses."""
    table = recognise_table(path, TableKind.GENERATION)
    if isinstance(table, TextTable) and score_count is not None:
        table.shape.score_count = min(table.shape.score_count, score_count)
    return _loaded(table, TableKind.GENERATION, threads, copies, source_factors, factor_delimiter)


def locate_table(path: FilePath, kind: TableKind | None = None, feature: str = "") -> Path | None:
    """The file or folder that `path` stands for in a line of this `feature`, if there is one.

    An empty table gives way to any other: many models keep an empty file in place of their text.
    """
    suffixes = sorted(_SUFFIXES[kind], key=lambda suffix: suffix != _OWN_SUFFIXES.get(feature))
    names = (f"{os.fspath(path)}{suffix}" for suffix in suffixes)
    found = [Path(name) for name in names if os.path.exists(name)]
    if len(found) > 1:
        found.sort(key=lambda each: _is_empty(each, kind or TableKind.RULE))
    return found[0] if found else None


def peek_score_count(path: FilePath, kind: TableKind = TableKind.RULE) -> int | None:
    """The number of scores of a rule, from a header or the first line. None for an empty table."""
    table = recognise_table(path, kind)
    if isinstance(table, TextTable):
        return None if table.is_empty else table.shape.score_count
    return None if table.rule_count == 0 else table.score_count


def _is_empty(path: Path, kind: TableKind) -> bool:
    """A fault is left for whoever opens the table."""
    if not path.is_file():
        return False
    try:
        if _head(path).startswith(MAGIC):
            return open_compiled(path, kind).rule_count == 0
        with open_input(path) as file:
            start = file.read(_HEAD_BYTES)
    except Exception:  # each decompressor has exception types of its own
        return False
    return len(start) < _HEAD_BYTES and not start.strip()


def _loaded(
    table: RuleTable | TextTable,
    kind: TableKind,
    threads: int | None,
    copies: CompiledCopies | None,
    source_factors: int = 0,
    delimiter: str = "",
) -> RuleTable:
    if not isinstance(table, TextTable):
        return table
    table.shape.source_factors, table.shape.factor_delimiter = source_factors, encode(delimiter)

    if not copies:
        return table.load(threads)
    sort_bytes = min(CompileSettings.sort_bytes, max(affordable(copies.memory) // 16, 1 << 18))

    def compile_copy(output: Path) -> None:
        again = TextTable(table.path, kind)  # `table` stays unread, in case the disk fills
        again.shape = table.shape
        compile_table(again, output, CompileSettings(kind, sort_bytes=sort_bytes, threads=threads))

    settings = kind.value, source_factors, delimiter, table.shape.score_count
    recipe = Recipe(table.path, settings, compile_copy, partial(open_compiled, kind=kind))
    return copies.open(recipe) or table.load(threads)


def recognise_table(
    path: FilePath, kind: TableKind, table_limit: int = 0, target_factors: int = 1
) -> RuleTable | TextTable:
    """A binary table, opened, or a text table of which only the start has been read."""
    found = locate_table(path, kind)
    if found is None:
        raise InputError(path, None, "there is no such table")
    if (found / NAME_IN_FOLDER).exists():
        return open_compiled(found / NAME_IN_FOLDER, kind)
    if found.is_dir():
        if kind != TableKind.RULE:
            raise wrong_kind(found, kind)
        return open_folder(found, table_limit, target_factors)
    head = _head(found)
    if head.startswith(MAGIC):
        return open_compiled(found, kind)
    if is_tree_table(found):
        return open_tree_table(found, kind)
    return open_compact(found, kind) if is_compact(found, head) else TextTable(found, kind)


def _head(path: Path) -> bytes:
    """The first bytes of a file. Nothing of a pipe, which can be read only once."""
    if not (path.is_file() and os.access(path, os.R_OK)):
        return b""
    with open(path, "rb") as file:
        return file.read(_HEAD_BYTES)
