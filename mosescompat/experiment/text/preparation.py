"""The steps from a user's files to tokenised and aligned ones, in the folder `corpus`."""

import logging
from collections.abc import Sequence
from contextlib import suppress
from dataclasses import dataclass, replace
from pathlib import Path
from typing import NamedTuple

from mosescompat.errors import InputError, UserError
from mosescompat.experiment.cluster import open_workers
from mosescompat.experiment.settings import TrainingData, TrainingSettings
from mosescompat.experiment.steps import Report, Step
from mosescompat.experiment.text.codes import UNDETERMINED, language_of, primary_language
from mosescompat.experiment.text.guessing import first_lines, looseness
from mosescompat.experiment.text.guessing import is_tokenised as is_tokenised
from mosescompat.experiment.text.habits import Habits
from mosescompat.experiment.text.processor import (
    Languages,
    ReversibleLanguages,
    SideName,
    TextProcessor,
    habits_file,
    truecase_model,
)
from mosescompat.experiment.text.side_steps import moses_step, reversible_step, trees_step
from mosescompat.formats.alignment_model import NAME_IN_FOLDER
from mosescompat.formats.corpus import Corpus
from mosescompat.formats.reading import CHUNK_BYTES, open_input
from mosescompat.formats.treebanks import JOINER, Notation, notation_of
from mosescompat.formats.writing import write_lines
from mosescompat.training.alignment import LONGEST_SENTENCE, align_words, require_aligner
from mosescompat.training.cleaning import Limits, clean_corpus

_FOLDER = "corpus"
_SIDES: tuple[SideName, SideName] = ("source", "target")
_CLUSTERS_IN_A_WORD = 3


class Preparation(NamedTuple):
    """The steps, and the files that training then reads: their outputs, or the user's own."""

    steps: list[Step]
    corpus: Corpus
    data: TrainingData
    """Tokenised but not cleaned, so that the language model learns from every sentence."""
    languages: Languages


def plan_preparation(
    data: TrainingData, settings: TrainingSettings, folder: Path, report: Report
) -> Preparation:
    """Decide from the files and the settings which steps are needed. None of them runs yet."""
    languages = _languages(data, settings, folder, report)
    steps, files = [], []
    for side, path, language in zip(_SIDES, (data.source, data.target), languages, strict=True):
        if language or notation_of(path) is not Notation.LINES:
            output = folder / _FOLDER / f"all.{side}.gz"
            if language:
                make = reversible_step if isinstance(languages, ReversibleLanguages) else moses_step
                steps.append(make(side, path, output, language, folder))
            else:
                steps.append(trees_step(side, path, output))
            path = output
        files.append(path)
    source, target = files
    dev = data.dev
    _warn_of_raw_dev(dev, languages)
    if dev and (any(languages) or any(notation_of(path) is not Notation.LINES for path in dev)):
        steps.append(_dev_step(dev, languages, settings.text, folder))
        dev = tuple(steps[-1].outputs)
    if data.alignment:
        if settings.aligner:
            raise UserError("--aligner is for a corpus without --alignment; give one of the two")
        corpus = Corpus(source, target, data.alignment)
    else:
        require_aligner(settings.aligner)
        if settings.max_sentence_length > LONGEST_SENTENCE:
            raise UserError(f"--max-sentence-length is {LONGEST_SENTENCE} at most, for the aligner")
        steps.append(_alignment_step(source, target, languages, settings, folder, report))
        corpus = Corpus(*_aligned_files(folder))
    return Preparation(
        steps, corpus, replace(data, source=source, target=target, dev=dev), languages
    )


def _warn_of_raw_dev(dev: Sequence[Path], languages: Languages) -> None:
    for index, path in enumerate(dev):
        is_raw = languages.target if index else languages.source
        if not is_raw and sum(map(looseness, first_lines(path))) < 0:
            logging.getLogger(__name__).warning(
                f"{path} looks like raw text, but the corpus is tokenised; tokenise it alike"
            )


def _languages(
    data: TrainingData, settings: TrainingSettings, folder: Path, report: Report
) -> Languages:
    """Tells the user what was decided, and why."""
    stated = settings.source_language, settings.target_language
    if (data.alignment or settings.text == "tokenised") and (any(stated) or settings.text == "raw"):
        raise UserError(
            "--text raw and the languages are for text that is yet to be tokenised, "
            "so not for --alignment or --text tokenised"
        )
    if data.alignment:
        report("source and target: taken as tokenised, since --alignment is given")
        return Languages()
    paths = data.source, data.target
    found: list[str | None] = []
    for side, path, other, language in zip(_SIDES, paths, paths[::-1], stated, strict=True):
        option = f"--{side}-language" if language else settings.text and "--text"
        why = f"as {option} says" if option else "by its look; --text overrules that"
        if not language and is_tokenised(path, settings.text):
            report(f"{side}: {path.name} is tokenised, {why}")
        else:
            language = language or language_of(path, other) or UNDETERMINED
            name = "language unknown" if language == UNDETERMINED else language
            report(f"{side}: {path.name} is raw text ({name}), {why}")
        found.append(language)
    if any(found) and not _takes_moses(data, settings, folder, report):
        return ReversibleLanguages(*found)
    return Languages(*(x and _moses_rules(x, side) for x, side in zip(found, _SIDES, strict=True)))


