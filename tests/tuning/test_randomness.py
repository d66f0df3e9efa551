from mosescompat.tuning.randomness import Randomness


def test_a_seed_gives_the_numbers_of_glibc():
    assert Randomness(1).below(2**31, 3).tolist() == [1804289383, 846930886, 1681692777]


def test_runs_without_a_seed_differ():
    assert Randomness(None).below(2**31, 4).tolist() != Randomness(None).below(2**31, 4).tolist()
