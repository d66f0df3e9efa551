"""Merge the two directions of a word alignment, by the heuristics of Koehn et al. (2005)."""

import heapq
from collections.abc import Iterable, Iterator
from dataclasses import dataclass
from enum import Enum

from mosescompat.formats.bal import DirectedLinks, Link, read_bal
from mosescompat.formats.reading import FilePath
from mosescompat.formats.writing import write_lines
from mosescompat.progress import track

# Steps in (source, target). The first neighbour to cover a word wins it, so the order is Moses's.
_SIDES = ((0, -1), (-1, 0), (0, 1), (1, 0))
_CORNERS = ((-1, -1), (1, -1), (-1, 1), (1, 1))


class Method(Enum):
    UNION = "union"
    INTERSECT = "intersect"
    GROW = "grow"
    SOURCE_TO_TARGET = "srctotgt"
    TARGET_TO_SOURCE = "tgttosrc"


@dataclass(frozen=True)
class Heuristic:
    """The default is grow-diag-final-and. The three switches concern growing alone."""

    method: Method = Method.GROW
    diagonal: bool = True
    final: bool = True
    both_uncovered: bool = True


def symmetrize_file(bal: FilePath, output: FilePath, heuristic: Heuristic) -> None:
    write_symmetrized(read_bal(bal), output, heuristic)


def write_symmetrized(
    pairs: Iterable[DirectedLinks], output: FilePath, heuristic: Heuristic
) -> None:
    merged = (symmetrize(pair, heuristic) for pair in track(pairs, "aligning", "pairs"))
    write_lines(output, (" ".join([f"{i}-{j}" for i, j in links]) for links in merged))


def symmetrize(links: DirectedLinks, heuristic: Heuristic) -> list[Link]:
    """The merged links, in the order in which Moses lists them."""
    agreed = set(links.of_source).intersection(links.of_target)
    match heuristic.method:
        case Method.SOURCE_TO_TARGET:
            return links.of_source
        case Method.TARGET_TO_SOURCE:
            return links.of_target
        case Method.INTERSECT:
            return sorted(agreed)
        case Method.UNION:
            return links.of_source + [link for link in links.of_target if link not in agreed]
        case Method.GROW:
            return _grow(links, agreed, heuristic)


def _grow(links: DirectedLinks, agreed: set[Link], heuristic: Heuristic) -> list[Link]:
    """Add to the agreed links those of one direction that align a further word."""
    disputed = {*links.of_source, *links.of_target} - agreed
    sources, targets = {i for i, _ in agreed}, {j for _, j in agreed}
    chosen = list(agreed)

    def choose(link: Link) -> None:
        chosen.append(link)
        sources.add(link[0])
        targets.add(link[1])

    steps = _SIDES + _CORNERS if heuristic.diagonal else _SIDES
    sweep = _Sweep(agreed)
    for i, j in sweep:
        for di, dj in steps:
            link = (i + di, j + dj)
            if link in disputed and not (link[0] in sources and link[1] in targets):
                choose(link)
                sweep.add(link)

    if heuristic.final:
        most_covered = 0 if heuristic.both_uncovered else 1
        for link in links.of_target + sorted(links.of_source, key=_target_first):
            if (link[0] in sources) + (link[1] in targets) <= most_covered:
                choose(link)
    return sorted(chosen, key=_target_first)


def _target_first(link: Link) -> tuple[int, int]:
    return link[1], link[0]


class _Sweep:
    """Visits links by target position. One added behind the visitor waits for the next round.

    Moses scans all links until none is added. A second visit can add nothing, so we make one.
    """

    def __init__(self, links: set[Link]) -> None:
        self._waiting = sorted((0, j, i) for i, j in links)  # a heap of (round, target, source)
        self._at = (0, 0, 0)

    def __iter__(self) -> Iterator[Link]:
        while self._waiting:
            self._at = _, j, i = heapq.heappop(self._waiting)
            yield i, j

    def add(self, link: Link) -> None:
        (i, j), now = link, self._at[0]
        heapq.heappush(self._waiting, (now if (now, j, i) > self._at else now + 1, j, i))
