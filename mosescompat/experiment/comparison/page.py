"""A comparison as one HTML page that needs no other file, no network and no script."""

from collections.abc import Iterator, Sequence
from difflib import SequenceMatcher
from xml.etree.ElementTree import Element, tostring

import numpy as np

from mosescompat import __version__
from mosescompat.experiment.comparison.comparing import Comparison
from mosescompat.experiment.comparison.curves import draw_curves
from mosescompat.experiment.comparison.drawing import draw
from mosescompat.experiment.comparison.elements import element, style
from mosescompat.experiment.comparison.measuring import Measurement
from mosescompat.experiment.comparison.tables import Column, Table
from mosescompat.formats.reading import split_tokens

_POLICY = "default-src 'none'; style-src 'unsafe-inline'"


def format_page(comparison: Comparison, sentences: int) -> str:
    """`sentences` is how many to show with their derivations."""
    bench, count = comparison.bench, len(comparison.systems)
    title = f"{count} system{'s' * (count > 1)} on {bench.source.name}"
    head = element(
        "head",
        element("meta", charset="utf-8"),
        element("meta", name="viewport", content="width=device-width, initial-scale=1"),
        element("meta", http_equiv="Content-Security-Policy", content=_POLICY),
        element("title", title),
        style("colours.css", "derivation.css", "page.css"),
    )
    facts = f"{len(bench.sentences):,} sentences · mosescompat {__version__}"
    body = element(
        "body",
        element("header", element("h1", title), element("p", facts, class_="note")),
        (_table(table, comparison.names) for table in comparison.tables),
        _tuning(comparison),
        _sentences(comparison, sentences) if sentences else (),
    )
    return "<!DOCTYPE html>\n" + tostring(element("html", head, body, lang="en"), "unicode", "html")


def most_different(systems: Sequence[Measurement], count: int) -> list[int]:
    """The sentences with the widest range of chrF, and among equals those with the lowest."""
    scores = np.array([system.scores["chrF"].by_sentence() for system in systems])
    order = np.lexsort((scores.mean(axis=0), -np.ptp(scores, axis=0)))
    return [int(at) for at in order[:count]]


def _table(table: Table, names: Sequence[str]) -> Element:
    def cell(tag: str, column: Column, content: str | Element) -> Element:
        return element(tag, content, class_="group" if column.starts_group else "")

    def row(at: int) -> Iterator[Element]:
        yield element("th", names[at], scope="row")
        for column in table.columns:
            text, is_best, is_insignificant = column.cells[at]
            faint = "insignificant" if is_insignificant else ""
            yield cell("td", column, element("strong" if is_best else "span", text, class_=faint))

    headings = (cell("th", column, column.heading) for column in table.columns)
    grid = element(
        "table",
        element("thead", element("tr", element("th", "system"), headings)),
        element("tbody", (element("tr", row(at)) for at in range(len(names)))),
    )
    notes = (element("p", note, class_="note") for note in table.notes)
    return element(
        "section", element("h2", table.title), element("div", grid, class_="card"), notes
    )


def _tuning(comparison: Comparison) -> Iterator[Element]:
    tuned = [pair for pair in zip(comparison.names, comparison.curves, strict=True) if pair[1]]
    if not tuned:
        return
    charts = draw_curves([curve for _, curve in tuned])
    figures = (
        element(
            "figure",
            element("figcaption", element("span", name), element("strong", f"{max(curve):.2f}")),
            chart,
            class_="card",
        )
        for (name, curve), chart in zip(tuned, charts, strict=True)
    )
    note = "BLEU on each system's tuning set, by iteration. The best weights were kept."
    yield element(
        "section",
        element("h2", "Tuning"),
        element("div", figures, class_="curves"),
        element("p", note, class_="note"),
    )


def _sentences(comparison: Comparison, count: int) -> Element:
    title = (
        "Where the systems differ most" if len(comparison.systems) > 1 else "The worst sentences"
    )
    legend = element(
        "p",
        "Each translation has its chrF, and is ",
        element("mark", "marked"),
        " where it departs from the first reference. Open one for its derivation: the source tree "
        "is above, the target tree below, and a rule has the same number in both. ",
        element("span", "Discontinuous constituents", class_="gapped"),
        " are dashed across their gaps. Point at a node to see its rule.",
        class_="note",
    )
    cards = (_sentence(comparison, at) for at in most_different(comparison.systems, count))
    return element("section", element("h2", title), legend, cards)


def _sentence(comparison: Comparison, at: int) -> Element:
    """A card with each system's translation, best first. The first shows its derivation."""
    references = [file[at] for file in comparison.systems[0].references]
    given = [(f"source, line {at + 1}", comparison.bench.sentences[at])]
    given += [("reference", reference) for reference in references]
    card = element(
        "article",
        (_given_line(name, text) for name, text in given),
        class_="card",
    )
    scores = [system.scores["chrF"].by_sentence()[at] for system in comparison.systems]
    for index in sorted(range(len(scores)), key=lambda index: -scores[index]):
        name, system = comparison.names[index], comparison.systems[index]
        analysis, words = system.analyses[at], _marked(system.outputs[at], references[0])
        summary = element("summary", _line(name, f"{scores[index]:.0f}", words), class_="line")
        if analysis and analysis.has_gap:
            summary.append(element("span", "gap", class_="badge gapped"))
        shown = draw(analysis) if analysis else element("p", "The search found no translation.")
        is_first = len(card) == len(given)
        drawing = element("div", shown, class_="drawing")
        card.append(element("details", summary, drawing, open="open" if is_first else ""))
    return card


def _given_line(name: str, text: str) -> Element:
    return element("div", _line(name, "", [" ".join(split_tokens(text))]), class_="line given")


def _line(name: str, score: str, text: Sequence[str | Element]) -> Iterator[Element]:
    yield element("span", name, class_="name")
    yield element("span", score, class_="score")
    yield element("span", text, class_="text", dir="auto")


def _marked(output: str, reference: str) -> list[str | Element]:
    """The output, with a <mark> around each run of words that the reference does not have there."""
    words = split_tokens(output)
    matcher = SequenceMatcher(None, split_tokens(reference), words, autojunk=False)
    pieces: list[str | Element] = []
    for change, _, _, start, end in matcher.get_opcodes():
        if text := " ".join(words[start:end]):
            pieces += [" ", text if change == "equal" else element("mark", text)]
    return pieces[1:]
