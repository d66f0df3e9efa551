"""Run shards on the workers of a Dask scheduler: see docs/cluster.md."""

import functools
import gc
import logging
import os
import pickle
import pkgutil
import threading
import weakref
import zlib
from collections.abc import Callable, Iterable, Iterator
from concurrent.futures import CancelledError
from contextlib import AbstractContextManager, contextmanager, suppress
from pathlib import Path
from typing import Any, NamedTuple

from mosescompat import __version__
from mosescompat.errors import UserError
from mosescompat.parallel import Item, Result, ordered_map
from mosescompat.workers import Shared, Threads, Workers

_FEWEST_THREADS = 8  # to plan for, since workers may still be on their way
_LEASE_SECONDS = 1  # between a worker's questions whether a model is still wanted

# Global to a worker's process, since shards have no other place to share a model.
_LOADED: dict[str, object] = {}
_LOADING = threading.Lock()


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
    from mosescompat.experiment.cluster_watch import Watch

    try:
        client: Any = Client(scheduler, set_as_default=False)  # type: ignore[no-untyped-call]
    except (OSError, ValueError) as error:
        raise UserError(f"no Dask scheduler answers at {scheduler}: {error}") from None
    watch = Watch(client, scheduler)
    try:
        yield _Cluster(client, scheduler, watch.waiting)
    finally:
        watch.stop()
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

    def __init__(
        self, client: Any, address: str, waiting: Callable[[], AbstractContextManager[None]]
    ) -> None:
        self._client, self._address, self._waiting = client, address, waiting

    def map(
        self, function: Callable[[Item], Result], items: Iterable[Item], backlog: int = 1
    ) -> Iterator[Result]:
        with self._waiting(), self._faults_named():
            threads = sum(self._client.nthreads().values())

        def submit(item: Item) -> Any:
            # As bytes, a shard means nothing to the scheduler, which so needs no mosescompat. Nor
            # can Dask search it for its own objects, and turn some tuples into calls.
            shard = pickle.dumps(_Shard(pickle.dumps((function, item))))
            with self._faults_named():
                return self._client.submit(pickle.loads, shard, key=_new_key("shard"))

        # A result waits on its worker until its turn, so this process holds one at a time.
        in_flight = max(threads, _FEWEST_THREADS) * (backlog + 1)
        return map(self._result, ordered_map(submit, items, 2, in_flight // 2))

    def share(self, load: Callable[[], Shared]) -> Callable[[], Shared]:
        """Workers keep the model while the scheduler knows its lease, a task that does nothing.

        So they free it when the stand-in goes or the run ends, even by a kill.
        """
        with self._faults_named():
            lease = self._client.submit(int, key=_new_key("lease"))
        stand_in = functools.partial(_shared, lease.key, pickle.dumps(load))
        weakref.finalize(stand_in, lease.release)
        return stand_in

    def _result(self, future: Any) -> Any:
        with self._waiting(), self._faults_named():
            return future.result()

    @contextmanager
    def _faults_named(self) -> Iterator[None]:
        from distributed import KilledWorker
        from distributed.comm.core import CommClosedError

        try:
            yield
        except KilledWorker as error:
            raise UserError(
                f"every worker that took one shard died, the last at {error.last_worker.address}; "
                "give them more memory, or lower --memory"
            ) from None
        except Exception as error:
            is_cut_off = isinstance(error, CancelledError | CommClosedError)
            if is_cut_off or self._client.status != "running":
                raise UserError(
                    f"the scheduler at {self._address} is gone; run again to resume"
                ) from None
            if isinstance(error, ImportError):
                raise UserError(self._missing_on_worker(error)) from None
            raise

    def _missing_on_worker(self, error: ImportError) -> str:
        versions = self._client.run(
            pkgutil.resolve_name, "mosescompat:__version__", on_error="return"
        )
        lacking = [address for address, version in versions.items() if version != __version__]
        worker = f"the worker at {lacking[0]}" if lacking else "a worker"
        return f"{worker} cannot run this ({error}); install mosescompat {__version__} there"


def _new_key(kind: str) -> str:
    return f"mosescompat_{kind}-{os.urandom(16).hex()}"


@functools.cache
def _release() -> str:
    """The version, and a checksum that tells apart the checkouts that share it."""
    checksum = 0
    for source in sorted(Path(__file__).parents[1].rglob("*.py")):
        checksum = zlib.crc32(source.read_bytes(), checksum)
    return f"{__version__}+{checksum:08x}"


class _Shard(NamedTuple):
    """Unpickling it runs it."""

    call: bytes

    def __reduce__(self) -> tuple[Callable[[str, bytes], Any], tuple[str, bytes]]:
        return _run_shard, (_release(), self.call)


def _run_shard(version: str, shard: bytes) -> Any:
    """Its name and arguments must stay, so that a worker of any version can say which it is."""
    from distributed import get_worker

    if version != _release():
        raise UserError(
            f"the worker at {get_worker().address} has mosescompat {_release()}; "
            f"install {version} there"
        )
    function, item = pickle.loads(shard)
    return function(item)


def _shared(lease: str, load: bytes) -> Any:
    from distributed import get_worker

    with _LOADING:
        with suppress(KeyError):
            return _LOADED[lease]
        model = _LOADED[lease] = pickle.loads(load)()
        worker = get_worker()
        worker.loop.add_callback(_free_after, lease, worker.scheduler)
        return model


async def _free_after(lease: str, scheduler: Any) -> None:
    import asyncio

    with suppress(OSError):  # the scheduler is gone
        while (await scheduler.get_task_status(keys=[lease]))[lease]:
            await asyncio.sleep(_LEASE_SECONDS)
    del _LOADED[lease]
    gc.collect()
