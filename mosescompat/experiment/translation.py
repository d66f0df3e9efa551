"""What `mosescompat translate` does: a user's text through a trained system, and back."""

import logging
from collections.abc import Callable, Iterable, Iterator
from functools import partial
from pathlib import Path

from mosescompat.decoding.batch import BACKLOG, run_decoder, write_reports
from mosescompat.decoding.decoder import Decoder
from mosescompat.decoding.input_settings import InputType
from mosescompat.decoding.output.report import STANDARD_OUTPUT, Report, Reporter
from mosescompat.decoding.output.settings import read_output_settings
from mosescompat.decoding.plan import Plan
from mosescompat.errors import InputError, UserError, place
from mosescompat.experiment.cluster import open_workers
from mosescompat.experiment.model import open_folder
from mosescompat.experiment.text.processor import Languages, TextProcessor, TextSide
from mosescompat.formats.reading import decode, encode
from mosescompat.formats.treebanks import holds_tree


def translate_input(
    folder: Path, tokenised: bool = False, threads: int | None = None, scheduler: str | None = None
) -> None:
    """Answer each sentence of standard input as it arrives.

    With `tokenised`, even a system that was trained on raw text reads and writes tokens.
    """
    configuration = open_folder(folder, threads)
    plan = Plan(configuration)
    if plan.input.type is InputType.CONFUSION_NETWORK and scheduler:
        raise UserError("--scheduler takes one input a line, and so no confusion networks")
    if plan.input.type not in (InputType.TEXT, InputType.TREE) and not scheduler:
        run_decoder(configuration)  # there is no text to prepare
        return
    settings = read_output_settings(plan)
    source = configuration.value("input-file", str, "-")
    configuration.problems.raise_first()
    processor = TextProcessor(folder, Languages() if tokenised else None)
    if plan.input.type is InputType.TREE:
        lines = _expecting_trees(processor.source.read(source, trees=True), source)
    else:
        lines = processor.source.read(source)
    with open_workers(scheduler, threads) as workers:
        loaded = workers.share(partial(_load, folder.absolute(), threads))
        reports = workers.map(partial(_report, loaded, source), enumerate(lines), BACKLOG)
        write_reports((_restored(report, processor.target) for report in reports), settings)


def _expecting_trees(lines: Iterable[str], path: str) -> Iterator[str]:
    """Only a warning, because parsers leave the sentences that they fail on as text."""
    has_warned = False
    for number, line in enumerate(lines, 1):
        if line.strip() and not (has_warned or holds_tree(line)):
            has_warned = True
            logging.getLogger(__name__).warning(
                "%s: this system translates parse trees, and may only copy a sentence without one",
                place(path, number),
            )
        yield line


def _load(folder: Path, threads: int | None) -> tuple[Decoder, Reporter]:
    decoder = Decoder(open_folder(folder, threads))
    return decoder, Reporter(decoder, read_output_settings(decoder.plan))


def _report(
    loaded: Callable[[], tuple[Decoder, Reporter]], path: str, line: tuple[int, str]
) -> Report:
    (decoder, reporter), (index, text) = loaded(), line
    try:
        sentence = decoder.reader.parse(text, decoder.plan.input.first_number + index)
    except UserError as error:
        raise InputError(path, index + 1, str(error)) from None
    return reporter.report(sentence)


def _restored(report: Report, target: TextSide) -> Report:
    """Only standard output becomes raw text. Files such as n-best lists keep their tokens."""

    def restore(text: bytes) -> bytes:
        return encode(
            "".join(f"{target.restore(line)}\n" for line in decode(text).split("\n")[:-1])
        )

    texts = [(path, restore(x) if path == STANDARD_OUTPUT else x) for path, x in report.texts]
    return report._replace(texts=texts)
