import numpy as np
import pytest

from mosescompat.errors import UserError
from mosescompat.tuning.mert import MertSettings, optimise
from mosescompat.tuning.scorer import Scorer

TRUTH = np.array([1, -0.5, 0.25, 0.7])
START = np.array([0.2, 0.4, -0.6, 0.3])
RANGES = np.zeros(4), np.ones(4)


def run(pool, **settings):
    return optimise(pool, Scorer(), [START], RANGES, MertSettings(restarts=4, seed=1, **settings))


@pytest.mark.parametrize("strategy", ["powell", "random-direction"])
def test_it_finds_planted_weights(planted_pool, strategy):
    pool = planted_pool(TRUTH)
    weights, score = run(pool, strategy=strategy, random_directions=5)
    assert score == pool.score(Scorer(), weights) >= pool.score(Scorer(), TRUTH) - 0.002
    assert np.abs(weights).sum() == pytest.approx(1)


def test_a_seed_gives_one_result_on_any_number_of_threads(planted_pool):
    pool = planted_pool(TRUTH)
    results = {tuple(run(pool, random_directions=3, threads=n).weights) for n in (1, 2, 5)}
    assert len(results) == 1


def test_a_feature_that_is_constant_in_each_list_keeps_its_weight_and_share(planted_pool):
    pool = planted_pool(TRUTH)
    pool.features.dense[:, 2] = pool.sentences
    weights, score = run(pool, random_directions=3)
    assert weights[2] == START[2]
    assert np.abs(weights).sum() == pytest.approx(np.abs(START).sum())
    assert score == pool.score(Scorer(), weights) > pool.score(Scorer(), START)


def test_lists_of_one_entry_leave_the_start(planted_pool):
    assert run(planted_pool(TRUTH, entries=1)).weights.tolist() == START.tolist()


def test_only_the_named_features_move(planted_pool):
    pool = planted_pool(TRUTH)
    weights, score = run(pool, only=["F_0", "F_3"])
    assert weights[1:3].tolist() == START[1:3].tolist()
    assert score == pool.score(Scorer(), weights) > pool.score(Scorer(), START)
    with pytest.raises(UserError, match="no feature 'LM'; the data has F_0"):
        run(pool, only=["LM"])


def test_positive_weights(planted_pool):
    assert run(planted_pool(TRUTH), positive=["F_1"], random_directions=3).weights[1] > 0


@pytest.mark.parametrize("share", [0, 0.5])
def test_the_mean_over_shards_is_near_the_truth(planted_pool, share):
    weights, _ = run(planted_pool(TRUTH, sentences=90), shards=3, shard_share=share)
    assert weights == pytest.approx(TRUTH / np.abs(TRUTH).sum(), abs=0.06)


def test_sparse_features_merge_into_one_dense(planted_pool):
    sparse = {"s_a": 1, "s_b": -2}
    pool = planted_pool(TRUTH, sparse)
    merged = pool.with_sparse_merged(sparse)
    assert merged.lists.model_scores(np.append(TRUTH, 1)) == pytest.approx(
        pool.lists.model_scores(pool.vector(TRUTH, sparse))
    )
