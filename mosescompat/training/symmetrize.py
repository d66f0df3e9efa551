"""Merge the two directions of a word alignment, by the heuristics of Koehn et al. (2005)."""

from collections.abc import Iterable
from dataclasses import dataclass
from enum import Enum

from mosescompat.formats.bal import DirectedLinks, Link, bal_reader
from mosescompat.formats.reading import FilePath, read_chunks, tracked
from mosescompat.formats.writing import open_output, write_lines
from mosescompat.kernels import _alignment
from mosescompat.progress import track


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
    """A line of `source-target` links for each sentence pair of a bal file."""
    with open_output(output) as file, bal_reader(bal) as reader:
        for chunk in tracked(read_chunks(bal), "aligning"):
            file.write(reader.read_symmetrized(chunk.data, for_kernel(heuristic)))


def write_symmetrized(
    pairs: Iterable[DirectedLinks], output: FilePath, heuristic: Heuristic
) -> None:
    """As `symmetrize_file`, for links that come from elsewhere."""
    merged = (symmetrize(pair, heuristic) for pair in track(pairs, "aligning", "pairs"))
    write_lines(output, (" ".join([f"{i}-{j}" for i, j in links]) for links in merged))


def symmetrize(links: DirectedLinks, heuristic: Heuristic) -> list[Link]:
    """The merged links, in the order in which Moses lists them."""
    return _alignment.symmetrize(links.of_source, links.of_target, for_kernel(heuristic))


def for_kernel(heuristic: Heuristic) -> _alignment.Heuristic:
    switches = heuristic.diagonal, heuristic.final, heuristic.both_uncovered
    return _alignment.Heuristic(heuristic.method.value, *switches)
