"""Run a function over a stream on plain threads. They scale because kernels release the GIL."""

import os
import queue
import threading
from collections.abc import Callable, Iterable, Iterator
from concurrent.futures import Future, ThreadPoolExecutor
from typing import TypeVar

Item = TypeVar("Item")
Result = TypeVar("Result")


def available_cores() -> int:
    """The cores that this process may use, which a cluster scheduler may have restricted."""
    if hasattr(os, "sched_getaffinity"):
        return len(os.sched_getaffinity(0))
    return os.cpu_count() or 1


def ordered_map(
    function: Callable[[Item], Result], items: Iterable[Item], threads: int, backlog: int = 2
) -> Iterator[Result]:
    """Like `map`, on `threads` threads, with about `backlog` items a thread in flight.

    `items` is read on a thread of its own, so a result is yielded as soon as it is ready, even
    while the next item has not arrived. Errors, of `items` too, surface in input order.
    """
    if threads <= 1:
        yield from map(function, items)
        return

    pending: queue.Queue[Future[Result] | BaseException | None] = queue.Queue(threads * backlog)
    abandoned = threading.Event()
    pool = ThreadPoolExecutor(threads)

    def submit_all() -> None:
        try:
            for item in items:
                pending.put(pool.submit(function, item))
                if abandoned.is_set():
                    return
            pending.put(None)
        except BaseException as error:
            pending.put(error)

    threading.Thread(target=submit_all, daemon=True).start()
    try:
        while (entry := pending.get()) is not None:
            if isinstance(entry, BaseException):
                raise entry
            yield entry.result()
    finally:
        abandoned.set()
        pool.shutdown(wait=False, cancel_futures=True)
        while not pending.empty():  # lets a blocked `submit_all` see that it was abandoned
            pending.get_nowait()
