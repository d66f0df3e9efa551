"""Join the two halves of a table, line by line."""

from collections.abc import Iterable, Iterator
from dataclasses import dataclass

from mosescompat.errors import InputError
from mosescompat.formats.reading import Chunk, FilePath, read_chunks
from mosescompat.formats.writing import open_output
from mosescompat.kernels import _scoring
from mosescompat.parallel import available_cores, ordered_map
from mosescompat.progress import track
from mosescompat.training.scoring.discounts import Discounts

_CHUNK_BYTES = 1 << 18  # both halves, their index and the result stay in the cache


@dataclass(frozen=True)
class ConsolidateSettings:
    """Scores: p(f|e), the inverse half's, p(e|f), the direct half's, then those asked for here."""

    only_direct: bool = False
    min_inverse_probability: float = 0
    min_direct_probability: float = 0
    rare_count: float = 10
    rare_factor: float = 1  # for both probabilities of a rule seen at most `rare_count` times
    log_sign: int = 0  # 1 writes logarithms, and -1 negative ones

    phrase_count: bool = False  # the constant 2.718
    low_count: bool = False  # exp(-1 / count), also called rareness
    count_bins: tuple[int, ...] = ()  # the highest count of each bin but the last
    sparse_count_bins: bool = False
    counts_property: bool = False


def consolidate(
    direct: FilePath,
    inverse: FilePath,
    output: FilePath,
    settings: ConsolidateSettings,
    discounts: Discounts,
    threads: int | None = None,
) -> None:
    """The halves must list the same rules in the same order."""
    halves = read_chunks(direct, _CHUNK_BYTES), read_chunks(inverse, _CHUNK_BYTES)
    with open_output(output) as file:
        file.writelines(join_halves(*halves, settings, discounts, threads or available_cores()))


def join_halves(
    direct: Iterable[Chunk],
    inverse: Iterable[Chunk],
    settings: ConsolidateSettings,
    discounts: Discounts,
    threads: int,
) -> Iterator[bytes]:
    kernel = _scoring.Consolidator(settings, discounts)

    def parse(chunk: Chunk) -> _scoring.HalfChunk:
        with chunk.located():
            return _scoring.HalfChunk(chunk.data, bool(discounts.kneser_ney))

    def join(pair: tuple[Chunk, Chunk]) -> bytes:
        halves = parse(pair[0]), parse(pair[1])
        with pair[0].located():
            return kernel.join(*halves)

    joined = ordered_map(join, _in_step(iter(direct), iter(inverse)), threads)
    return track(joined, "consolidating", "B", size=len)


def _in_step(direct: Iterator[Chunk], inverse: Iterator[Chunk]) -> Iterator[tuple[Chunk, Chunk]]:
    """Pieces of both halves with equally many rules."""
    first, second = next(direct, None), next(inverse, None)
    while first and second:
        first_cut, second_cut = _scoring.cut_in_step(first.data, second.data)
        yield first.first(first_cut), second.first(second_cut)
        first = _rest(first, first_cut, direct)
        second = _rest(second, second_cut, inverse)
    for chunk, stream in (first, direct), (second, inverse):
        while chunk:
            if chunk.data.strip():
                cause = "the other half ends before this rule; score both with the same options"
                raise InputError(chunk.path, chunk.first_line, cause)
            chunk = next(stream, None)


def _rest(chunk: Chunk, cut: int, stream: Iterator[Chunk]) -> Chunk | None:
    return chunk.without_first(cut) if cut < len(chunk.data) else next(stream, None)
