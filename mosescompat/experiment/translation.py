"""What `mosescompat translate` does: a user's text through a trained system, and back."""

from collections.abc import Callable
from functools import partial
from pathlib import Path

from mosescompat.decoding.batch import BACKLOG, run_decoder, write_reports
from mosescompat.decoding.decoder import Decoder
from mosescompat.decoding.input_settings import InputType
from mosescompat.decoding.output.report import STANDARD_OUTPUT, Report, Reporter
from mosescompat.decoding.output.settings import read_output_settings
from mosescompat.decoding.plan import Plan
from mosescompat.errors import InputError, UserError
from mosescompat.experiment.cluster import open_workers
from mosescompat.experiment.model import open_folder
from mosescompat.experiment.text.processor import Languages, TextProcessor, TextSide
from mosescompat.formats.reading import decode, encode


def translate_input(
    folder: Path, tokenised: bool = False, threads: int | None = None, scheduler: str | None = None
) -> None:
    """Answer each sentence of standard input as it arrives. `tokenised` text stays so."""
    configuration = open_folder(folder, threads)
    plan = Plan(configuration)
    if plan.input.type not in (InputType.TEXT, InputType.TREE) and not scheduler:
        run_decoder(configuration)
        return
    settings = read_output_settings(plan)
    source = configuration.value("input-file", str, "-")
    configuration.problems.raise_first()
    processor = TextProcessor(folder, Languages() if tokenised else None)
    lines = enumerate(processor.source.read(source, trees=plan.input.type is InputType.TREE))
    with open_workers(scheduler, threads) as workers:
        loaded = workers.share(partial(_load, folder.absolute(), threads))
        reports = workers.map(partial(_report, loaded, source), lines, BACKLOG)
        write_reports((_restored(report, processor.target) for report in reports), settings)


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
    def restore(text: bytes) -> bytes:
        return encode(
            "".join(f"{target.restore(line)}\n" for line in decode(text).split("\n")[:-1])
        )

    texts = [(path, restore(x) if path == STANDARD_OUTPUT else x) for path, x in report.texts]
    return report._replace(texts=texts)
