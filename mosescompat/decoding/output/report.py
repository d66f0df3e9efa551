"""Decodes one sentence as the outputs require, and gives the lines for each file."""

import logging
from collections.abc import Iterable, Iterator
from typing import NamedTuple

from mosescompat.decoding.decoder import Decoder, Request, Result
from mosescompat.decoding.mbr import least_risk
from mosescompat.decoding.output import traces
from mosescompat.decoding.output.lists import ListFormat
from mosescompat.decoding.output.settings import OutputSettings
from mosescompat.decoding.output.surface import Surface
from mosescompat.decoding.sentence import Sentence
from mosescompat.decoding.translation import Derivation, Translation
from mosescompat.formats.reading import encode

STANDARD_OUTPUT = "-"


class Report(NamedTuple):
    """All that is written for one sentence."""

    texts: list[tuple[str, bytes]]  # each with the file that it goes to
    lm_queries: int


def output_files(settings: OutputSettings) -> list[str]:
    """Each once, since several outputs may go to the same file."""
    files = (
        STANDARD_OUTPUT,
        settings.n_best.path if settings.n_best else None,
        settings.alignment_file,
        settings.unknowns_file,
        settings.trace_file,
        settings.search_graph_file,
    )
    return list(dict.fromkeys(filter(None, files)))


def choose(
    decoder: Decoder,
    settings: OutputSettings,
    sentence: Sentence,
    request: Request,
    found: list[Translation],
) -> Translation | None:
    """The translation to print: the first that `request` found, or else the choice of MBR.

    MBR needs a list of its own, and so decodes the sentence again.
    """
    if not found:
        logging.getLogger(__name__).warning("sentence %d has no translation", sentence.number)
        return None
    if not settings.mbr_size:
        return found[0]
    candidates = decoder.decode(sentence, Request(settings.mbr_size, True, request.derivations))
    return least_risk(candidates.translations, settings.mbr_scale)


class Reporter:
    """Safe to use from many threads. It writes nothing: the caller puts the reports in order."""

    def __init__(self, decoder: Decoder, settings: OutputSettings) -> None:
        self._decoder = decoder
        self._settings = settings
        self._is_chart = decoder.plan.search.is_bottom_up
        self._surface = Surface(decoder.plan, settings)
        n_best = settings.n_best
        self._lists = n_best and ListFormat(self._surface, n_best, settings.input_path)
        # Derivations cost more than a long list's text and scores, so they come only on demand.
        needs_derivations = any((
            settings.all_factors, settings.unknown_marks, settings.input_path,
            settings.segmentation, settings.alignment, settings.alignment_file,
            settings.unknowns_file, settings.trace_file,
            decoder.plan.input.placeholder_factor is not None,
            n_best and (n_best.all_factors or n_best.segmentation or n_best.alignment),
        ))  # fmt: skip
        self._request = Request(
            max(n_best.size, 1) if n_best else 1,
            bool(n_best and n_best.distinct),
            needs_derivations,
            search_graph=bool(settings.search_graph_file),
        )

    def report(self, sentence: Sentence) -> Report:
        result = self._decoder.decode(sentence, self._request)
        texts = [
            (path, encode("".join(f"{line}\n" for line in lines)))
            for path, lines in self._lines(sentence, result)
        ]
        return Report(texts, result.lm_queries)

    def _lines(self, sentence: Sentence, result: Result) -> Iterator[tuple[str, Iterable[str]]]:
        settings, surface = self._settings, self._surface
        translations, graph = result.translations, result.search_graph
        best = choose(self._decoder, settings, sentence, self._request, translations)
        derivation = best.derivation if best else None

        # As in Moses, an n-best list on standard output takes the place of the translations.
        if not settings.n_best or settings.n_best.path != STANDARD_OUTPUT:
            yield STANDARD_OUTPUT, [self._best_line(sentence, best) if best else ""]
        if settings.n_best and self._lists:
            listed = translations[: settings.n_best.size]
            yield settings.n_best.path, self._lists.lines(sentence, listed)
        if settings.alignment_file:
            yield settings.alignment_file, [surface.alignment(derivation) if derivation else ""]
        if settings.unknowns_file:
            yield settings.unknowns_file, [surface.unknown_words(derivation) if derivation else ""]
        if settings.trace_file and derivation:
            yield settings.trace_file, self._trace(sentence, derivation)
        if path := settings.search_graph_file:
            number, with_labels = sentence.number, settings.search_graph_labels
            if self._is_chart:
                yield path, traces.chart_search_graph(surface, number, graph, with_labels)
            else:
                yield path, traces.phrase_search_graph(surface, number, graph)

    def _best_line(self, sentence: Sentence, best: Translation) -> str:
        """Moses's two decoders differ in the score's digits and in the final space."""
        settings, surface = self._settings, self._surface
        line = ""
        if settings.score:
            line += f"{best.score:.3f} " if self._is_chart else f"{best.score:g} "
        if settings.input_path and best.derivation:
            line += f"{surface.input_path(best.derivation)}||| "
        if settings.number:
            line += f"{sentence.number} "
        line += surface.words(sentence, best, settings.all_factors, settings.segmentation)
        if settings.alignment and best.derivation:
            return f"{line}||| {surface.alignment(best.derivation)}"
        return line.removesuffix(" ") if self._is_chart else line

    def _trace(self, sentence: Sentence, derivation: Derivation) -> Iterator[str]:
        if self._is_chart:
            return traces.chart_trace(self._surface, sentence, derivation)
        return traces.phrase_trace(self._surface, derivation)
