"""Word alignment: eflomal (Östling and Tiedemann 2016) both ways, then grow-diag-final-and."""

import importlib.util
import os
import subprocess
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path

from mosescompat.errors import UserError
from mosescompat.formats.bal import DirectedLinks, Link
from mosescompat.formats.corpus import Corpus, without_trees
from mosescompat.formats.reading import FilePath, read_chunks, read_lines, split_tokens
from mosescompat.parallel import available_cores
from mosescompat.training.symmetrize import Heuristic, write_symmetrized

LONGEST_SENTENCE = 1023  # eflomal takes a longer one to be empty

_THREADS = "OMP_NUM_THREADS"


def require_aligner() -> None:
    """Fail early if `align_words` could not run."""
    if not importlib.util.find_spec("eflomal"):
        raise UserError(
            "aligning words needs eflomal: pip install 'mosescompat[align]', or give --alignment"
        )


def align_words(corpus: Corpus, scratch: Path, threads: int | None = None) -> None:
    """Write `corpus.alignment`. eflomal takes no seed, so each run gives slightly other links."""
    from eflomal import Aligner

    forward, reverse = scratch / "forward", scratch / "reverse"
    texts = _numbered_words(corpus.source), _numbered_words(corpus.target)
    try:
        with _thread_limit(threads or available_cores()):
            Aligner().align(*texts, str(forward), str(reverse))
    except subprocess.CalledProcessError as error:
        raise UserError(f"eflomal stopped with status {error.returncode}") from None
    pairs = (
        DirectedLinks(sorted(_links(of_source)), _links(of_target))
        for of_source, of_target in zip(read_lines(reverse), read_lines(forward), strict=True)
    )
    write_symmetrized(pairs, corpus.alignment, Heuristic())


def _numbered_words(path: FilePath) -> Iterator[str]:
    """eflomal would split words at a no-break space, and so shift the links after it."""
    numbers: dict[str, str] = {}
    for chunk in read_chunks(path):
        for line in without_trees(chunk).lines():
            words = split_tokens(line.lower())
            yield " ".join([numbers.setdefault(word, str(len(numbers))) for word in words])


def _links(line: str) -> list[Link]:
    return [(int(i), int(j)) for i, j in (link.split("-") for link in line.split())]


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
