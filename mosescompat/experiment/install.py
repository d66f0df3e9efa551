"""Put launchers of our tools into a Moses checkout and its external-bin-dir, and take them out.

There is no manifest to fall out of date: a launcher is known by its first lines, and whatever one
replaced lies under `.mosescompat-replaced/N/`, where N counts the installations that put anything
there. An empty folder that was filled has an empty one there, so that it outlasts its launchers.
"""

import logging
import os
import shlex
import shutil
import sys
from collections.abc import Iterator
from contextlib import suppress
from itertools import starmap
from pathlib import Path

from mosescompat.errors import UserError
from mosescompat.formats.writing import write_lines

_log = logging.getLogger(__name__)

_TOOL_MARK = b"\nfrom mosescompat.cli import run"  # in bin/, and in what pip makes of it
_LAUNCHER_MARK = "# Written by `mosescompat install`; `mosescompat install --undo` removes it."
_REPLACED = ".mosescompat-replaced"
_BIN = Path("bin")
_MERT = Path("mert")  # Moses's build puts a second copy of its tuners there
_TUNERS = "evaluator extractor hgdecode kbmira mert pro sentence-bleu sentence-bleu-nbest"
_OUTSIDE_BIN = {"filter-pt": Path("contrib/sigtest-filter")} | dict.fromkeys(_TUNERS.split(), _MERT)
_STAND_INS = (
    "GIZA++",
    "mgiza",
    "mgizapp",
    "snt2cooc",
    "snt2cooc.out",
    "merge_alignment.py",
    "fast_align",
)

_Launchers = dict[Path, str]  # the command of each place below a folder


def install(
    tools: Path, moses: Path | None, force: bool = False, external: Path | None = None
) -> tuple[int, int]:
    """Launch each of our tools in the folder `tools` from `moses`. Count them, and those replaced.

    The folder `external` gets mkcls and the stand-ins for word aligners.

    Without `force`, one program in the way stops it before anything has changed: Moses's
    binarisers and our decoder, or the reverse, would not work together. Its tuners do work with
    our decoder, so those in mert/ just stay.
    """
    plans = []
    if moses:
        _check_checkout(moses)
        _refuse_own_folder(moses / _BIN, tools)
        plans.append((moses, {place: _command(tool) for place, tool in _places(tools, moses)}))
    if external:
        _check_external(external)
        _refuse_own_folder(external, tools)
        plans.append((external, _stand_ins(tools)))
    if not all(launchers for _, launchers in plans):
        raise UserError(f"{tools} holds none of the tools; install the package again")
    if not force:
        plans = [(top, _without_taken(top, launchers)) for top, launchers in plans]
    return sum(len(launchers) for _, launchers in plans), sum(starmap(_write, plans))


def uninstall(moses: Path | None, external: Path | None = None) -> tuple[int, int]:
    """Remove the launchers and restore what they replaced. Count both."""
    plans = []
    if external:
        _check_external(external)
        plans.append((external, [Path()]))
    if moses:
        _check_checkout(moses)
        plans.append((moses, [*dict.fromkeys([_BIN, *_OUTSIDE_BIN.values()])]))
    return sum(starmap(_remove, plans)), sum(starmap(_restore, plans))


def _taken(top: Path, launchers: _Launchers) -> list[Path]:
    return [at for at in launchers if os.path.lexists(top / at) and not _is_launcher(top / at)]


def _without_taken(top: Path, launchers: _Launchers) -> _Launchers:
    taken = _taken(top, launchers)
    if blocking := [at for at in taken if at.parent != _MERT]:
        raise UserError(
            f"{top / blocking[0]} exists ({len(taken)} of the {len(launchers)} programs do); "
            "--force sets them aside, and --undo brings them back"
        )
    if taken:
        _log.warning("%s keeps the programs that it has; --force sets them aside", top / _MERT)
    return {at: command for at, command in launchers.items() if at not in taken}


def _write(top: Path, launchers: _Launchers) -> int:
    """Returns how many programs it set aside."""
    taken = _taken(top, launchers)
    store = top / _REPLACED / str(max(_generations(top), default=0) + 1)
    for folder in {place.parent for place in launchers} - {Path()}:
        if (top / folder).is_dir() and not any((top / folder).iterdir()):
            (store / folder).mkdir(parents=True)
    for place, command in launchers.items():
        if place in taken:
            (store / place).parent.mkdir(parents=True, exist_ok=True)
            shutil.move(top / place, store / place)
        (top / place).parent.mkdir(parents=True, exist_ok=True)
        write_lines(top / place, ["#!/bin/sh", _LAUNCHER_MARK, command])
        (top / place).chmod(0o755)
    return len(taken)


