"""Progress bars that show on a terminal and stay out of logs."""

import sys
from collections.abc import Callable, Iterable, Iterator
from typing import TypeVar

Item = TypeVar("Item")


def track(
    items: Iterable[Item],
    label: str,
    unit: str = "lines",
    total: int | None = None,
    size: Callable[[Item], int] = lambda _: 1,
) -> Iterator[Item]:
    """Yield `items`, each of which stands for `size(item)` units. Quick steps show nothing."""
    if not sys.stderr.isatty():
        yield from items
        return

    from tqdm import tqdm

    with tqdm(
        desc=label, total=total, unit=f" {unit}", unit_scale=True, leave=False, delay=1
    ) as bar:
        for item in items:
            yield item
            bar.update(size(item))
