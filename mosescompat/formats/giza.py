"""The files of GIZA++ and mgiza: see formats/aligners.md."""

import heapq
import re
from collections.abc import Iterable, Iterator, Sequence
from typing import NamedTuple

from mosescompat.errors import InputError
from mosescompat.formats.bal import Link
from mosescompat.formats.reading import FilePath, is_count, read_lines, split_tokens

_NUMBERS = re.compile(r"(?!.*[0-9]{10})[0-9 \t]*")
_HEADING = re.compile(r"\s*#\s*Sentence\s+pair\s+\(([0-9]{1,18})\)")


class NumberedCorpus(NamedTuple):
    source_vocabulary: FilePath
    target_vocabulary: FilePath
    sentences: FilePath


def read_numbered(path: FilePath) -> Iterator[tuple[list[int], list[int]]]:
    """The source and the target of each pair in an snt file. Its count is passed over."""
    for line, (count, *sides) in _in_threes(path):
        if len(split_tokens(count)) != 1:
            raise InputError(path, line, "expected the count that opens a sentence pair")
        for offset, side in enumerate(sides, 1):
            if not _NUMBERS.fullmatch(side):
                raise InputError(path, line + offset, "expected the numbers of a sentence's words")
        yield [*map(int, sides[0].split())], [*map(int, sides[1].split())]


def read_sentences(corpus: NumberedCorpus) -> Iterator[tuple[list[str], list[str]]]:
    paths = corpus.source_vocabulary, corpus.target_vocabulary
    vocabularies = [*map(_read_vocabulary, paths)]

    def words(side: int, numbers: list[int], line: int) -> list[str]:
        try:
            return [*map(vocabularies[side].__getitem__, numbers)]
        except KeyError as error:
            raise InputError(corpus.sentences, line, f"{paths[side]} has no word {error}") from None

    for index, (source, target) in enumerate(read_numbered(corpus.sentences)):
        yield words(0, source, 3 * index + 2), words(1, target, 3 * index + 3)


def format_alignment(
    number: int, source: Sequence[str], target: Sequence[str], links: Iterable[Link]
) -> str:
    """The three lines of a pair, which count from 1. A target word has one link at most."""
    partners = {j: i + 1 for i, j in links}
    lists = [""] * (len(source) + 1)
    for j in range(len(target)):
        lists[partners.get(j, 0)] += f"{j + 1} "
    lengths = f"source length {len(source)} target length {len(target)}"
    return "\n".join(
        [
            f"# Sentence pair ({number}) {lengths} alignment score : 1",
            "".join(f"{word} " for word in target),
            "".join(f"{w} ({{ {js}}}) " for w, js in zip(["NULL", *source], lists, strict=True)),
        ]
    )


def merge_parts(paths: Sequence[FilePath]) -> Iterator[str]:
    """The lines of all parts, by the numbers of their pairs. None may be missing or come twice."""
    merged = heapq.merge(*map(_read_part, paths), key=lambda entry: entry[0])
    for expected, (number, path, line, lines) in enumerate(merged, 1):
        if number != expected:
            cause = f"pair {number} comes where pair {expected} should; give each part of one run"
            raise InputError(path, line, cause)
        yield from lines


def _read_part(path: FilePath) -> Iterator[tuple[int, FilePath, int, list[str]]]:
    for line, lines in _in_threes(path):
        if not (heading := _HEADING.match(lines[0])):
            raise InputError(path, line, "expected '# Sentence pair (NUMBER)'")
        yield int(heading[1]), path, line, lines


def _read_vocabulary(path: FilePath) -> dict[int, str]:
    words = {}
    for line, fields in enumerate(map(split_tokens, read_lines(path)), 1):
        if len(fields) >= 2 and is_count(fields[0]):
            words[int(fields[0])] = fields[1]
        elif fields:
            raise InputError(path, line, "expected 'NUMBER WORD COUNT'")
    return words


def _in_threes(path: FilePath) -> Iterator[tuple[int, list[str]]]:
    """With the number of the first line. No group begins with a blank line."""
    lines: list[str] = []
    for number, line in enumerate(read_lines(path), 1):
        if lines or line.strip():
            lines.append(line)
        if len(lines) == 3:
            yield number - 2, lines
            lines = []
    if lines:
        raise InputError(path, number, "the file ends inside a sentence pair")
