from fractions import Fraction
from itertools import combinations, pairwise

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from mosescompat.formats.feature_rows import FeatureRows
from mosescompat.tuning.line_search import LineSearch
from mosescompat.tuning.pool import Pool
from mosescompat.tuning.scorer import Scorer

# Small whole numbers make parallel lines, equal lines and shared crossings common.
small = st.integers(-4, 4)
lines = st.tuples(small, small, st.integers(0, 10))  # intercept, slope, errors in ten words
tuning_sets = st.lists(st.lists(lines, min_size=1, max_size=9), min_size=1, max_size=4)
ORIGIN, DIRECTION = np.array([1.0, 0]), np.array([0, 1.0])


def pool_of(lists):
    rows = np.array([(i, *line, 10) for i, own in enumerate(lists) for line in own], np.float32)
    return Pool(rows[:, 0].astype(int), FeatureRows.only_dense(rows[:, 1:3]), rows[:, 3:], ())


def score_at(lists, step):
    errors = sum(max(own, key=lambda line: line[0] + step * line[1])[2] for own in lists)
    return 1 - errors / (10 * len(lists))


def probes(lists):
    """A step within each interval between any two crossings."""
    pairs = (pair for own in lists for pair in combinations(own, 2))
    crossings = {Fraction(a[0] - b[0], b[1] - a[1]) for a, b in pairs if a[1] != b[1]}
    return [(left + right) / 2 for left, right in pairwise(sorted({-100, 100, *crossings}))]


def best_step(lists, config="", positive=(False, False)):
    search = LineSearch(pool_of(lists), Scorer("WER", config), np.array(positive))
    return search.best_step(search.point(ORIGIN), DIRECTION)


@given(tuning_sets)
def test_the_sweep_gives_the_brute_force_score_everywhere(lists):
    view = pool_of(lists).lists
    steps, scores = view.sweep(
        Scorer("WER").objective, view.model_scores(ORIGIN), view.model_scores(DIRECTION)
    )
    assert np.all(np.diff(steps) > 0)
    for probe in probes(lists):
        assert scores[np.searchsorted(steps, float(probe))] == pytest.approx(score_at(lists, probe))


@given(tuning_sets)
def test_the_step_reaches_the_best_score_on_the_line(lists):
    step = best_step(lists)
    assert step.score == pytest.approx(max(score_at(lists, probe) for probe in probes(lists)))
    assert score_at(lists, Fraction(step.length)) == pytest.approx(step.score)


@given(tuning_sets)
def test_a_positive_weight_stays_positive(lists):
    step = best_step(lists, positive=(False, True))
    assert step.length > 0
    allowed = [probe for probe in probes(lists) if probe > 0] + [Fraction(1, 1000)]
    assert step.score == pytest.approx(max(score_at(lists, probe) for probe in allowed))


@pytest.mark.parametrize(
    ("config", "length"), [("", 1), ("regtype:min,regwin:1", 4), ("regtype:average,regwin:1", 4)]
)
def test_smoothing_prefers_a_plateau_to_a_spike(config, length):
    errors = [9, 0, 9, 2, 2, 2, 9]
    tangents = [(-k * k / 2, k, count) for k, count in enumerate(errors)]  # the kth is best at k
    assert best_step([tangents], config).length == length
