"""The Python API for training and translating. See docs/python.md."""

import copy
import math
import re
from collections.abc import Iterable, Iterator, Mapping, Sequence
from dataclasses import dataclass, field, replace
from functools import cached_property
from itertools import count
from pathlib import Path
from typing import get_args

from mosescompat.decoding import values
from mosescompat.decoding.batch import BACKLOG
from mosescompat.decoding.configuration import load_configuration
from mosescompat.decoding.decoder import Decoder
from mosescompat.decoding.deferring import Deferrable
from mosescompat.decoding.features.functions import RuleFunction
from mosescompat.decoding.input_settings import InputType
from mosescompat.decoding.output.answers import Answerer, Link, Wording
from mosescompat.decoding.plan import Plan
from mosescompat.decoding.sentence import Sentence
from mosescompat.decoding.translation import Derivation
from mosescompat.decoding.translation import Translation as Found
from mosescompat.errors import UserError
from mosescompat.experiment.model import open_folder
from mosescompat.experiment.settings import BitextData, Optimizer, TrainingData, TrainingSettings
from mosescompat.experiment.steps import Report
from mosescompat.experiment.text.guessing import RawTextAlarm
from mosescompat.experiment.text.layout import Layout, Output
from mosescompat.experiment.text.processor import Languages, TextProcessor
from mosescompat.formats.reading import FilePath
from mosescompat.formats.weights import Weights
from mosescompat.parallel import available_cores, ordered_map
from mosescompat.workers import Threads


@dataclass(frozen=True)
class Translation(Deferrable):
    """If the search finds none, the text is empty and the score is minus infinity."""

    text: str
    score: float
    features: Weights
    source_tokens: tuple[str, ...]
    tokens: tuple[str, ...]
    alignment: tuple[Link, ...]  # from `source_tokens` to `tokens`, sorted
    derivation: Derivation | None = field(repr=False)
    # Those of `source_tokens` that were only copied.
    unknown_words: tuple[str, ...] = field(default_factory=tuple)


class _TranslationMaker:
    """Has the fields of a `Translation`. Only some of them need the derivation to be built."""

    def __init__(
        self,
        wording: Wording,
        processor: TextProcessor,
        layout: Layout,
        sentence: Sentence,
        found: Found,
    ) -> None:
        self._wording, self._processor, self._layout = wording, processor, layout
        self._sentence, self._found = sentence, found
        self.score, self.features, self.derivation = found.score, found.features, found.derivation

    @property
    def text(self) -> str:
        follows_links = self._processor.source.reversible or self._processor.target.reversible
        output = self._output if follows_links else Output((), self.tokens)
        return self._processor.finish(self._layout, output)

    @property
    def source_tokens(self) -> tuple[str, ...]:
        return self._wording.source_words(self._sentence)

    @property
    def tokens(self) -> tuple[str, ...]:
        return self._wording.target_words(self._sentence, self._found)

    @property
    def alignment(self) -> tuple[Link, ...]:
        return self._output.links

    @property
    def unknown_words(self) -> tuple[str, ...]:
        return tuple(self._output.source_tokens[at] for at in self._output.unknown_words())

    @cached_property
    def _output(self) -> Output:
        return Output.of(self._wording, self._sentence, self._found)


