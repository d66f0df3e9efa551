import random
from array import array
from collections import Counter

import pytest

from mosescompat.errors import UserError
from mosescompat.lm.sorting import Budget, Shape, Sorter


def cells(records):
    return memoryview(array("I", [cell for record in records for cell in record]))


def random_records(count, key, largest):
    generator = random.Random(count)
    choices = [0, largest, *(generator.randrange(largest) for _ in range(9))]
    return [(*generator.choices(choices, k=key), generator.randrange(9)) for _ in range(count)]


@pytest.mark.parametrize(("key", "largest"), [(1, 1), (4, 40), (5, 2**20), (9, 2**32 - 1)])
@pytest.mark.parametrize(
    ("run", "retained", "threads"), [(1 << 20, 1 << 20, 1), (1 << 14, 1 << 15, 2), (1 << 12, 0, 3)]
)
def test_streams_come_out_sorted_and_summed(tmp_path, key, largest, run, retained, threads):
    streams = [random_records(9000, key, largest), [], random_records(50, 2, 5)]
    shapes = [Shape(key, key + 1), Shape(1, 2), Shape(2, 3)]
    sorter = Sorter(shapes, Budget(run, retained, threads, tmp_path))
    sorter.fill([cells(records[i::40]) for records in streams] for i in range(40))
    assert not list(tmp_path.iterdir())
    for stream, records in enumerate(streams):
        sums = Counter()
        for *words, value in records:
            sums[tuple(words)] += value
        wanted = cells((*words, value) for words, value in sorted(sums.items()))
        assert b"".join(sorter.drain(stream)) == wanted.tobytes()


def test_a_count_cannot_overflow():
    with pytest.raises(UserError, match="occurs more than"):
        Sorter([Shape(1, 2)], Budget(1 << 14, 1 << 14, 1, None)).fill([[cells([(7, 2**30)] * 2)]])


def test_an_unusable_folder_is_named(tmp_path):
    with pytest.raises(UserError, match=r"gone: cannot hold temporary files.*-T"):
        Sorter([Shape(1, 2)], Budget(1 << 14, 0, 1, tmp_path / "gone")).fill([[cells([(1, 1)])]])
