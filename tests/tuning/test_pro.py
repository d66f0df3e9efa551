import numpy as np
import pytest

from mosescompat.tuning.pro import ProSettings, fit, sample_pairs
from mosescompat.tuning.scorer import Scorer

TRUTH, SPARSE_TRUTH = np.array([1, -0.5, 0.25]), {"s_good": 1.5, "s_bad": -1.5}


def test_pairs_are_of_one_sentence_and_clearly_ordered(planted_pool):
    pool = planted_pool(TRUTH)
    better, worse = sample_pairs(pool, Scorer(), ProSettings(seed=1)).T
    scores = Scorer().sentence_scores(pool.statistics)
    assert np.array_equal(pool.sentences[better], pool.sentences[worse])
    assert np.all(np.bincount(pool.sentences[better]) == 50)
    assert np.all(scores[better] - scores[worse] >= 0.05)


def test_lists_of_one_entry_give_no_pairs(planted_pool):
    assert len(sample_pairs(planted_pool(TRUTH, entries=1), Scorer(), ProSettings())) == 0


def test_the_classifier_reaches_the_optimum(planted_pool):
    pool = planted_pool(TRUTH, SPARSE_TRUTH)
    pool.features.dense[:, 0] *= 100
    pairs = sample_pairs(pool, Scorer(), ProSettings(draws=60, seed=1))
    weights = fit(pool, pairs, regularisation=2)
    features = np.column_stack([pool.lists.model_scores(axis) for axis in np.eye(5)])
    gaps = features[pairs[:, 0]] - features[pairs[:, 1]]
    pull = gaps.T @ (1 / (1 + np.exp(gaps @ weights)))
    assert pull == pytest.approx(2 * weights, abs=0.05)
    assert np.sign(weights).tolist() == np.sign(pool.vector(TRUTH, SPARSE_TRUTH)).tolist()
