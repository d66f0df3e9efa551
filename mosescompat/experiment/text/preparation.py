"""The steps from a user's files to tokenised and aligned ones, in the folder `corpus`."""

import logging
import re
from collections.abc import Iterator, Sequence
from dataclasses import replace
from itertools import islice
from pathlib import Path
from typing import NamedTuple

from mosescompat.errors import InputError, UserError
from mosescompat.experiment.inputs import plain_chunks
from mosescompat.experiment.settings import TrainingData, TrainingSettings
from mosescompat.experiment.steps import Report, Step
from mosescompat.experiment.text.processor import Languages, SideName, TextProcessor, truecase_model
from mosescompat.formats.corpus import Corpus
from mosescompat.formats.markup import MarkupError
from mosescompat.formats.reading import read_lines, split_tokens
from mosescompat.formats.treebanks import Notation, holds_tree, notation_of, read_sentence_lines
from mosescompat.formats.writing import write_lines
from mosescompat.progress import track
from mosescompat.training.alignment import LONGEST_SENTENCE, align_words, require_aligner
from mosescompat.training.cleaning import Limits, clean_corpus

_FOLDER = "corpus"
_SIDES: tuple[SideName, SideName] = ("source", "target")
_LINES_TO_JUDGE_BY = 1000
_LOOSE_MARK = re.compile(r"(?<= )[.,?!](?![^ ])|&(apos|quot);")
_ATTACHED_MARK = re.compile(r"(?<=\w)[.,?!](?![^ ])")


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
    languages = _languages(data, settings)
    steps, files = [], []
    for side, path, language in zip(_SIDES, (data.source, data.target), languages, strict=True):
        if language or notation_of(path) is not Notation.LINES:
            steps.append(_side_step(side, path, language, folder))
            path = steps[-1].outputs[0]
        files.append(path)
    source, target = files
    dev = data.dev
    _warn_of_raw_dev(dev, languages)
    if dev and (any(languages) or any(notation_of(path) is not Notation.LINES for path in dev)):
        steps.append(_dev_step(dev, languages, settings.text, folder))
        dev = tuple(steps[-1].outputs)
    if data.alignment:
        corpus = Corpus(source, target, data.alignment)
    else:
        require_aligner()
        if settings.max_sentence_length > LONGEST_SENTENCE:
            raise UserError(f"--max-sentence-length is {LONGEST_SENTENCE} at most, for the aligner")
        steps.append(_alignment_step(source, target, settings, folder, report))
        corpus = Corpus(*steps[-1].outputs)
    return Preparation(
        steps, corpus, replace(data, source=source, target=target, dev=dev), languages
    )


def is_tokenised(path: Path, stated: str | None = None) -> bool:
    """What `--text` has `stated`, or else whether most punctuation stands apart from words."""
    return stated == "tokenised" if stated else _looseness(path) > 0


def _looseness(path: Path) -> int:
    """How many more marks stand apart than do not. 0 for trees."""
    lines = islice(read_sentence_lines(path), _LINES_TO_JUDGE_BY)
    return sum(
        len(_LOOSE_MARK.findall(line)) - len(_ATTACHED_MARK.findall(line))
        for line in lines
        if not holds_tree(line)
    )


def _warn_of_raw_dev(dev: Sequence[Path], languages: Languages) -> None:
    for index, path in enumerate(dev):
        if not (languages.target if index else languages.source) and _looseness(path) < 0:
            logging.getLogger(__name__).warning(
                f"{path} looks like raw text, but the corpus is tokenised; tokenise it alike"
            )


def _languages(data: TrainingData, settings: TrainingSettings) -> Languages:
    stated = settings.source_language, settings.target_language
    if (data.alignment or settings.text == "tokenised") and (any(stated) or settings.text == "raw"):
        raise UserError(
            "--text raw and the languages are for text that is yet to be tokenised, "
            "so not for --alignment or --text tokenised"
        )
    if data.alignment:
        return Languages()

    def judged(path: Path, side: SideName) -> str | None:
        return None if is_tokenised(path, settings.text) else _guess(path, side)

    return Languages(
        settings.source_language or judged(data.source, "source"),
        settings.target_language or judged(data.target, "target"),
    )


def _guess(path: Path, side: SideName) -> str:
    from mosescompat.experiment.text.language import GENERAL_RULES, language_of

    language = language_of(path)
    if not language:
        logging.getLogger(__name__).warning(
            f"the name {path.name} shows no language, so the rules for English apply; "
            f"give --{side}-language"
        )
    return language or GENERAL_RULES


def _side_step(side: SideName, path: Path, language: str | None, folder: Path) -> Step:
    output, model = folder / _FOLDER / f"all.{side}.gz", truecase_model(folder, side)
    if not language:
        return Step(
            f"{side} trees",
            lambda _: write_lines(output, read_sentence_lines(path)),
            [path],
            [output],
        )

    def run(scratch: Path) -> None:
        from mosescompat.experiment.text.language import Truecaser, learn_cases

        tokens = scratch / "tokens"
        write_lines(tokens, track(_tokenised(path, language), "tokenising"))
        sentences = (split_tokens(line) for chunk in plain_chunks(tokens) for line in chunk.lines())
        write_lines(model, learn_cases(sentences))
        write_lines(output, map(Truecaser(model).truecase, track(read_lines(tokens), "truecasing")))

    return Step(f"{side} text ({language})", run, [path], [output, model], language)


def _tokenised(path: Path, language: str) -> Iterator[str]:
    from mosescompat.experiment.text.language import Tokeniser

    tokeniser = Tokeniser(language)
    for number, line in enumerate(read_sentence_lines(path), 1):
        try:
            yield tokeniser.tokenise(line)
        except MarkupError as error:
            raise InputError(path, number, str(error)) from None


def _dev_step(dev: Sequence[Path], languages: Languages, stated: str | None, folder: Path) -> Step:
    names = ["source", *(f"reference{number}" for number in range(1, len(dev)))]
    outputs = [folder / _FOLDER / f"dev.{name}" for name in names]

    def run(_: Path) -> None:
        processor = TextProcessor(folder, languages)
        for index, (path, output) in enumerate(zip(dev, outputs, strict=True)):
            side = processor.target if index else processor.source
            write_lines(output, side.read(path, trees=True, tokenised=is_tokenised(path, stated)))

    models = [truecase_model(folder, side) for side in _SIDES if getattr(languages, side)]
    return Step("dev text", run, [*dev, *models], outputs, (languages, stated))


def _alignment_step(
    source: Path, target: Path, settings: TrainingSettings, folder: Path, report: Report
) -> Step:
    outputs = [folder / _FOLDER / f"train.{name}.gz" for name in (*_SIDES, "alignment")]
    corpus, limits = Corpus(*outputs), Limits(settings.max_sentence_length)

    def run(scratch: Path) -> None:
        kept, pairs = clean_corpus((source, target), (corpus.source, corpus.target), limits)
        report(f"      {kept} of {pairs} sentence pairs are fit to align")
        align_words(corpus, scratch, settings.threads)

    return Step("word alignment", run, [source, target], outputs, limits)