def _remove(top: Path, folders: list[Path]) -> int:
    removed = 0
    for folder in folders:
        launchers = [path for path in (top / folder).glob("*") if _is_launcher(path)]
        for launcher in launchers:
            launcher.unlink()
        removed += len(launchers)
        if launchers and not any((at / folder).is_dir() for at in (top / _REPLACED).glob("*")):
            _remove_empty(top / folder, top)
    return removed


def _restore(top: Path, folders: list[Path]) -> int:
    restored = 0
    for generation in sorted(_generations(top), reverse=True):
        for folder in folders:
            store = top / _REPLACED / str(generation) / folder
            for kept in sorted(store.iterdir()) if store.is_dir() else []:
                if os.path.lexists(place := top / folder / kept.name):
                    _log.warning("%s stays where it is, because %s is newer", kept, place)
                else:
                    shutil.move(kept, place)
                    restored += 1
            _remove_empty(store, top)
    return restored


def _refuse_own_folder(folder: Path, tools: Path) -> None:
    if folder.resolve() == tools.resolve():
        raise UserError(f"{folder} is the folder of the tools themselves; nothing to install")


def _check_external(folder: Path) -> None:
    if os.path.lexists(folder) and not folder.is_dir():
        raise UserError(f"{folder} is not a folder; name the one that external-bin-dir will name")


def _stand_ins(tools: Path) -> _Launchers:
    """They are no programs of the package, where they would hide the real ones on PATH."""
    if not all((tools / name).is_file() for name in ("mosescompat", "mkcls")):
        return {}
    commands = {
        Path(name): _command(tools / "mosescompat", "stand-in", name) for name in _STAND_INS
    }
    return {Path("mkcls"): _command(tools / "mkcls"), **commands}


def _check_checkout(moses: Path) -> None:
    if not moses.is_dir():
        raise UserError(f"{moses} is not a folder; name the Moses checkout, which holds scripts/")
    if not (moses / "scripts").is_dir():
        _log.warning("%s has no scripts/ folder; is it a Moses checkout?", moses)


def _places(tools: Path, moses: Path) -> Iterator[tuple[Path, Path]]:
    """Each place in a checkout at which the scripts expect a tool, with that tool."""
    for tool in sorted(tools.iterdir()):
        if tool.name != "mosescompat" and _TOOL_MARK in _head(tool):
            yield _BIN / tool.name, tool
            if tool.name in _OUTSIDE_BIN:
                place = _OUTSIDE_BIN[tool.name] / tool.name
                if not _leads_to(moses / place, [moses / _BIN, tools]):
                    yield place, tool


def _leads_to(place: Path, folders: list[Path]) -> bool:
    """Whether it is a link, or in a linked folder, and so runs the program in one of `folders`."""
    return os.path.realpath(place) in (
        os.path.join(os.path.realpath(at), place.name) for at in folders
    )


def _command(tool: Path, *arguments: str) -> str:
    """Run `tool` as this process was run, whatever environment the scripts pass on."""
    command = f'exec {shlex.join([sys.executable, str(tool.absolute()), *arguments])} "$@"'
    if search_path := os.environ.get("PYTHONPATH"):
        absolute = os.pathsep.join(map(os.path.abspath, search_path.split(os.pathsep)))
        return f"export PYTHONPATH={shlex.quote(absolute)}\n{command}"
    return command


def _is_launcher(path: Path) -> bool:
    return not path.is_symlink() and _LAUNCHER_MARK.encode() in _head(path)


def _head(path: Path) -> bytes:
    """The start of a file among other people's programs, which we may not be able to read."""
    with suppress(OSError):
        if path.is_file():
            with path.open("rb") as file:
                return file.read(4096)
    return b""


def _generations(top: Path) -> list[int]:
    return [int(path.name) for path in (top / _REPLACED).glob("*") if path.name.isdecimal()]


def _remove_empty(folder: Path, top: Path) -> None:
    with suppress(OSError):
        while folder != top:
            folder.rmdir()
            folder = folder.parent