class Translator:
    """A loaded system. It never changes, and any number of threads may use it at once."""

    def __init__(
        self,
        model: FilePath,
        options: Mapping[str, str | float | Sequence[str | float]] | None = None,
        features: Mapping[str, RuleFunction] | None = None,
        tokenised: bool = False,
    ) -> None:
        """`model` is a folder from `train`, or a moses.ini. `options` are the decoder's switches.

        Each of `features` scores rules under its name, with the weight 0 until it is given another.
        A folder that was trained on raw text takes and gives raw text, unless `tokenised`.
        """
        overrides = {
            name: list(map(str, value if isinstance(value, list | tuple) else [value]))
            for name, value in (options or {}).items()
        }
        is_folder = Path(model).is_dir()
        self._text = TextProcessor(
            Path(model), None if is_folder and not tokenised else Languages()
        )
        self._alarm = RawTextAlarm(is_armed=is_folder and not self._text.source.language)
        if is_folder:
            configuration = open_folder(Path(model), overrides=overrides)
        else:
            configuration = load_configuration(model, overrides)
        self._answerer = Answerer(Decoder(Plan(configuration, features)))
        self._wording = Wording(self._answerer.plan, self._answerer.settings)

    @property
    def weights(self) -> Weights:
        return copy.deepcopy(self._answerer.decoder.weights)

    def translate(self, text: str) -> Translation:
        """One sentence, as the command line translates it."""
        return self._translate(self._parse(text))

    def n_best(self, text: str, size: int, distinct: bool = True) -> list[Translation]:
        """Best first. Without `distinct`, each derivation of a text has an entry."""
        if not 0 < size < 10**8:
            raise UserError(f"an n-best list cannot have {size} entries")
        layout, sentence = self._parse(text)
        answer = self._answerer.answer(sentence, size, distinct)
        best = [self._describe(layout, sentence, found) for found in answer.n_best[:1]]
        return best + [self._deferred(layout, sentence, found) for found in answer.n_best[1:]]

    def translate_all(
        self, texts: Iterable[str], threads: int | None = None
    ) -> Iterator[Translation]:
        """In order, on every core by default. `texts` is read only a little ahead."""
        _check_many(texts)
        # Parsed in order and numbered, for the tables that depend on the sentence.
        parsed = map(self._parse, texts, count(self._answerer.decoder.plan.input.first_number))
        return ordered_map(self._translate, parsed, threads or available_cores(), BACKLOG)

    def reweighted(self, weights: Weights | Mapping[str, float | Sequence[float]]) -> "Translator":
        """A translator on the same loaded model. Weights that are not named stay as they are."""
        if isinstance(weights, Weights):
            weights = {**weights.dense, **weights.sparse}
        decoder = self._answerer.decoder
        dense, sparse = {}, dict(decoder.weights.sparse)
        for name, value in weights.items():
            numbers = _numbers(name, value)
            # A sparse feature is named after the one that makes it, as `PL_s1` after `PL`.
            has_owner = any(name.startswith(f"{owner}_") for owner in decoder.weights.dense)
            if has_owner and name not in decoder.weights.dense and len(numbers) == 1:
                sparse[name] = numbers[0]
            else:
                dense[name] = numbers
        other = copy.copy(self)
        other._answerer = Answerer(decoder.reweighted(Weights(dense, sparse)))
        return other

    def tuned(
        self,
        sentences: Iterable[str],
        *references: Iterable[str],
        optimizer: Optimizer = "mert",
        iterations: int = TrainingSettings.iterations,
        n_best: int = TrainingSettings.n_best,
        seed: int = TrainingSettings.seed,
        threads: int | None = None,
    ) -> "Translator":
        """A translator with the weights that gave the best BLEU on `sentences`.

        Each of `references` holds one translation of every sentence.
        """
        from mosescompat.experiment.tuning import n_best_decoding
        from mosescompat.tuning.loop import TuningSettings, tune

        for texts in (sentences, *references):
            _check_many(texts)
        if optimizer not in get_args(Optimizer):
            raise UserError(f"there is no optimizer {optimizer!r}; choose mert, mira or pro")
        if iterations < 0 or n_best < 1:
            raise UserError("tuning needs `iterations` from 0 and `n_best` from 1")
        sources = [self._answerer.as_one_input(self._lay_out(text).line) for text in sentences]
        targets = [list(map(self._prepare_reference, texts)) for texts in references]
        if {len(lines) for lines in targets} != {len(sources)}:
            raise UserError(f"tuning needs lists of {len(sources)} references, one a sentence")
        result = tune(
            n_best_decoding(lambda: self._answerer.decoder, sources, n_best, Threads(threads)),
            list(zip(*targets, strict=True)),
            self.weights,
            TuningSettings(optimizer, iterations, seed=seed, threads=threads),
        )
        return self.reweighted(result.weights)

    def _lay_out(self, text: str) -> Layout:
        reads_trees = self._answerer.decoder.plan.input.type is InputType.TREE
        return self._text.source.lay_out(text.rstrip("\r\n"), reads_trees)

    def _prepare_reference(self, text: str) -> str:
        return self._text.target.lay_out(" ".join(re.findall(r"[^\r\n]+", text))).line

    def _parse(self, text: str, number: int = 0) -> tuple[Layout, Sentence]:
        layout = self._lay_out(text)
        return layout, self._answerer.parse(layout.line, number)

    def _translate(self, parsed: tuple[Layout, Sentence]) -> Translation:
        layout, sentence = parsed
        return self._describe(layout, sentence, self._answerer.answer(sentence).best)

    def _describe(self, layout: Layout, sentence: Sentence, found: Found | None) -> Translation:
        """Built whole, so that the threads of `translate_all` do the work, and no maker is kept."""
        if found is None or found.derivation is None:
            source = self._wording.source_words(sentence)
            return Translation("", -math.inf, Weights({}), source, (), (), None)
        derivation = replace(found.derivation)
        translation = replace(self._deferred(layout, sentence, found), derivation=derivation)
        self._alarm.check(translation.source_tokens, translation.unknown_words)
        return translation

    def _deferred(self, layout: Layout, sentence: Sentence, found: Found) -> Translation:
        maker = _TranslationMaker(self._wording, self._text, layout, sentence, found)
        return Translation.deferred(maker)


