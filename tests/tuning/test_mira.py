import numpy as np
import pytest

from mosescompat.tuning.mira import MiraSettings, epochs
from mosescompat.tuning.scorer import Scorer

TRUTH, SPARSE_TRUTH = np.array([1, -0.5, 0.25]), {"s_good": 1.5, "s_bad": -1.5}


def plain_mira(pool, start, settings):
    """The paper's algorithm, on full vectors."""
    scorer = Scorer()
    features = np.column_stack([pool.lists.model_scores(axis) for axis in np.eye(len(start))])
    background, seen = np.ones(9), [start]
    for sentence in list(range(pool.list_count)) * settings.epochs:
        own = pool.sentences == sentence
        rows, statistics = features[own], pool.statistics[own]
        gains = np.array([scorer.score(row) * row[8] for row in statistics + background])
        models = rows @ seen[-1]
        hope, fear = np.argmax(models + gains), np.argmax(models - gains)
        if settings.safe_hope:
            hope = np.argmax(min(1, 5 * gains[hope] / abs(models[hope])) * models + gains)
        if gains[hope] > gains[fear]:
            gap = rows[hope] - rows[fear]
            if (loss := gains[hope] - gains[fear] - gap @ seen[-1]) > 0:
                seen.append(seen[-1] + min(settings.largest_step, loss / (gap @ gap)) * gap)
            chosen = np.argmax(models) if settings.model_background else hope
            background = settings.decay * background + statistics[chosen]
    return np.mean(seen, axis=0)


@pytest.mark.parametrize(
    ("scale", "options"),
    [
        (1, {}),
        (1, {"largest_step": 10, "decay": 0.9}),
        (1, {"model_background": True}),
        (300, {"safe_hope": True}),
    ],
)
def test_the_kernel_follows_the_paper(planted_pool, scale, options):
    pool = planted_pool(TRUTH, SPARSE_TRUTH, sentences=10)
    start = scale * np.array([0.1, 0.2, -0.3, 0, 0.4])
    settings = MiraSettings(epochs=3, shuffle=False, **options)
    *_, last = epochs(pool, Scorer(), start, settings)
    assert last.weights == pytest.approx(plain_mira(pool, start, settings))
    assert last.weights.tolist() != start.tolist()
    assert last.score == pool.score(Scorer(), last.weights)


def test_it_learns_sparse_weights_and_repeats(planted_pool):
    pool = planted_pool(TRUTH, SPARSE_TRUTH)
    first, again, other = (
        list(epochs(pool, Scorer(), np.zeros(5), MiraSettings(seed=seed)))[-1] for seed in (1, 1, 2)
    )
    sparse = pool.sparse_weights(first.weights, {"s_unseen": 3})
    assert sparse["s_bad"] < 0 < sparse["s_good"]
    assert sparse["s_unseen"] == 3
    assert first.score >= pool.score(Scorer(), pool.vector(TRUTH, SPARSE_TRUTH)) - 0.01
    assert first.weights.tolist() == again.weights.tolist() != other.weights.tolist()
