"""What `moses` does: translate a file or a pipe, and write every output in input order."""

import sys
from collections.abc import Iterable, Iterator
from contextlib import ExitStack

from mosescompat.decoding.configuration import Configuration
from mosescompat.decoding.decoder import Decoder
from mosescompat.decoding.output.lists import format_weights_report
from mosescompat.decoding.output.report import Report, Reporter, output_files
from mosescompat.decoding.output.settings import OutputSettings, read_output_settings
from mosescompat.decoding.plan import Plan
from mosescompat.decoding.settings import read_threads
from mosescompat.formats.writing import open_output, write_lines
from mosescompat.parallel import ordered_map

# Sentences in flight for each thread: enough that one long sentence leaves no thread idle.
BACKLOG = 32


def run_decoder(configuration: Configuration) -> None:
    """Each line is answered as soon as it is translated, since programs keep us on a pipe."""
    plan = Plan(configuration)
    settings = read_output_settings(plan)
    threads = read_threads(configuration)
    source = configuration.value("input-file", str, "-")
    shows_weights = configuration.flag("show-weights")
    configuration.problems.raise_first()
    if shows_weights:
        write_lines("-", format_weights_report(plan))
        return

    def reports() -> Iterator[Report]:
        decoder = Decoder(plan)  # after the outputs are open, so that a bad path shows at once
        report = Reporter(decoder, settings).report
        yield from ordered_map(report, decoder.reader.read(source), threads, BACKLOG)

    write_reports(reports(), settings)


def write_reports(reports: Iterable[Report], settings: OutputSettings) -> None:
    """Flushes after every report, for whoever waits at the other end of a pipe."""
    with ExitStack() as stack:
        files = {path: stack.enter_context(open_output(path)) for path in output_files(settings)}
        lm_queries = 0
        for report in reports:
            lm_queries += report.lm_queries
            for path, text in report.texts:
                files[path].write(text)
                files[path].flush()
    if settings.counts_lm_queries:
        print(f"language-model queries: {lm_queries}", file=sys.stderr)
