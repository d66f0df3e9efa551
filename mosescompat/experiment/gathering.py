"""From the files that a user has to one file for each side, in the folder `given`.

This comes before the other steps are planned, because their plan depends on the text.
"""

from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from dataclasses import replace
from itertools import chain
from pathlib import Path
from urllib.parse import quote

from mosescompat.errors import UserError
from mosescompat.experiment.holding_out import hold_out_step
from mosescompat.experiment.inputs import check_file, check_monolingual, check_sides
from mosescompat.experiment.references import read_test_set
from mosescompat.experiment.settings import BitextData, TrainingData, TrainingSettings
from mosescompat.experiment.steps import Report, Step, finished_steps, indented
from mosescompat.experiment.text.codes import language_of
from mosescompat.formats.bitexts.reading import Bitext, Selection, legacy_lines
from mosescompat.formats.reading import encode
from mosescompat.formats.writing import open_output, write_lines
from mosescompat.progress import track

_FOLDER = "given"


@contextmanager
def gathered(
    data: TrainingData | BitextData, settings: TrainingSettings, folder: Path, report: Report
) -> Iterator[TrainingData]:
    """Files that are already so stay where they are. No other run can change the rest meanwhile."""
    folder /= _FOLDER
    selection = Selection(
        settings.source_language, settings.target_language, settings.columns, settings.encoding
    )
    if settings.hold_out and data.dev:
        raise UserError("--hold-out and --dev both give the tuning set; choose one")
    check_monolingual(data)
    steps: list[Step] = []
    monolingual = tuple(
        _decoded(path, f"monolingual{number}", settings.encoding, folder, steps)
        for number, path in enumerate(data.monolingual, 1)
    )
    if isinstance(data, BitextData):
        steps.append(_corpus_step(data, selection, folder, report))
        source, target = steps[-1].outputs
        data = TrainingData(source, target, data.alignment, data.dev, data.language_model)
    else:
        check_sides(data.source, data.target)
        selection = _with_languages_of_names(selection, data)
        source = _decoded(data.source, "source", settings.encoding, folder, steps)
        target = _decoded(data.target, "target", settings.encoding, folder, steps)
        data = replace(data, source=source, target=target)
    data = replace(data, monolingual=monolingual)
    dev = read_test_set(data.dev, selection, report) if data.dev else []
    if dev != list(data.dev):
        step, paths = _dev_step(dev, folder)
        steps.append(step)
        data = replace(data, dev=paths)
    if settings.hold_out:
        step, data = hold_out_step(data, settings, folder, report)
        steps.append(step)
    if not steps:
        yield data
        return
    with finished_steps(steps, folder, report, stage="input"):
        yield data


def _with_languages_of_names(selection: Selection, data: TrainingData) -> Selection:
    return replace(
        selection,
        source_language=selection.source_language or language_of(data.source, data.target),
        target_language=selection.target_language or language_of(data.target, data.source),
    )


def _decoded(path: Path, side: str, encoding: str | None, folder: Path, steps: list[Step]) -> Path:
    """The file in Unicode, under its own name. If that takes a step, it is added to `steps`."""
    lines = legacy_lines(path, encoding)
    if lines is None:
        return path
    output = folder / "decoded" / side / path.name
    name = f"{side} from {encoding}"
    steps.append(Step(name, lambda _: write_lines(output, lines), [path], [output]))
    return output


def _corpus_step(data: BitextData, selection: Selection, folder: Path, report: Report) -> Step:
    if not (data.corpus and selection.source_language and selection.target_language):
        raise UserError("--corpus takes files, and needs --source-language and --target-language")
    for path in data.corpus:
        check_file(path)
    # The later steps take a side's language from its name.
    codes = {"source": selection.source_language, "target": selection.target_language}
    outputs = [folder / f"{side}.{quote(code, safe='')}.gz" for side, code in codes.items()]
    keep_empty = data.alignment is not None  # which has a line for every record

    def run(_: Path) -> None:
        files = (Bitext(path, selection).rows(indented(report), keep_empty) for path in data.corpus)
        with open_output(outputs[0]) as source, open_output(outputs[1]) as target:
            for sentence, *translations in track(chain.from_iterable(files), "reading", "pairs"):
                source.write(encode(f"{sentence}\n"))
                target.write(encode(f"{next(filter(None, translations), '')}\n"))

    names = [path.name for path in data.corpus]  # which may give the order of the columns
    return Step("corpus", run, data.corpus, outputs, (selection, names, keep_empty))


def _dev_step(dev: Sequence[Path | list[str]], folder: Path) -> tuple[Step, tuple[Path, ...]]:
    """With the files of the tuning set, once the step has run."""
    names = ["source", *(f"reference{number}" for number in range(1, len(dev)))]
    paths = tuple(
        each if isinstance(each, Path) else folder / f"dev.{name}"
        for name, each in zip(names, dev, strict=True)
    )
    texts = {path: each for path, each in zip(paths, dev, strict=True) if isinstance(each, list)}

    def run(_: Path) -> None:
        for path, lines in texts.items():
            write_lines(path, lines)

    return Step("tuning set", run, [], list(texts), list(texts.values())), paths
