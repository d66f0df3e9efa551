"""A derivation as SVG, after Figure 5 of Kaeshammer (2015).

The source tree stands on the source sentence, and the target tree hangs from the target sentence.
A rule has the same number in both. Branches cross where a constituent is discontinuous.
"""

from collections.abc import Iterator, Sequence
from typing import NamedTuple
from xml.etree.ElementTree import Element, tostring

from mosescompat.experiment.comparison.analysis import Analysis, Constituent, Half
from mosescompat.experiment.comparison.elements import element, picture, style
from mosescompat.experiment.comparison.layout import Layout, Node, label_width

_MARGIN = 16
_LEVEL = 23  # from one level of a tree to the next
_BETWEEN = 68  # from one sentence to the other
_CLEARANCE = 11  # from the middle of a word to the lines that meet it
_LABEL_HEIGHT = 16


class _Tree(NamedTuple):
    words: Sequence[str]
    centres: Sequence[float]
    nodes: dict[int, Node]
    middle: float  # the y of the words
    growth: int  # -1 for upwards

    def y(self, level: int) -> float:
        return self.middle + self.growth * (_CLEARANCE + level * _LEVEL - (6 if level else 0))


def draw(analysis: Analysis) -> Element:
    """For a page that has colours.css and derivation.css."""
    rules = analysis.constituents
    children = [rule.children for rule in rules]
    above = Layout(analysis.source, [rule.source for rule in rules], children)
    below = Layout(analysis.target, [rule.target for rule in rules], children)
    width = max(above.least_width, below.least_width)
    source = _Tree(analysis.source, *above.place(width), middle=0, growth=-1)
    target = _Tree(analysis.target, *below.place(width), middle=_BETWEEN, growth=1)
    top, bottom = (
        tree.y(max((node.level for node in tree.nodes.values()), default=0))
        + tree.growth * (_MARGIN + _LABEL_HEIGHT // 2)
        for tree in (source, target)
    )
    # Parents first, so that a label covers the end of the branch that leads to it.
    groups = [_group(analysis, index, source, target) for index in reversed(range(len(rules)))]
    label = f"The derivation of “{' '.join(analysis.target)}” from “{' '.join(analysis.source)}”"
    content = element("g", groups, transform=f"translate({_MARGIN} {-top:g})")
    return picture(width + 2 * _MARGIN, bottom - top, label, "derivation", content)


def svg_file(analysis: Analysis) -> str:
    """A document of its own. It brings its background, so it is legible on any page."""
    svg = draw(analysis)
    svg.set("xmlns", "http://www.w3.org/2000/svg")
    paper = element("rect", class_="paper", width="100%", height="100%", rx=8)
    svg[:0] = [style("colours.css", "derivation.css"), paper]
    return tostring(svg, encoding="unicode")


def _group(analysis: Analysis, index: int, source: _Tree, target: _Tree) -> Element:
    """All that belongs to one rule, so that it lights up together under the pointer."""
    rule = analysis.constituents[index]
    links = "".join(
        f"M{source.centres[f]:.0f} {_CLEARANCE}L{target.centres[e]:.0f} {_BETWEEN - _CLEARANCE}"
        for f, e in analysis.links
        if f in rule.source.words
    )
    return element(
        "g",
        element("title", f"{index + 1}: {rule.rule}  ({rule.kind.value}, score {rule.score:.2f})"),
        _path(links, "links"),
        _half(rule.source, index, source),
        _half(rule.target, index, target),
        class_=_classes(rule),
    )


def _half(half: Half, index: int, tree: _Tree) -> Iterator[Element]:
    for at in half.words:
        yield element(
            "text", tree.words[at], x=round(tree.centres[at]), y=tree.middle, class_="word"
        )
    if index not in tree.nodes:  # its words were dropped
        return
    node = tree.nodes[index]
    y, width = tree.y(node.level), round(label_width(node.label))
    branches = [f"M{x:.0f} {tree.y(level):g}V{y:g}" for x, level in node.branches]
    bars = [(f"M{left:.0f} {y:g}H{right:.0f}", is_gap) for left, right, is_gap in node.bars]
    yield from _path("".join(branches + [bar for bar, is_gap in bars if not is_gap]), "branches")
    yield from _path("".join(bar for bar, is_gap in bars if is_gap), "branches gap")
    x, radius = round(node.x), _LABEL_HEIGHT / 2
    yield element("rect", x=x - width / 2, y=y - radius, width=width, height=2 * radius, rx=radius)
    yield element("text", node.label, x=x, y=y, class_="label")


def _path(steps: str, class_: str) -> list[Element]:
    return [element("path", d=steps, class_=class_)] if steps else []


def _classes(rule: Constituent) -> str:
    return f"rule {rule.kind.value}{' gapped' if rule.has_gap else ''}"
