"""Compiled copies of a folder's text models: made at first use, and used only while they match.

Whatever goes wrong with a copy costs only time. See formats/compiled-copies.md.
"""

import fcntl
import hashlib
import json
import logging
import os
import shutil
import time
import zlib
from collections.abc import Callable, Iterator
from contextlib import contextmanager, suppress
from dataclasses import dataclass
from pathlib import Path
from typing import Generic, NamedTuple, TypeVar

from mosescompat.errors import InputError, UserError
from mosescompat.formats.reading import CHUNK_BYTES, FilePath
from mosescompat.formats.writing import write_lines

Loaded = TypeVar("Loaded")

FOLDER = "compiled"
VERSION = 1  # raise it too when a text would compile to other rules or scores
_SMALLEST_TEXT = 1 << 16  # less loads in a few milliseconds
_DISK_PER_TEXT_BYTE = 3  # for a copy and its temporary file, if the text is compressed
_SECOND = 10**9
_FINE_TICK, _COARSE_TICK = _SECOND // 50, 2 * _SECOND  # of the clocks of file systems


@dataclass(frozen=True)
class Recipe(Generic[Loaded]):
    """How to make and to open a copy. The `repr` of `settings` shows all that shapes it."""

    text: FilePath
    settings: object
    compile: Callable[[Path], object]
    open: Callable[[Path], Loaded]


@dataclass(frozen=True)
class CompiledCopies:
    """Those of the system in `folder`. A link into another system's folder uses its copy."""

    folder: Path
    memory: int = 1 << 30
    """Bytes for compiling one text. Its vocabulary comes on top."""

    def open(self, recipe: Recipe[Loaded]) -> Loaded | None:
        """None if the caller must read the text. Raises only for a fault in the text."""
        text = Path(os.path.realpath(recipe.text))
        if not os.path.isfile(text) or os.path.getsize(text) < _SMALLEST_TEXT:
            return None
        for home in dict.fromkeys([self.folder, text.parent]):
            if (loaded := _Copy(home, text, recipe).open()) is not None:
                return loaded
        own = _Copy(self.folder, text, recipe)
        try:
            return own.make() if own.is_writable() else None
        except InputError:
            raise
        except (OSError, UserError) as error:
            logging.getLogger(__name__).warning(
                "%s: reading the text, since no compiled copy can be kept (%s)", recipe.text, error
            )
            return None


class _Seen(NamedTuple):
    """A file's content, and what the system said of the file while it had that content."""

    status: list[int]
    digest: str


class _Copy(Generic[Loaded]):
    """The files of one text and one recipe: a record, a lock, and the copy, named by content."""

    def __init__(self, home: Path, text: Path, recipe: Recipe[Loaded]) -> None:
        self._text, self._recipe = text, recipe
        home = Path(os.path.realpath(home))
        name = text.relative_to(home) if text.is_relative_to(home) else text
        key = hashlib.sha256(ascii((str(name), recipe.settings)).encode()).hexdigest()
        self._folder, self._stem = home / FOLDER, f"{text.name[:50]}.{key[:8]}"

    def open(self) -> Loaded | None:
        """None unless there is a sound copy of the text as it now is."""
        with suppress(OSError, UserError, ValueError, TypeError, KeyError):
            record = json.loads(self._file("json").read_bytes())
            if record["version"] != VERSION:
                return None
            old_text, old_copy = _Seen(**record["text"]), _Seen(**record["copy"])
            text = _look_at(self._text, _sha1, old_text)
            copy = _look_at(self._file(text.digest[:16]), _crc32, old_copy)
            if (text.digest, copy.digest) != (old_text.digest, old_copy.digest):
                return None
            if (text, copy) != (old_text, old_copy):
                with suppress(UserError):  # a read-only folder is read through again next time
                    self._record(text, copy)
            return self._recipe.open(self._file(text.digest[:16]))
        return None

    def is_writable(self) -> bool:
        with suppress(OSError):
            self._folder.mkdir(exist_ok=True)
        return os.path.isdir(self._folder) and os.access(self._folder, os.W_OK)

    def make(self) -> Loaded | None:
        """One process makes it, and any others wait. None if the text changes meanwhile."""
        with _locked(self._file("lock")):
            if (loaded := self.open()) is not None:
                return loaded
            self._remove()
            needed = _DISK_PER_TEXT_BYTE * self._text.stat().st_size
            if shutil.disk_usage(self._folder).free < needed:
                raise UserError(f"{self._folder} needs {needed >> 20:,} MiB of free disk")
            text = _look_at(self._text, _sha1)
            path = self._file(text.digest[:16])
            self._recipe.compile(path)
            if _look_at(self._text, _sha1, text).digest != text.digest:
                self._remove()
                return None
            with suppress(OSError):
                shutil.copymode(self._text, path)  # a private table stays private
            self._record(text, _look_at(path, _crc32))
            return self.open()

    def _file(self, suffix: str) -> Path:
        return self._folder / f"{self._stem}.{suffix}"

    def _record(self, text: _Seen, copy: _Seen) -> None:
        record = {"version": VERSION, "text": text._asdict(), "copy": copy._asdict()}
        write_lines(self._file("json"), [json.dumps(record)])

    def _remove(self) -> None:
        """With what killed writers left. A process that has mapped an old copy keeps it."""
        for path in self._folder.iterdir():
            is_own = path.name.startswith((f"{self._stem}.", f".{self._stem}."))
            if is_own and path != self._file("lock"):
                path.unlink(missing_ok=True)


def _look_at(
    path: Path, digest: Callable[[Iterator[bytes]], str], old: _Seen | None = None
) -> _Seen:
    """It reads the file only if the status has changed, as it does with every write."""
    found = path.stat()
    # No program can set the time of the last change, as it can that of the last write.
    status = [found.st_size, found.st_ino, found.st_mtime_ns, found.st_ctime_ns]
    if old and old.status == status:
        return old
    # A second write in the same tick would leave the status as it is, so let that tick pass.
    tick = _FINE_TICK if found.st_ctime_ns % _SECOND else _COARSE_TICK
    time.sleep(min(max(found.st_ctime_ns + tick - time.time_ns(), 0), tick) / _SECOND)
    with path.open("rb") as file:
        return _Seen(status, digest(iter(lambda: file.read(CHUNK_BYTES), b"")))


def _sha1(blocks: Iterator[bytes]) -> str:
    digest = hashlib.sha1(usedforsecurity=False)
    for block in blocks:
        digest.update(block)
    return digest.hexdigest()


def _crc32(blocks: Iterator[bytes]) -> str:
    """Several times quicker, and enough to show damage."""
    checksum = 0
    for block in blocks:
        checksum = zlib.crc32(block, checksum)
    return f"{checksum:08x}"


@contextmanager
def _locked(path: Path) -> Iterator[None]:
    with path.open("ab") as file:
        with suppress(OSError):  # without locks, as on some network file systems, each compiles
            fcntl.flock(file, fcntl.LOCK_EX)
        yield
