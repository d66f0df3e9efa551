"""One module for each tool: Moses's arguments in, one library call out.

A tool's module defines `main(arguments)`, and `parser()` for the options that it takes. It
imports the library inside `main`, so that `--help` is quick: Moses's scripts start these tools
thousands of times.
"""

import importlib
import logging
import os
import signal
import sys
from contextlib import suppress
from typing import NoReturn

from mosescompat.errors import UserError


def run(module: str) -> NoReturn:
    """Run `mosescompat.cli.<module>` as this process. Every file in bin/ calls it."""
    name = os.path.basename(sys.argv[0])
    logging.basicConfig(format=f"{name}: %(message)s", level=logging.WARNING)
    # An exception, unlike the default action, lets unfinished outputs be removed.
    signal.signal(signal.SIGTERM, lambda number, _: sys.exit(128 + number))
    # numpy would start a spinning thread on each core, for matrix products that no tool needs.
    os.environ.setdefault("OPENBLAS_NUM_THREADS", "1")
    status = _exit_status(name, module)
    for stream in (sys.stdout, sys.stderr):
        with suppress(OSError):
            stream.flush()
    # A normal exit would wait for kernels that are still at work, and free a model piece by piece.
    os._exit(status)


def _exit_status(name: str, module: str) -> int:
    try:
        importlib.import_module(f"{__name__}.{module}").main(sys.argv[1:])
        sys.stdout.flush()
    except SystemExit as stop:
        return int(stop.code or 0)
    except KeyboardInterrupt:
        return 128 + signal.SIGINT
    except BrokenPipeError:
        return 128 + signal.SIGPIPE
    except (UserError, OSError, MemoryError) as error:
        cause = "out of memory" if isinstance(error, MemoryError) else error
        print(f"{name}: error: {cause}", file=sys.stderr)
        return 1
    return 0
