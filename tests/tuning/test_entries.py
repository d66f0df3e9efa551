"""Entries in columns are the entries that a list would hold."""

import numpy as np

from mosescompat.formats.weights import Weights
from mosescompat.tuning.entries import EntryTable, in_columns

COLUMNS = {"TM": slice(2, 4), "LM": slice(0, 1)}
TABLE = EntryTable(
    ["a", "b"], np.arange(8, dtype=np.float32).reshape(2, 4), [{}, {"s": 1}], COLUMNS
)


def test_a_table_is_a_sequence_of_entries():
    second = ("b", Weights({"TM": (6, 7), "LM": (4,)}, {"s": 1}))
    assert list(TABLE) == [("a", Weights({"TM": (2, 3), "LM": (0,)})), second]
    assert TABLE[1:] == [TABLE[-1]] == [second]


def test_a_table_and_a_list_give_the_same_columns():
    for entries in (TABLE, [*TABLE, ("not decoded", Weights({}))]):
        texts, dense, sparse = in_columns(entries, ["LM", "TM"])
        assert (texts, dense.tolist(), sparse) == (["a", "b"], [[0, 2, 3], [4, 6, 7]], TABLE.sparse)