def _takes_moses(
    data: TrainingData, settings: TrainingSettings, folder: Path, report: Report
) -> bool:
    if settings.tokeniser:
        return settings.tokeniser == "moses"
    earlier = Languages()
    with suppress(InputError):  # a damaged file is written anew
        earlier = Languages.read(folder)
    if isinstance(earlier, ReversibleLanguages):
        return False
    if any(earlier):
        cause = "the folder was trained with it"
    elif data.language_model and _has_moses_tokens(data.language_model):
        cause = f"{data.language_model.name} has its tokens"
    else:
        return False
    report(f"using Moses's tokeniser, since {cause}; --tokeniser unicode overrules that")
    return True


def _has_moses_tokens(language_model: Path) -> bool:
    """Its escaped quotes, but no joiner. Binary models spell their words out too."""
    has_quotes = False
    with open_input(language_model) as file:
        while block := file.read(CHUNK_BYTES):
            if JOINER.encode() in block:
                return False
            has_quotes = has_quotes or b"&quot;" in block or b"&apos;" in block
    return has_quotes


def _moses_rules(language: str, side: SideName) -> str:
    from mosescompat.experiment.text.language import GENERAL_RULES

    if language != UNDETERMINED:
        is_plain = language.isalpha() and language.islower()
        return language if is_plain else primary_language(language)
    logging.getLogger(__name__).warning(
        f"the {side} file's name shows no language, so the rules for English apply; "
        f"give --{side}-language"
    )
    return GENERAL_RULES


def _dev_step(dev: Sequence[Path], languages: Languages, stated: str | None, folder: Path) -> Step:
    names = ["source", *(f"reference{number}" for number in range(1, len(dev)))]
    outputs = [folder / _FOLDER / f"dev.{name}" for name in names]

    def run(_: Path) -> None:
        processor = TextProcessor(folder, languages)
        for index, (path, output) in enumerate(zip(dev, outputs, strict=True)):
            side = processor.target if index else processor.source
            write_lines(output, side.read(path, trees=True, tokenised=is_tokenised(path, stated)))

    models = [truecase_model(folder, side) for side in _SIDES if getattr(languages, side)]
    inputs = [*dev, *models, *_habits_files(languages, folder).values()]
    return Step("dev text", run, inputs, outputs, (languages, stated))


def _habits_files(languages: Languages, folder: Path) -> dict[SideName, Path]:
    if not isinstance(languages, ReversibleLanguages):
        return {}
    return {side: habits_file(folder, side) for side in _SIDES if getattr(languages, side)}


@dataclass(frozen=True)
class _ClusterLimits(Limits):
    """Limits on words, where a side's tokens may be grapheme clusters."""

    tokens_in_a_word: tuple[int, ...] = (1, 1)

    def allow(self, source_words: int, target_words: int) -> bool:
        lengths = source_words, target_words
        words = (-(-n // size) for n, size in zip(lengths, self.tokens_in_a_word, strict=True))
        return max(lengths) <= LONGEST_SENTENCE and super().allow(*words)


def _aligned_files(folder: Path) -> list[Path]:
    return [folder / _FOLDER / f"train.{name}.gz" for name in (*_SIDES, "alignment")]


def _alignment_step(
    source: Path,
    target: Path,
    languages: Languages,
    settings: TrainingSettings,
    folder: Path,
    report: Report,
) -> Step:
    """The aligner is no part of the fingerprint, so links stay unless the other one is asked for.

    Each aligner has a file of its own among the outputs, and removes the other's.
    """
    outputs = _aligned_files(folder)
    corpus, limits = Corpus(*outputs), Limits(settings.max_sentence_length)
    model, note = folder / NAME_IN_FOLDER, folder / _FOLDER / "aligner.txt"
    by_eflomal = settings.aligner == "eflomal"
    was_by_eflomal = outputs[-1].exists() and not model.exists()  # perhaps before there was a note
    if settings.aligner == "hmm" or not was_by_eflomal:
        outputs.append(note if by_eflomal else model)

    def run(scratch: Path) -> None:
        habits = {
            side: Habits.read(path) for side, path in _habits_files(languages, folder).items()
        }
        sizes = [
            _CLUSTERS_IN_A_WORD if side in habits and habits[side].cuts_words else 1
            for side in _SIDES
        ]
        in_tokens = _ClusterLimits(limits.words, limits.ratio, tuple(sizes))
        kept, pairs = clean_corpus((source, target), (corpus.source, corpus.target), in_tokens)
        report(f"      {kept} of {pairs} sentence pairs are fit to align")
        (model if by_eflomal else note).unlink(missing_ok=True)
        with open_workers(settings.scheduler, settings.threads) as workers:
            align_words(
                corpus, scratch, settings.threads, settings.aligner, model, workers, settings.memory
            )
        if by_eflomal:
            write_lines(note, ["eflomal made these links."])

    return Step("word alignment", run, [source, target], outputs, limits)
