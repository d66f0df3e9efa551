"""HTML and SVG as trees. Nothing is pasted into markup, so users' text can only be text."""

import re
from collections.abc import Iterable
from importlib.resources import files
from xml.etree.ElementTree import Element

# Control characters, bytes that were not UTF-8, and what else XML cannot hold.
_UNPRINTABLE = re.compile("[\0-\x08\x0b-\x1f\x7f-\x9f\ud800-\udfff\ufffe\uffff]")


def element(
    tag: str, *content: str | Element | Iterable[str | Element], **attributes: str | float
) -> Element:
    """An attribute's `_` stands for `-`, but is dropped at the end, as in `class_`."""
    made = Element(tag)
    for name, value in attributes.items():
        if value != "":
            text = printable(value) if isinstance(value, str) else f"{round(value, 1):g}"
            made.set(name.rstrip("_").replace("_", "-"), text)
    for part in content:
        for child in [part] if isinstance(part, str | Element) else part:
            if isinstance(child, Element):
                made.append(child)
            elif len(made):
                made[-1].tail = (made[-1].tail or "") + printable(child)
            else:
                made.text = (made.text or "") + printable(child)
    return made


def picture(
    width: float, height: float, label: str, class_: str, *content: Element | Iterable[Element]
) -> Element:
    """An <svg> in pixels. `label` is for screen readers."""
    svg = element("svg", *content, class_=class_, role="img", aria_label=label)
    size = {"width": f"{width:.0f}", "height": f"{height:.0f}"}
    svg.attrib.update(size, viewBox=f"0 0 {size['width']} {size['height']}")
    return svg


def style(*sheets: str) -> Element:
    """Of the style sheets that lie beside this module."""
    return element("style", (files(__package__).joinpath(s).read_text("utf-8") for s in sheets))


def printable(text: str) -> str:
    return _UNPRINTABLE.sub("\N{REPLACEMENT CHARACTER}", text)
