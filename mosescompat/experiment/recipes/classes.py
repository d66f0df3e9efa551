"""A language model of word classes (Wuebker et al. 2013), which the rules carry as factor 1."""

import re
from collections.abc import Callable, Iterator, Mapping
from dataclasses import dataclass, replace
from pathlib import Path

from mosescompat.experiment.inputs import plain_chunks
from mosescompat.experiment.language_model import estimate_ngrams
from mosescompat.experiment.model import Feature
from mosescompat.experiment.recipes.base import Draft
from mosescompat.experiment.steps import Step
from mosescompat.formats.reading import encode, read_chunks, read_lines, split_tokens
from mosescompat.formats.trees import holds_tree
from mosescompat.formats.writing import open_output, write_lines
from mosescompat.training.word_classes import learn_classes

_MODEL = "classes.arpa.gz"
_FACTORED_TARGET = "corpus/factored.target.gz"
_FACTORED_GLUE = "factored-glue-grammar"
_REORDERING = "word-reordering-table.gz"

_WORD = re.compile(r"(?P<word>[^ \t]+)")
_TAG_OR_WORD = re.compile(r"</?tree\b[^>]*>|(?P<word>(?:(?!</?tree\b)[^ \t])+)")
_BOUNDARY = re.compile(b"</?s>")
_CLASS = re.compile(rb"\|[0-9]+ ")


@dataclass(frozen=True)
class ClassLanguageModel:
    classes: int = 200
    order: int = 6
    """The most that Moses reads, as it is usually built."""

    def suits(self, draft: Draft) -> bool:
        return True

    def add_to(self, draft: Draft) -> Draft:
        target = Path(draft.corpus.target)
        arpa, factored = draft.folder / _MODEL, draft.folder / _FACTORED_TARGET

        def run(scratch: Path) -> None:
            class_of = learn_classes([target], self.classes)
            write_lines(factored, (_with_classes(line, class_of) for line in read_lines(target)))
            estimate_ngrams(
                _as_classes(target, class_of), self.order, arpa, scratch, draft.settings
            )

        step = Step("class language model", run, [target], [arpa, factored], self)
        draft = replace(
            draft,
            table_corpus=replace(draft.table_corpus, target=factored),
            before_tables=[*draft.before_tables, step],
        )
        feature = Feature("KENLM", "ClassLM0", (0.2,), f"factor=1 path={_MODEL}")
        return _with_factored_tables(replace(draft, system=draft.system.with_features(feature)))


def _as_classes(text: Path, class_of: Mapping[str, int]) -> Iterator[bytes]:
    for chunk in plain_chunks(text):
        lines = ([class_of.get(word, 0) for word in split_tokens(x)] for x in chunk.lines())
        yield encode("".join(" ".join(map(str, line)) + "\n" for line in lines))


def _with_classes(line: str, class_of: Mapping[str, int]) -> str:
    """Of text or of a tree."""

    def factored(match: re.Match[str]) -> str:
        word = match["word"]
        return f"{word}|{class_of.get(word, 0)}" if word else match[0]

    return (_TAG_OR_WORD if holds_tree(line) else _WORD).sub(factored, line)


def _with_factored_tables(draft: Draft) -> Draft:
    """Moses wants both factors on the glue rules' <s>, but only words in a reordering table."""
    grammar, (main, *others) = draft.system.grammars[0], draft.system.features
    features, steps = [_factored(main)], [*draft.after_tables]
    for feature in others:
        if feature.table and feature.table == grammar.glue:
            steps.append(_rewriting(draft.folder, feature.table, _FACTORED_GLUE, _with_boundaries))
            feature = _factored(replace(feature, table=_FACTORED_GLUE))
        elif feature.table and feature.table == grammar.reordering:
            steps.append(_rewriting(draft.folder, feature.table, _REORDERING, _without_classes))
            feature = replace(feature, table=_REORDERING)
        features.append(feature)
    return replace(draft, system=replace(draft.system, features=features), after_tables=steps)


def _factored(table: Feature) -> Feature:
    return replace(table, options=f"output-factor=0,1 {table.options}".strip())


def _rewriting(folder: Path, old: str, new: str, rewrite: Callable[[bytes], bytes]) -> Step:
    def run(_: Path) -> None:
        with open_output(folder / new) as file:
            file.writelines(rewrite(chunk.data) for chunk in read_chunks(folder / old))

    return Step(new.removesuffix(".gz").replace("-", " "), run, [folder / old], [folder / new])


def _with_boundaries(glue: bytes) -> bytes:
    lines = (line.partition(b" ||| ") for line in glue.splitlines(keepends=True))
    return b"".join(f + bars + _BOUNDARY.sub(rb"\g<0>|\g<0>", rest) for f, bars, rest in lines)


def _without_classes(table: bytes) -> bytes:
    return _CLASS.sub(b" ", table)
