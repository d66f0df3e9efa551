"""The step that tunes a system's weights and writes its moses.ini."""

from collections.abc import Sequence
from dataclasses import replace
from pathlib import Path

from mosescompat.decoding.decoder import Decoder
from mosescompat.experiment.inputs import read_sentences
from mosescompat.experiment.model import INI, Model, format_weights, open_folder, reads_trees
from mosescompat.experiment.settings import TrainingSettings
from mosescompat.experiment.steps import Report, Step
from mosescompat.formats.reading import read_lines
from mosescompat.formats.weights import Weights
from mosescompat.formats.writing import write_lines
from mosescompat.parallel import available_cores, ordered_map
from mosescompat.progress import track
from mosescompat.training.filtering import filter_table
from mosescompat.tuning.loop import Decode, Entry, Iteration, TuningSettings, tune

HISTORY = "tuning.tsv"

_BACKLOG = 32  # sentences in flight for each thread, so that a long one leaves no thread idle


def tuning_step(
    model: Model,
    files: Sequence[Path],
    dev: Sequence[Path],
    folder: Path,
    settings: TrainingSettings,
    report: Report,
) -> Step:
    """`files` are those that `model` names. `dev` holds the sentences, then their references."""
    loop = TuningSettings(settings.optimizer or "mert", settings.iterations, seed=settings.seed)
    threads = settings.threads or available_cores()

    def announce(iteration: Iteration) -> None:
        report(f"      iteration {iteration.number}: dev BLEU {100 * iteration.score:.2f}")

    def run(scratch: Path) -> None:
        sentences, *references = map(read_sentences, dev)
        _filter_model(model, files, sentences, scratch, threads)
        if reads_trees(model.search):
            sentences = list(read_lines(dev[0]))
        decoder = Decoder(open_folder(scratch, threads))
        result = tune(
            _decoding(decoder, sentences, settings.n_best, threads),
            list(zip(*references, strict=True)),
            decoder.weights,
            replace(loop, threads=threads),
            announce,
        )
        write_lines(folder / HISTORY, map(_format_iteration, result.history))
        model.reweighted(result.weights).write(folder)

    outputs = [folder / INI, folder / HISTORY]
    return Step("tuning", run, [*files, *dev], outputs, (model, loop, settings.n_best))


def _filter_model(
    model: Model, files: Sequence[Path], sentences: Sequence[str], folder: Path, threads: int
) -> None:
    """Make `folder` a system that translates `sentences` alike, with only the rules for them."""
    write_lines(folder / "sentences", sentences)
    tables = {feature.table for feature in model.features}
    for file in files:
        if file.name in tables:
            filter_table(file, folder / "sentences", folder / file.name, threads)
        else:
            (folder / file.name).symlink_to(file.absolute())
    model.write(folder)


def _decoding(decoder: Decoder, sentences: Sequence[str], n_best: int, threads: int) -> Decode:
    tuneable = decoder.tuneable

    def to_tune(values: Weights) -> Weights:
        return Weights({name: values.dense[name] for name in tuneable}, values.sparse)

    def decode(weights: Weights) -> list[list[Entry]]:
        reweighted = decoder.reweighted(weights)

        def entries(sentence: str) -> list[Entry]:
            translations = reweighted.translate(sentence, n_best, distinct=True)
            return [(each.text, to_tune(each.features)) for each in translations]

        lists = ordered_map(entries, sentences, threads, _BACKLOG)
        return list(track(lists, "decoding", "sentences", len(sentences)))

    return decode


def _format_iteration(iteration: Iteration) -> str:
    weights = " ".join(format_weights(*feature) for feature in iteration.weights.dense.items())
    return f"{iteration.number}\t{100 * iteration.score:.2f}\t{iteration.entries}\t{weights}"
