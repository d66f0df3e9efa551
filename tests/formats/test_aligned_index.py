import math

import pytest

from mosescompat.errors import InputError, UserError
from mosescompat.formats.aligned_index import read_aligned_index, read_recipe, write_aligned_index
from mosescompat.kernels._on_demand import OnDemandTable, RuleLister


@pytest.fixture
def example(root):
    return root / "tests/formats/binary_tables/version-1.index"


def test_version_1_opens_and_is_written_alike(example, tmp_path):
    index = read_aligned_index(example)
    table = OnDemandTable(index, "example")
    ((target, labels, scores, links, *_),) = table.look_up([b"das", b"[X][X]"])
    assert (target, labels, links) == (["the", "[X][X]", "[X]"], ["[X]"], [(0, 0), (1, 1)])
    assert [*map(math.exp, scores[1::2])] == pytest.approx([2 / 3, 1])
    write_aligned_index(tmp_path / "copy", index)
    assert (tmp_path / "copy").read_bytes() == example.read_bytes()


def test_a_file_of_any_other_length_is_refused(example, tmp_path):
    whole, path = example.read_bytes(), tmp_path / "index"
    for size in (0, 3, 16, 19, 20, 167, 168, 169, len(whole) // 2, len(whole) - 1):
        path.write_bytes(whole[:size])
        with pytest.raises(InputError, match="index: the index is cut short"):
            read_recipe(path)
    path.write_bytes(whole + b"\0")
    with pytest.raises(InputError, match="too long"):
        read_recipe(path)


def test_a_changed_byte_is_refused_unless_it_is_padding(example, tmp_path):
    whole, path, sound = example.read_bytes(), tmp_path / "index", read_aligned_index(example)
    causes = set()
    for at in range(0, len(whole), 17):
        path.write_bytes(whole[:at] + bytes([whole[at] ^ 0x10]) + whole[at + 1 :])
        try:
            assert read_aligned_index(path) == sound
        except InputError as error:
            causes.add(" ".join(error.cause.split()[:4]))
    assert causes == {"this is no index", "the index has version", "the index is damaged;"}


@pytest.mark.parametrize("part", ["starts", "links", "pair_at", "target"])
def test_numbers_that_lead_out_of_the_arrays_are_refused(example, part):
    index = read_aligned_index(example)
    size = len(getattr(index, part))
    for wrong in (b"\xff" * size, b""):
        with pytest.raises(UserError, match="example: the index is damaged"):
            table = OnDemandTable(index._replace(**{part: memoryview(wrong)}), "example")
            RuleLister().list_rules(table, b"das haus ist klein".split())
