"""Say what a run on a cluster is waiting for, when that is not the work itself."""

import asyncio
import logging
import time
from collections.abc import AsyncIterator, Iterator
from contextlib import contextmanager
from typing import Any

_LOOK_SECONDS = 2.0
_SILENT_SECONDS = 15.0  # a worker reports to its scheduler at least every five


class Watch:
    """Looks at the cluster from the client's event loop, so whatever call the run is blocked in.

    It only warns: a scheduler may be busy, and workers may resume, or be queued as batch jobs.
    """

    def __init__(self, client: Any, address: str) -> None:
        self._scheduler, self._address = client.scheduler, address
        self._waiters: list[None] = []  # whose methods are atomic, unlike a counter's
        self._heard: dict[str, tuple[float, float]] = {}  # by the scheduler's clock, and by ours
        self._task = asyncio.run_coroutine_threadsafe(self._watch(), client.loop.asyncio_loop)

    @contextmanager
    def waiting(self) -> Iterator[None]:
        """Between these blocks, the state of the cluster holds nothing up."""
        self._waiters.append(None)
        try:
            yield
        finally:
            self._waiters.pop()

    def stop(self) -> None:
        self._task.cancel()

    async def _watch(self) -> None:
        said: list[str] = []
        while True:
            await asyncio.sleep(_LOOK_SECONDS)
            if self._waiters:
                troubles = [trouble async for trouble in self._troubles()]
                for trouble in troubles:
                    if trouble not in said:
                        logging.getLogger(__name__).warning(trouble)
                said = troubles

    async def _troubles(self) -> AsyncIterator[str]:
        try:
            state = await asyncio.wait_for(self._scheduler.identity(), _SILENT_SECONDS)
        except (TimeoutError, OSError):
            yield f"waiting for the scheduler at {self._address}, which does not answer"
            return
        if not state["workers"]:
            yield f"waiting for workers to join {self._address}"
        for address, worker in state["workers"].items():
            if self._silence(address, worker["last_seen"]) > _SILENT_SECONDS:
                yield f"the worker at {address} does not answer; its shards wait for it"
            elif worker["status"] == "paused":
                yield (
                    f"the worker at {address} is paused, near its memory limit of "
                    f"{worker['memory_limit'] >> 20} MiB; if it stays so, restart it with more"
                )

    def _silence(self, address: str, last_seen: float) -> float:
        """Seconds since `last_seen` was seen to change: the two machines' clocks may differ."""
        if address not in self._heard or self._heard[address][0] != last_seen:
            self._heard[address] = last_seen, time.monotonic()
        return time.monotonic() - self._heard[address][1]