def train(
    system: str | TrainingSettings,
    source: FilePath | None = None,
    target: FilePath | None = None,
    output: FilePath | None = None,
    *,
    alignment: FilePath | None = None,
    dev: Sequence[FilePath] = (),
    lm: FilePath | None = None,
    report: Report = lambda _: None,
    corpus: FilePath | Sequence[FilePath] = (),
    monolingual: FilePath | Sequence[FilePath] = (),
) -> Translator:
    """As `mosescompat train`, and then load the system. `report` hears each line of progress."""
    from mosescompat.experiment import training

    if isinstance(dev, str | Path) and dev:
        raise UserError("`dev` is a list of files: the sentences to tune on, then their references")
    if output is None:
        raise TypeError("train() needs `output`, the folder for the system")
    settings = TrainingSettings(system) if isinstance(system, str) else system
    others = Path(alignment) if alignment else None, tuple(map(Path, dev)), Path(lm) if lm else None
    data: TrainingData | BitextData
    if corpus and source is None and target is None:
        data = BitextData(_paths(corpus), *others, _paths(monolingual))
    elif source is not None and target is not None and not corpus:
        data = TrainingData(Path(source), Path(target), *others, _paths(monolingual))
    else:
        raise UserError("give either `source` and `target`, or `corpus`")
    training.train(data, Path(output), settings, report)
    return Translator(output)


def _paths(files: FilePath | Sequence[FilePath]) -> tuple[Path, ...]:
    many = files if isinstance(files, Iterable) and not isinstance(files, str) else [files]
    return tuple(map(Path, many))


def _check_many(texts: Iterable[str]) -> None:
    if isinstance(texts, str):  # which would pass for sentences of one letter each
        raise TypeError("expected a list or a file of sentences, not one string")


def _numbers(name: str, value: float | Sequence[float]) -> tuple[float, ...]:
    try:
        return tuple(
            values.number(str(x)) for x in (value if isinstance(value, Iterable) else [value])
        )
    except ValueError:
        raise UserError(f"the weights of {name} must be finite numbers, not {value!r}") from None
