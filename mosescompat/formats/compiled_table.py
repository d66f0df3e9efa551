"""Our compiled tables: a header before the image that loading text builds in memory.

See formats/compiled-table.md.
"""

import os
import struct
from contextlib import suppress
from dataclasses import dataclass
from pathlib import Path

from mosescompat.errors import InputError
from mosescompat.formats.reading import FilePath, map_file
from mosescompat.formats.table_types import Piece, TableKind, damaged, wrong_kind
from mosescompat.formats.text_table import TextTable
from mosescompat.formats.writing import open_output
from mosescompat.kernels import _formats

MAGIC = b"\x89mosescompat table\r\n\x1a\0\0\0"
VERSION = 1
NAME_IN_FOLDER = "table.compiled"
_HEADER = struct.Struct(f"<{len(MAGIC)}sIIQ")  # magic, version, kind, size of the body
_INCOMPLETE = 0  # stands for the size of the body until all else is written


@dataclass(frozen=True)
class CompileSettings:
    kind: TableKind = TableKind.RULE
    score_count: int | None = None  # what the table must have, if the caller knows
    rule_limit: int = 0  # rules kept for each source side; 0 keeps all
    sort_score: int = 0  # the score, from 0, that decides which
    sort_bytes: int = 16 << 20  # source sides sorted at once; memory is a few times this
    temporary_folder: FilePath | None = None  # default: beside the output
    threads: int | None = None


def compile_table(text: FilePath | TextTable, output: FilePath, settings: CompileSettings) -> None:
    """Compile a text table, whose lines may come in any order and from a pipe."""
    import tempfile  # slow to import, and a decoder never needs it

    table = text if isinstance(text, TextTable) else TextTable(text, settings.kind)
    if not table.is_empty:
        _check_scores(table, settings)
    folder = settings.temporary_folder or os.path.dirname(os.path.realpath(output))
    with open_output(output, compress=False) as file:
        file.write(_HEADER.pack(MAGIC, VERSION, settings.kind, _INCOMPLETE))
        with tempfile.TemporaryFile(dir=folder) as spill:
            body_size = table.build(
                file.write,
                spill,
                settings.sort_bytes,
                settings.threads,
                settings.rule_limit,
                settings.sort_score,
            )
        file.seek(0)
        file.write(_HEADER.pack(MAGIC, VERSION, settings.kind, body_size))


def compile_into_folder(text: FilePath, folder: FilePath, settings: CompileSettings) -> None:
    """As `compile_table`, for the tools whose output is a folder."""
    is_new = not os.path.isdir(folder)
    os.makedirs(folder, exist_ok=True)
    try:
        compile_table(text, Path(folder, NAME_IN_FOLDER), settings)
    except BaseException:
        if is_new:
            with suppress(OSError):
                os.rmdir(folder)
        raise


def open_compiled(path: Path, kind: TableKind) -> _formats.RuleTable:
    """Map a compiled table. Costs the same whatever its size."""
    data = map_file(path)
    if len(data) < _HEADER.size or data[: len(MAGIC)] != MAGIC:
        raise damaged(path)
    _, version, stored_kind, body_size = _HEADER.unpack_from(data)
    if version != VERSION:
        cause = f"the table has format version {version}, and this release reads only {VERSION}"
        raise InputError(path, None, f"{cause}; compile it again")
    if body_size == _INCOMPLETE:
        raise InputError(path, None, "the table was never finished; compile it again")
    if stored_kind != kind:
        raise wrong_kind(path, kind)
    return _formats.compiled_table(Piece.of(path, data[_HEADER.size :]), body_size, False)


def _check_scores(table: TextTable, settings: CompileSettings) -> None:
    found = table.shape.score_count
    if settings.score_count not in (None, found):
        cause = f"this line has {found} scores, but the command asks for {settings.score_count}"
        raise InputError(table.path, table.first_line, cause)
    if settings.rule_limit and settings.sort_score >= found:
        cause = f"cannot sort by score {settings.sort_score} (from 0): this line has {found} scores"
        raise InputError(table.path, table.first_line, cause)
