"""Plot model score against time, from tables that `benchmarks.race` or `.decoding` printed.

python -m benchmarks.plot Phrase-based=phrase.tsv Hiero=hiero.tsv > docs/search.svg
"""

import argparse
import csv
import math
from collections.abc import Iterator, Mapping, Sequence
from itertools import cycle
from typing import NamedTuple
from xml.etree.ElementTree import Element, tostring

from mosescompat.experiment.comparison.elements import element, picture

_WIDTH, _HEIGHT = 300, 250  # of a panel
_LEFT, _RIGHT, _TOP, _BOTTOM = 58, 285, 50, 210  # the edges of its plot
_COLOURS = ("#1f62c9", "#bf4408", "#1a7f4b", "#7a4bb5")
_GRID, _INK = "#e1e5eb", "#1c2330"


class Point(NamedTuple):
    seconds: float
    score: float


def main() -> None:
    parser = argparse.ArgumentParser(
        description=__doc__, formatter_class=argparse.RawDescriptionHelpFormatter
    )
    parser.add_argument("tables", nargs="+", metavar="TITLE=FILE")
    tables = [table.partition("=") for table in parser.parse_args().tables]
    panels = (
        element("g", draw_panel(title, read_curves(path)), transform=f"translate({at * _WIDTH})")
        for at, (title, _, path) in enumerate(tables)
    )
    paper = element("rect", width="100%", height="100%", fill="white")
    svg = picture(_WIDTH * len(tables), _HEIGHT, "Model score against time", "", paper, panels)
    svg.attrib.update(xmlns="http://www.w3.org/2000/svg", style="font: 11px sans-serif", fill=_INK)
    print(tostring(svg, encoding="unicode"))


def read_curves(path: str) -> dict[str, list[Point]]:
    curves: dict[str, list[Point]] = {}
    with open(path, encoding="utf-8") as table:
        for row in csv.DictReader(table, delimiter="\t"):
            point = Point(max(float(row["decode s"]), 0.01), float(row["score"]))
            curves.setdefault(row["decoder"], []).append(point)
    return curves


def draw_panel(title: str, curves: Mapping[str, Sequence[Point]]) -> Iterator[Element]:
    """Time is on a logarithmic axis, so that equal distances are equal ratios."""
    seconds = [point.seconds for curve in curves.values() for point in curve]
    scores = [point.score for curve in curves.values() for point in curve]
    first, last = math.floor(math.log10(min(seconds))), math.ceil(math.log10(max(seconds)))
    low, spread = min(scores), max(scores) - min(scores) or 1

    def x(time: float) -> float:
        return _LEFT + (_RIGHT - _LEFT) * (math.log10(time) - first) / max(1, last - first)

    def y(score: float) -> float:
        return _BOTTOM - (_BOTTOM - _TOP) * (score - low) / spread

    yield element("text", title, x=_LEFT, y=18, font_weight="bold")
    for time in (10.0**power for power in range(first, last + 1)):
        yield element("line", x1=x(time), x2=x(time), y1=_TOP, y2=_BOTTOM, stroke=_GRID)
        yield element("text", f"{time:g} s", x=x(time), y=_BOTTOM + 18, text_anchor="middle")
    for score in (low + spread * step / 4 for step in range(5)):
        yield element("line", x1=_LEFT, x2=_RIGHT, y1=y(score), y2=y(score), stroke=_GRID)
        yield element("text", f"{score:.2f}", x=_LEFT - 7, y=y(score) + 4, text_anchor="end")
    for at, ((name, curve), colour) in enumerate(zip(curves.items(), cycle(_COLOURS))):
        points = " ".join(f"{x(time):.1f},{y(score):.1f}" for time, score in curve)
        yield element("polyline", points=points, fill="none", stroke=colour, stroke_width=1.5)
        yield from (element("circle", cx=x(t), cy=y(s), r=3, fill=colour) for t, s in curve)
        yield element("text", name, x=_LEFT + 85 * at, y=36, fill=colour)


if __name__ == "__main__":
    main()
