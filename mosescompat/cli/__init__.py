"""One module for each tool: Moses's arguments in, one library call out.

A tool's module defines `main(arguments)`, and `parser()` for the options that it takes. It
imports the library inside `main`, so that `--help` is quick: Moses's scripts start these tools
thousands of times.
"""

import gc
import importlib
import io
import logging
import os
import signal
import sys
from collections.abc import Callable
from contextlib import suppress
from typing import NoReturn

from mosescompat.cli.signals import stop_on_signals
from mosescompat.errors import UserError


def run(module: str) -> NoReturn:
    """Run `mosescompat.cli.<module>` as this process. Every file in bin/ calls it."""
    name = os.path.basename(sys.argv[0])
    _tune_process()
    stop_on_signals()
    warnings = logging.StreamHandler()
    warnings.addFilter(_Once())
    logging.basicConfig(format=f"{name}: %(message)s", level=logging.WARNING, handlers=[warnings])
    if isinstance(sys.stdout, io.TextIOWrapper):  # whatever the locale, as for every other output
        sys.stdout.reconfigure(encoding="utf-8", errors="surrogateescape")
    status = exit_status(name, module, sys.argv[1:])
    for stream in (sys.stdout, sys.stderr):
        with suppress(OSError):
            stream.flush()
    # A normal exit would wait for kernels that are still at work, and free a model piece by piece.
    os._exit(status)


def exit_status(name: str, module: str, arguments: list[str]) -> int:
    """Run a tool, and put whatever stops it into one line."""
    try:
        importlib.import_module(f"{__name__}.{module}").main(arguments)
        sys.stdout.flush()
    except SystemExit as stop:
        return int(stop.code or 0)
    except BrokenPipeError:
        return 128 + signal.SIGPIPE
    except (UserError, OSError, MemoryError) as error:
        cause = "out of memory" if isinstance(error, MemoryError) else error
        print(f"{name}: error: {cause}", file=sys.stderr)
        return 1
    except Exception as error:
        if sys.flags.dev_mode:
            raise
        advice = "please report this bug, with the traceback that PYTHONDEVMODE=1 shows"
        summary = f"{type(error).__name__}: {error}".partition("\n")[0]
        print(f"{name}: internal error: {summary}; {advice}", file=sys.stderr)
        return os.EX_SOFTWARE
    return 0


def _tune_process() -> None:
    """Settings that suit every tool, but that a library must not force on its caller."""
    # Imports and batches make many objects and hardly any cycles. The default is 700 objects.
    gc.set_threshold(50_000)
    # Once it has freed a block of this size, glibc keeps smaller ones for reuse. Otherwise it gives
    # each chunk's buffers back to the system, and the next chunk has to fault them in again.
    bytes(4 << 20)
    # numpy would start a spinning thread on each core, for matrix products that no tool needs.
    os.environ.setdefault("OPENBLAS_NUM_THREADS", "1")


class _Runners:
    """`runners.score()` is `run("score")`, for the programs that pip makes from bin/."""

    def __getattr__(self, module: str) -> Callable[[], NoReturn]:
        if module.startswith("_"):
            raise AttributeError(module)
        return lambda: run(module)


runners = _Runners()


class _Once(logging.Filter):
    """Of the warnings of one kind that are logged with `extra={"once": True}`, the first."""

    def __init__(self) -> None:
        super().__init__()
        self._first: dict[object, logging.LogRecord] = {}

    def filter(self, record: logging.LogRecord) -> bool:
        return not hasattr(record, "once") or self._first.setdefault(record.msg, record) is record
