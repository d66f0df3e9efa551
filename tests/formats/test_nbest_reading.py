import pytest

from mosescompat.errors import InputError
from mosescompat.formats.nbest_reading import read_nbest


def read(tmp_path, text):
    (tmp_path / "nbest").write_text(text)
    return read_nbest(tmp_path / "nbest", references=2)


def test_the_example(root):
    entries = read_nbest(root / "formats/examples/nbest.txt", references=4)
    assert entries.sentences.tolist() == [row // 5 for row in range(20)]
    assert entries.dense_names[1:3] == ["WordPenalty0_0", "TranslationModel0_0"]
    assert entries.features.dense[:, 1].tolist() == [-len(text.split()) for text in entries.texts]


def test_sparse_values_may_stand_anywhere(tmp_path):
    entries = read(
        tmp_path,
        "\n1 ||| a || b ||| s_== 2 A= 1 2 s_x= 3 B= 4 ||| 0 ||| 0-0\n"
        "0 |||  ||| A= 5 6 B= 7 s_x= 1 s_== 8 s_x= 9\n",
    )
    assert (entries.sentences.tolist(), entries.texts) == ([1, 0], ["a || b", ""])
    assert entries.dense_names == ["A_0", "A_1", "B_0"]
    assert entries.features.dense.tolist() == [[1, 2, 4], [5, 6, 7]]
    assert entries.features.sparse_names == ["s_=", "s_x"]
    assert entries.features.sparse_rows(0, 2) == [{0: 2, 1: 3}, {0: 8, 1: 9}]


@pytest.mark.parametrize(
    ("line", "cause"),
    [
        ("x ||| a ||| A= 1", "'x' is not a whole number"),
        ("0 ||| a ||| A= nan", "'nan' is not a number"),
        ("0 ||| a ||| A= -inf", "'-inf' is too large"),
        ("0 ||| a ||| A= 1 s_x=", "'' is not a number"),
        ("0 ||| a ||| A= 1 2", "this line has 2 dense values, but those before it have 1"),
    ],
)
def test_bad_entries(tmp_path, line, cause):
    with pytest.raises(InputError, match=f"nbest:2: {cause}"):
        read(tmp_path, f"0 ||| a ||| A= 1\n{line}\n")
