"""Word classes by the exchange algorithm, and the files in which mkcls writes them."""

from collections.abc import Iterable, Iterator, Mapping

from mosescompat.errors import UserError
from mosescompat.formats.corpus import without_trees
from mosescompat.formats.reading import FilePath, decode, read_chunks, tracked
from mosescompat.kernels._alignment import Bigrams, Exchange
from mosescompat.progress import track

_DOLLAR = "mkcls-mapped-dollar-symbol-$"
_MOST_CLASSES = 10_000  # each pair of them takes 16 bytes
_MOST_SWEEPS = 30
_LEAST_GAIN = 0.0005  # of a sweep, in log probability for each token


def learn_classes(
    texts: Iterable[FilePath], count: int, least_frequency: int = 0
) -> dict[str, int]:
    """The class of each word of the tokenised `texts`, in the order of the words' bytes.

    Classes are numbered as by mkcls: `count` of them from 2, and 1 for all words that occur less
    often than `least_frequency`. The same text always gives the same classes.
    """
    bigrams = Bigrams()
    for text in texts:
        for chunk in tracked(read_chunks(text), "counting"):
            bigrams.add(without_trees(chunk).data)
    words = bigrams.words().split(b"\n")[:-1]
    if not 0 < min(count, len(words)) <= _MOST_CLASSES:
        raise UserError(f"there can be 1 to {_MOST_CLASSES} classes of words, not {count}")
    exchange = Exchange(bigrams, count, least_frequency)
    for _ in track(range(_MOST_SWEEPS), "clustering", "sweeps"):
        if exchange.sweep() <= _LEAST_GAIN * exchange.tokens():
            break
    _, *classes = sorted(zip(words, exchange.classes(), strict=True))
    return {decode(word): number for word, number in classes}


def format_classes(classes: Mapping[str, int]) -> Iterator[str]:
    return (f"{word}\t{number}" for word, number in classes.items())


def format_members(classes: Mapping[str, int], count: int) -> Iterator[str]:
    """The `.cats` file, in which `$` is the border between sentences."""
    members: dict[int, list[str]] = {0: ["$"]}
    for word, number in classes.items():
        members.setdefault(number, []).append(_DOLLAR if word == "$" else word)
    yield f";KategProblem:cats: {count}   words: {len(classes) + 1}"
    for number in range(min(count, _MOST_CLASSES) + 2):
        yield f"{number}:" + "".join(f"{word}," for word in members.get(number, ()))
    yield f";I have {len(members)} categories used."
