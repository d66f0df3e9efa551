"""Tuning curves as small charts on common axes, which stay legible with any number of systems."""

import math
from collections.abc import Iterator, Sequence
from pathlib import Path
from xml.etree.ElementTree import Element

from mosescompat.errors import InputError
from mosescompat.experiment.comparison.elements import element, picture
from mosescompat.experiment.tuning import HISTORY
from mosescompat.formats.reading import read_lines

_WIDTH, _HEIGHT = 190, 120
_LEFT, _RIGHT, _TOP, _BOTTOM = 28, 180, 10, 98  # the edges of the plot
_STEPS = (0.1, 0.2, 0.5, 1, 2, 5, 10, 20, 50)
_MOST_INTERVALS = 4


def read_curve(folder: Path) -> list[float]:
    """Dev BLEU at each iteration. Empty for a system that was not tuned."""
    path, curve = folder / HISTORY, []
    for number, line in enumerate(read_lines(path) if path.exists() else (), 1):
        try:
            curve.append(float(line.split()[1]))
            if not 0 <= curve[-1] <= 100:
                raise ValueError(line)
        except (IndexError, ValueError):
            raise InputError(path, number, "expected an iteration and its BLEU") from None
    return curve


def draw_curves(curves: Sequence[Sequence[float]]) -> list[Element]:
    """A chart for each curve, none of which is empty. The best iteration is filled in."""
    ticks = _ticks(min(map(min, curves)), max(map(max, curves)))
    last = max(1, *(len(curve) - 1 for curve in curves))

    def x(iteration: int) -> float:
        return _LEFT + (_RIGHT - _LEFT) * iteration / last

    def y(score: float) -> float:
        return _BOTTOM - (_BOTTOM - _TOP) * (score - ticks[0]) / (ticks[-1] - ticks[0])

    def marks(curve: Sequence[float]) -> Iterator[Element]:
        for tick in ticks:
            yield element("line", x1=_LEFT, x2=_RIGHT, y1=y(tick), y2=y(tick))
            yield element("text", f"{tick:g}", x=_LEFT - 7, y=y(tick) + 3, text_anchor="end")
        for at in range(0, last + 1, math.ceil(last / 8)):
            yield element("text", str(at), x=x(at), y=_HEIGHT - 6, text_anchor="middle")
        points = " ".join(f"{x(at):.1f},{y(score):.1f}" for at, score in enumerate(curve))
        yield element("polyline", points=points)
        for at, score in enumerate(curve):
            title = element("title", f"iteration {at}: {score:.2f}")
            kept = "kept" if at == curve.index(max(curve)) else ""
            yield element("circle", title, cx=x(at), cy=y(score), r=3, class_=kept)

    return [picture(_WIDTH, _HEIGHT, "BLEU by iteration", "curve", marks(each)) for each in curves]


def _ticks(low: float, high: float) -> list[float]:
    """Round numbers that enclose the scores."""
    spans = ((step, math.floor(low / step), math.floor(high / step) + 1) for step in _STEPS)
    step, first, last = next(span for span in spans if span[2] - span[1] <= _MOST_INTERVALS)
    return [at * step for at in range(first, last + 1)]
