"""The optimisers on the files of `extractor`, as mert-moses.pl runs them."""

import logging
from collections.abc import Callable, Sequence
from dataclasses import replace

import numpy as np

from mosescompat.errors import InputError, UserError, place
from mosescompat.formats.feature_rows import FeatureRows
from mosescompat.formats.reading import FilePath
from mosescompat.formats.tuner_weights import read_dense, read_init, read_sparse
from mosescompat.formats.writing import write_lines
from mosescompat.tuning import mert, mira, pro
from mosescompat.tuning.pool_files import load_pool
from mosescompat.tuning.scorer import Scorer


def run_mert(
    feature_files: Sequence[FilePath],
    score_files: Sequence[FilePath],
    init_files: Sequence[FilePath],
    sparse_file: FilePath | None,
    dimensions: int,
    scorer: Scorer,
    settings: mert.MertSettings,
) -> mert.Optimum:
    """With a `sparse_file`, there is one more weight than `dimensions`: that of the sparse sum."""
    pool = load_pool(feature_files, score_files, scorer)
    if pool.dense_width != dimensions:
        cause = f"has {pool.dense_width} dense features, but -d says {dimensions}"
        raise InputError(feature_files[0], None, cause)
    if sparse_file:
        pool = pool.with_sparse_merged(read_sparse(sparse_file))
    elif pool.features.sparse_names:
        logging.getLogger(__name__).warning(
            "the sparse features count for nothing without --sparse-weights; kbmira tunes them"
        )
        pool = replace(pool, features=FeatureRows.only_dense(pool.features.dense))
    if not init_files:
        raise UserError("--ifile names no file")
    inits = [read_init(path, pool.dense_width) for path in init_files]
    if not inits[0].lowest:
        cause = "needs a line of minima and a line of maxima after the weights"
        raise InputError(init_files[0], None, cause)
    starts = [np.array(init.start) for init in inits]
    ranges = np.array(inits[0].lowest), np.array(inits[0].highest)
    return mert.optimise(pool.distinct(), scorer, starts, ranges, settings)


def run_mira(
    feature_files: Sequence[FilePath],
    score_files: Sequence[FilePath],
    dense_file: FilePath | None,
    sparse_file: FilePath | None,
    scorer: Scorer,
    settings: mira.MiraSettings,
    report: Callable[[mira.Epoch], None],
) -> tuple[list[float], dict[str, float], float]:
    """The dense weights, sparse weights and score of the best epoch."""
    pool = load_pool(feature_files, score_files, scorer).distinct()
    dense = read_dense(dense_file) if dense_file else [0.0] * pool.dense_width
    if dense_file and len(dense) != pool.dense_width:
        cause = f"has {len(dense)} weights for the {pool.dense_width} dense features"
        raise InputError(dense_file, None, f"{cause} of {place(feature_files[0])}")
    sparse = read_sparse(sparse_file) if sparse_file else {}
    start = pool.vector(dense, sparse)
    weights, score = start, -np.inf
    for epoch in mira.epochs(pool, scorer, start, settings):
        report(epoch)
        if epoch.score > score:
            weights, score = epoch.weights, epoch.score
    return weights[: pool.dense_width].tolist(), pool.sparse_weights(weights, sparse), score


def run_pro(
    feature_files: Sequence[FilePath],
    score_files: Sequence[FilePath],
    output: FilePath,
    settings: pro.ProSettings,
) -> None:
    """Write the sampled pairs for megam."""
    scorer = Scorer()
    pool = load_pool(feature_files, score_files, scorer)
    write_lines(output, pro.megam_lines(pool, pro.sample_pairs(pool, scorer, settings)))
