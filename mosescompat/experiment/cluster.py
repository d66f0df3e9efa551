"""Run shards on the workers of a Dask scheduler: see docs/cluster.md."""

import functools
import logging
import os
import pickle
import threading
from collections.abc import Callable, Iterable, Iterator
from concurrent.futures import CancelledError
from contextlib import contextmanager
from typing import Any, cast

from mosescompat import __version__
from mosescompat.errors import UserError
from mosescompat.parallel import Item, Result, ordered_map
from mosescompat.workers import Shared, Threads, Workers

_LOADING = threading.Lock()
_MOST_LOADED = 2  # on a worker: a run's scorers or its decoder, and those of one other run
_FEWEST_THREADS = 8  # to plan for, since workers may still be on their way


@contextmanager
def open_workers(scheduler: str | None, threads: int | None) -> Iterator[Workers]:
    """Without a scheduler's address, this process's threads."""
    if scheduler is None:
        yield Threads(threads)
        return
    try:
        from distributed import Client
    except ImportError:
        raise UserError("--scheduler needs Dask: pip install 'mosescompat[cluster]'") from None
    try:
        client: Any = Client(scheduler, set_as_default=False)  # type: ignore[no-untyped-call]
    except (OSError, ValueError) as error:
        raise UserError(f"no Dask scheduler answers at {scheduler}: {error}") from None
    try:
        yield _Cluster(client, scheduler)
    finally:
        # If the scheduler is gone, closing logs a traceback of the attempts to reach it.
        log = logging.getLogger("distributed.client")
        log.addFilter(_is_no_traceback)
        client.close()
        log.removeFilter(_is_no_traceback)


def _is_no_traceback(record: logging.LogRecord) -> bool:
    return not record.exc_info


class _Cluster:
    """Dask runs a shard again if its worker dies before the result is here."""

    local = False

    def __init__(self, client: Any, address: str) -> None:
        self._client, self._address = client, address

    def map(
        self, function: Callable[[Item], Result], items: Iterable[Item], backlog: int = 1
    ) -> Iterator[Result]:
        threads = sum(self._client.nthreads().values())
        if not threads:
            logging.getLogger(__name__).warning(f"waiting for workers to join {self._address}")

        def submit(item: Item) -> Any:
            # Dask would search the arguments for its own objects, and turn some tuples into calls.
            shard = pickle.dumps((function, item))
            return self._client.submit(_run_shard, __version__, shard, pure=False)

        # A result waits on its worker until its turn, so this process holds one at a time.
        in_flight = max(threads, _FEWEST_THREADS) * (backlog + 1)
        return map(self._result, ordered_map(submit, items, 2, in_flight // 2))

    def share(self, load: Callable[[], Shared]) -> Callable[[], Shared]:
        # Another run may load from the same paths, whose files have changed by then.
        return functools.partial(_shared, os.urandom(16), pickle.dumps(load))

    def _result(self, future: Any) -> Any:
        from distributed import KilledWorker

        try:
            return future.result()
        except KilledWorker:
            cause = (
                "every worker that took one shard died; give them more memory, or lower --memory"
            )
            raise UserError(cause) from None
        except CancelledError:
            raise UserError(
                f"the scheduler at {self._address} is gone; run again to resume"
            ) from None


def _run_shard(version: str, shard: bytes) -> Any:
    if version != __version__:
        raise UserError(f"a worker has mosescompat {__version__}; install {version} there")
    function, item = pickle.loads(shard)
    return function(item)


def _shared(token: bytes, load: bytes) -> Any:
    with _LOADING:
        return _loaded(token, load)


@functools.lru_cache(_MOST_LOADED)
def _loaded(token: bytes, load: bytes) -> object:
    """The cache is global to a worker's process: shards have no other place to share a model."""
    return cast(Callable[[], object], pickle.loads(load))()
