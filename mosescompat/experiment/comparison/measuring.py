"""One system on one test set: its outputs, and every figure that a comparison shows."""

import time
from collections.abc import Callable, Sequence
from dataclasses import dataclass
from pathlib import Path
from typing import TypeVar

from mosescompat.decoding.decoder import Decoder
from mosescompat.decoding.input_settings import InputType
from mosescompat.decoding.plan import Plan
from mosescompat.errors import InputError, UserError
from mosescompat.experiment.comparison import subject
from mosescompat.experiment.comparison.analysis import Analysis
from mosescompat.experiment.comparison.metrics import Score, Scorer
from mosescompat.experiment.comparison.usage import Usage, count_usage
from mosescompat.experiment.inputs import check_test_set, read_sentences
from mosescompat.formats.reading import read_lines
from mosescompat.parallel import available_cores, ordered_map
from mosescompat.progress import track

Result = TypeVar("Result")

_BACKLOG = 32  # sentences in flight for each thread, so that a long one leaves no thread idle


@dataclass(frozen=True)
class Measurement:
    folder: Path
    outputs: Sequence[str]
    analyses: Sequence[Analysis | None]  # None where the search found no translation
    scores: dict[str, Score]  # BLEU, chrF and, unless it was skipped, TER
    load_seconds: float  # of CPU time
    decode_seconds: float  # of CPU time, over all threads
    source_words: int
    lm_queries: int
    usage: Usage
    rule_count: int | None  # None if a table's format does not record it
    table_bytes: int  # on disk, with reordering tables
    language_model_bytes: int
    reached: Sequence[bool] | None  # for each sentence, unless forced decoding was skipped

    @property
    def words_per_second(self) -> float:
        return self.source_words / max(self.decode_seconds, 1e-9)

    @property
    def reach(self) -> float | None:
        """The share of sentences for which forced decoding finds a reference."""
        return None if self.reached is None else sum(self.reached) / len(self.reached)


class Bench:
    """A test set, on which systems are measured one after another."""

    def __init__(
        self, source: Path, references: Sequence[Path], ter: bool = True, threads: int | None = None
    ) -> None:
        """Any file may hold trees. Systems that translate text get their words."""
        check_test_set([source, *references])
        self.source = source
        self.sentences = read_sentences(source)
        self.references = [read_sentences(path) for path in references]
        self._scorer = Scorer(self.references, tokenised=True, ter=ter)
        self._threads = threads or available_cores()

    def measure(self, folder: Path, reach: bool = True) -> Measurement:
        plan = subject.plan_folder(folder)
        lines = self.inputs(plan)
        start = time.process_time()
        decoder = Decoder(plan)
        load_seconds, rule_count = time.process_time() - start, decoder.rule_count
        decoded = self._each(f"{folder}", decoder, lambda d, at: subject.decode(d, lines[at]))
        del decoder  # so that one model is in memory at a time

        outputs = [each.translation.text if each.translation else "" for each in decoded]
        analyses = [each.analysis for each in decoded]
        return Measurement(
            folder,
            outputs,
            analyses,
            self._scorer.score(outputs),
            load_seconds,
            decode_seconds=sum(each.cpu_seconds for each in decoded),
            source_words=sum(len(sentence.split()) for sentence in self.sentences),
            lm_queries=sum(each.lm_queries for each in decoded),
            usage=count_usage([analysis for analysis in analyses if analysis]),
            rule_count=rule_count,
            table_bytes=subject.table_bytes(plan),
            language_model_bytes=subject.language_model_bytes(plan),
            reached=self._reached(plan, lines) if reach else None,
        )

    def inputs(self, plan: Plan) -> list[str]:
        """The sentences as the system takes them."""
        if plan.input.type is InputType.TEXT:
            return self.sentences
        lines = list(read_lines(self.source))
        if not any("<tree" in line for line in lines):
            cause = f"{plan.configuration.path.parent} needs parse trees here, in Moses XML"
            raise InputError(self.source, None, cause)
        return lines

    def _reached(self, plan: Plan, lines: Sequence[str]) -> list[bool]:
        def reaches(decoder: Decoder, at: int) -> bool:
            return subject.reaches(decoder, lines[at], [file[at] for file in self.references])

        return self._each("forced decoding", subject.forced_decoder(plan), reaches)

    def _each(
        self, label: str, decoder: Decoder, work: Callable[[Decoder, int], Result]
    ) -> list[Result]:
        def located(at: int) -> Result:
            try:
                return work(decoder, at)
            except UserError as error:
                raise InputError(self.source, at + 1, str(error)) from None

        count = len(self.sentences)
        results = ordered_map(located, range(count), self._threads, _BACKLOG)
        return list(track(results, label, "sentences", count))
