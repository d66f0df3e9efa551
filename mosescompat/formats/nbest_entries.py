"""N-best lists (formats/nbest.md) entry by entry, for programs. The tuners read them in bulk."""

from collections.abc import Iterator
from typing import NamedTuple

from mosescompat.errors import InputError
from mosescompat.formats.reading import FilePath, read_lines, split_tokens
from mosescompat.formats.weights import Weights


class NbestEntry(NamedTuple):
    sentence: int
    text: str
    features: Weights  # values without a label are under the name ""
    score: float
    further_fields: tuple[str, ...]  # segmentation and alignment, if the decoder wrote them


def read_nbest(path: FilePath) -> Iterator[NbestEntry]:
    """The entries in the file's order, without holding them in memory."""
    for number, line in enumerate(read_lines(path), 1):
        fields = [field.strip(" \t") for field in line.split("|||")]
        if fields == [""]:
            continue
        try:
            sentence, text, features, score, *further = fields
            entry = NbestEntry(int(sentence), text, _values(features), float(score), tuple(further))
        except ValueError:
            cause = "expected `number ||| translation ||| Name= value ... ||| score`"
            raise InputError(path, number, cause) from None
        yield entry


def _values(text: str) -> Weights:
    dense: dict[str, tuple[float, ...]] = {}
    sparse: dict[str, float] = {}
    label = ""
    for token in split_tokens(text):
        if token.endswith("="):
            label = token[:-1]
        elif "_" in label:
            sparse[label] = sparse.get(label, 0.0) + float(token)
        else:
            dense[label] = (*dense.get(label, ()), float(token))
    return Weights(dense, sparse)
