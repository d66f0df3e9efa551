import pytest

from mosescompat.errors import InputError
from mosescompat.formats.tuner_weights import read_dense, read_init, read_sparse


def test_the_examples(root):
    examples, weights = root / "formats/examples", [0.5, -1, 0.2, 0.2]
    assert read_init(examples / "init.opt", 4) == (weights, [0] * 4, [1] * 4)
    assert read_dense(examples / "dense.init") == read_dense(examples / "init.opt") == weights
    assert read_sparse(examples / "sparse.weights") == {"WT_an": 0.25, "WT_nicht": -0.1}


@pytest.mark.parametrize(
    ("read", "text", "cause"),
    [
        (read_dense, "A= 1\n2\n", "expected 'name= value'"),
        (read_dense, "A= 1\nB= nan\n", "'nan' is not a usable number"),
        (read_sparse, "# a comment\ns_a\n", "expected 'name value'"),
        (read_sparse, "\ns_a 0,5\n", "'0,5' is not a usable number"),
    ],
)
def test_bad_lines(tmp_path, read, text, cause):
    (tmp_path / "weights").write_text(text)
    with pytest.raises(InputError, match=f"weights:2: {cause}"):
        read(tmp_path / "weights")
