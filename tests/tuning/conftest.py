import shutil

import numpy as np
import pytest

from mosescompat.formats.feature_rows import FeatureRows
from mosescompat.tuning.pool import Pool


@pytest.fixture
def examples(root, tmp_path):
    """The tuners' example files, copied to where `tool` runs."""
    names = "nbest.txt references.txt features.dat scores.dat init.opt dense.init sparse.weights"
    for name in names.split():
        shutil.copy(root / "formats/examples" / name, tmp_path)
    return tmp_path


@pytest.fixture(scope="session")
def planted_pool():
    """Makes a pool in which the BLEU of a row rises with its score under `truth`."""

    def make(truth, sparse_truth=None, sentences=30, entries=12, seed=0):
        generator = np.random.default_rng(seed)
        rows = sentences * entries
        dense = generator.normal(size=(rows, len(truth))).astype(np.float32)
        sparse_truth = sparse_truth or {}
        sparse = [
            [(name, 1.0) for name in sparse_truth if generator.random() < 0.4] for _ in range(rows)
        ]
        quality = dense @ truth + [sum(sparse_truth[name] for name, _ in row) for row in sparse]
        statistics = np.full((rows, 9), 40, np.float32)
        statistics[:, 0:8:2] = np.clip(np.round(20 + 4 * quality), 1, 40)[:, np.newaxis]
        features = FeatureRows.with_sparse(dense, sparse)
        names = [f"F_{index}" for index in range(len(truth))]
        return Pool(np.arange(rows) // entries, features, statistics, names)

    return make
