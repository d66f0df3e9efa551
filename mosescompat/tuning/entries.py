"""One sentence's translations with their feature values, as the tuning loop takes them."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from typing import overload

import numpy as np

from mosescompat.formats.feature_rows import Floats
from mosescompat.formats.weights import Weights

Entry = tuple[str, Weights]  # a translation and its feature values


@dataclass(frozen=True, eq=False)
class EntryTable(Sequence[Entry]):
    """Entries in columns. A decoder that gives these spares the loop an object for each."""

    texts: Sequence[str]
    dense: Floats  # a row for each
    sparse: Sequence[Mapping[str, float]]
    columns: Mapping[str, slice]  # of `dense`, for each feature that the entries name

    def __len__(self) -> int:
        return len(self.texts)

    @overload
    def __getitem__(self, at: int) -> Entry: ...
    @overload
    def __getitem__(self, at: slice) -> list[Entry]: ...
    def __getitem__(self, at: int | slice) -> Entry | list[Entry]:
        if isinstance(at, slice):
            return list(self)[at]
        dense = {name: tuple(self.dense[at, part].tolist()) for name, part in self.columns.items()}
        return self.texts[at], Weights(dense, self.sparse[at])


def in_columns(
    entries: Sequence[Entry], names: Sequence[str]
) -> tuple[Sequence[str], Floats, Sequence[Mapping[str, float]]]:
    """The texts, the dense values of `names` and the sparse values, of entries that have any."""
    if isinstance(entries, EntryTable) and entries:
        dense = np.hstack([entries.dense[:, entries.columns[name]] for name in names])
        return entries.texts, dense, entries.sparse
    kept = [(text, values) for text, values in entries if values.dense]
    rows = [[x for name in names for x in values.dense[name]] for _, values in kept]
    return [text for text, _ in kept], np.array(rows, np.float32), [v.sparse for _, v in kept]
