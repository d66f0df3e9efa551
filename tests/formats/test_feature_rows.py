import numpy as np
from hypothesis import given
from hypothesis import strategies as st

from mosescompat.formats.feature_rows import FeatureRows

sparse_rows = st.lists(st.dictionaries(st.sampled_from("abcd"), st.integers(1, 9)), max_size=5)


def rows_of(sparse):
    dense = np.array([len(row) for row in sparse], np.float32).reshape(-1, 1)
    return FeatureRows.with_sparse(dense, (row.items() for row in sparse))


@given(sparse_rows, sparse_rows)
def test_rows_keep_their_values_when_joined_and_reordered(first, second):
    wanted = (first + second)[::-1]
    rows = FeatureRows.concatenate([rows_of(first), rows_of(second)])
    rows = rows.take(np.arange(len(wanted))[::-1])
    found = rows.sparse_rows(0, len(wanted))
    assert [{rows.sparse_names[i]: value for i, value in row.items()} for row in found] == wanted
    assert all(list(row) == sorted(row) for row in found)
    assert rows.dense.ravel().tolist() == list(map(len, wanted))
