"""Run eflomal (Östling and Tiedemann 2016) both ways, and merge its links."""

import os
import subprocess
from collections import Counter
from collections.abc import Iterator
from contextlib import contextmanager
from itertools import islice, product
from pathlib import Path

from mosescompat.errors import UserError
from mosescompat.formats.bal import DirectedLinks, parse_links
from mosescompat.formats.corpus import Corpus, without_trees
from mosescompat.formats.reading import FilePath, read_chunks, read_lines, split_tokens
from mosescompat.parallel import available_cores
from mosescompat.training.symmetrize import Heuristic, write_symmetrized

_SMALL_CORPUS = 1000  # sentence pairs
_THREADS = "OMP_NUM_THREADS"


def align_by_eflomal(corpus: Corpus, scratch: Path, threads: int | None) -> None:
    """Write `corpus.alignment`. eflomal takes no seed, so each run gives slightly other links."""
    from eflomal import Aligner

    forward, reverse = scratch / "forward", scratch / "reverse"
    texts = _numbered_words(corpus.source), _numbered_words(corpus.target)
    try:
        with _thread_limit(threads or available_cores()):
            Aligner().align(
                *texts, str(forward), str(reverse), priors_input=_priors(corpus) or None
            )
    except subprocess.CalledProcessError as error:
        raise UserError(f"eflomal stopped with status {error.returncode}") from None
    pairs = (
        DirectedLinks(sorted(parse_links(of_source)), parse_links(of_target))
        for of_source, of_target in zip(read_lines(reverse), read_lines(forward), strict=True)
    )
    write_symmetrized(pairs, corpus.alignment, Heuristic())


def _priors(corpus: Corpus) -> list[str]:
    """In a small corpus the sampler sticks to its first guesses, so it is told the plainest links.

    These are words that hardly occur apart, and the two marks that end most sentences.
    """
    sides = (map(str.split, _numbered_words(path)) for path in (corpus.source, corpus.target))
    pairs = list(islice(zip(*sides, strict=False), _SMALL_CORPUS + 1))
    if len(pairs) > _SMALL_CORPUS:
        return []
    sources, targets = (Counter(x for pair in pairs for x in set(pair[side])) for side in (0, 1))
    together = Counter(both for f, e in pairs for both in product(set(f), set(e)))
    links = Counter(
        {
            (f, e): n
            for (f, e), n in together.items()
            if n > max(2, 0.45 * (sources[f] + targets[e]))
        }
    )
    endings = Counter((f[-1], e[-1]) for f, e in pairs if f and e)
    links.update({both: n for both, n in endings.items() if 2 * n > len(pairs)})
    return [f"LEX\t{f}\t{e}\t{n}" for (f, e), n in links.items()]


def _numbered_words(path: FilePath) -> Iterator[str]:
    """eflomal would split words at a no-break space, and so shift the links after it."""
    numbers: dict[str, str] = {}
    for chunk in read_chunks(path):
        for line in without_trees(chunk).lines():
            words = split_tokens(line.lower())
            yield " ".join([numbers.setdefault(word, str(len(numbers))) for word in words])


@contextmanager
def _thread_limit(threads: int) -> Iterator[None]:
    """The environment is the only way to eflomal's own process. A user's setting there stands."""
    if _THREADS in os.environ:
        yield
        return
    os.environ[_THREADS] = str(threads)
    try:
        yield
    finally:
        del os.environ[_THREADS]
