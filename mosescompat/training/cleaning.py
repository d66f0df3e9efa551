"""Drop the sentence pairs that cannot be aligned well, as clean-corpus-n.perl does."""

from dataclasses import dataclass

from mosescompat.errors import UserError
from mosescompat.formats.corpus import without_trees
from mosescompat.formats.reading import Chunk, FilePath, read_parallel, split_tokens
from mosescompat.formats.writing import open_output

_PAIRS_PER_BATCH = 10_000


@dataclass(frozen=True)
class Limits:
    words: int
    ratio: float = 9

    def allow(self, source_words: int, target_words: int) -> bool:
        short, long = sorted((source_words, target_words))
        return short > 0 and long <= min(self.words, short * self.ratio)


def clean_corpus(
    inputs: tuple[FilePath, FilePath], outputs: tuple[FilePath, FilePath], limits: Limits
) -> tuple[int, int]:
    """Returns how many pairs stay, and of how many. Either side may be trees."""
    kept = pairs = 0
    with open_output(outputs[0]) as source, open_output(outputs[1]) as target:
        for chunks in read_parallel(inputs, _PAIRS_PER_BATCH):
            stays = list(map(limits.allow, *map(_lengths, chunks)))
            for chunk, file in zip(chunks, (source, target), strict=True):
                lines = zip(chunk.data.split(b"\n")[:-1], stays, strict=True)
                file.write(b"".join(line + b"\n" for line, stay in lines if stay))
            kept, pairs = kept + sum(stays), pairs + len(stays)
        if not kept:
            raise UserError(
                f"no sentence pair has 1 to {limits.words} words on both sides, in a ratio of "
                f"{limits.ratio:g} at most; give one a line, or raise --max-sentence-length"
            )
    return kept, pairs


def _lengths(chunk: Chunk) -> list[int]:
    return [len(split_tokens(line)) for line in without_trees(chunk).lines()]
