"""Where the shards of a job run: on this process's threads, or on a cluster."""

from collections.abc import Callable, Iterable, Iterator
from typing import Protocol, TypeVar

from mosescompat.parallel import Item, Result, available_cores, ordered_map

Shared = TypeVar("Shared")


class Workers(Protocol):
    """Functions, items and results must be fit for `pickle`. A shard may run more than once."""

    @property
    def local(self) -> bool:
        """Whether the shards run in this process, and so can share its memory."""

    def map(
        self, function: Callable[[Item], Result], items: Iterable[Item], backlog: int = 1
    ) -> Iterator[Result]:
        """In order, with about `backlog` items waiting for each thread."""

    def share(self, load: Callable[[], Shared]) -> Callable[[], Shared]:
        """A stand-in for `load` to give to shards, which loads once in each process."""


class Threads:
    """`Workers` in this process: `count` threads, or one for each core."""

    local = True

    def __init__(self, count: int | None = None) -> None:
        self._count = count or available_cores()

    def map(
        self, function: Callable[[Item], Result], items: Iterable[Item], backlog: int = 1
    ) -> Iterator[Result]:
        return ordered_map(function, items, self._count, backlog)

    def share(self, load: Callable[[], Shared]) -> Callable[[], Shared]:
        loaded = load()
        return lambda: loaded
