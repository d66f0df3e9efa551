"""Minimum error rate training (Och, 2003): line searches from several starting points."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from typing import Literal, NamedTuple

import numpy as np
from numpy.typing import NDArray

from mosescompat.errors import UserError
from mosescompat.formats.feature_rows import Doubles, Integers
from mosescompat.parallel import available_cores, ordered_map
from mosescompat.tuning.line_search import LineSearch, Point
from mosescompat.tuning.pool import Pool
from mosescompat.tuning.randomness import Randomness
from mosescompat.tuning.scorer import Scorer

_LEAST_GAIN = 1e-4  # a climb ends when the score rises by no more


@dataclass(frozen=True)
class MertSettings:
    # powell: move along the best of the axes and `random_directions` others, until none helps.
    # random-direction: move along any random direction; after so many failures, try the axes.
    # random: only score the starting points.
    strategy: Literal["powell", "random-direction", "random"] = "powell"
    restarts: int = 20
    random_directions: int = 0
    only: Sequence[str] = ()  # names of the features to tune; none means all
    positive: Sequence[str] = ()  # names of the features whose weights must be above zero
    shards: int = 0  # tune on so many parts of the data and average the results
    shard_share: float = 0  # each part's share of the sentences, drawn at random; 0 splits them
    seed: int | None = None
    threads: int | None = None


class Optimum(NamedTuple):
    weights: Doubles
    score: float


def optimise(
    pool: Pool,
    scorer: Scorer,
    starts: Sequence[Doubles],
    ranges: tuple[Doubles, Doubles],
    settings: MertSettings,
) -> Optimum:
    """The best point reached from `starts` and from random points within `ranges`.

    `pool` has no sparse features. Those that are constant in every list or left out by
    `settings.only` keep the weights of the first start. If no feature is of either kind, the
    result's absolute values sum to 1.
    """
    randomness = Randomness(settings.seed)
    chosen = _marked(pool, settings.only) if settings.only else np.full(pool.dense_width, True)
    free = chosen & (pool.spreads() > 0)
    positive = _marked(pool, settings.positive) & free
    if not chosen.all():  # beside a weight that is held fixed, the size of the others matters
        size = 0.0
    elif free.all():
        size = 1.0
    else:
        size = np.abs(starts[0][free]).sum()

    def allowed(point: Doubles) -> Doubles:
        point = np.where(free, point, starts[0])
        return np.where(positive, np.maximum(np.abs(point), 1e-6), point)

    def tune_shard(shard: Integers | None, own: Randomness, threads: int) -> Optimum:
        points = [*starts, *(own.between(*ranges) for _ in range(settings.restarts))]
        part = pool if shard is None else pool.take_lists(shard)
        climber = _Climber(part, scorer, free, positive, settings)
        weights, score = climber.best(list(map(allowed, points)), own, threads)
        return Optimum(_rescaled(weights, free, size), score)

    threads = settings.threads or available_cores()
    if not settings.shards:
        return tune_shard(None, randomness, threads)
    jobs = [(shard, randomness.fork()) for shard in _shards(pool.list_count, settings, randomness)]
    optima = list(ordered_map(lambda job: tune_shard(*job, 1), jobs, threads))
    weights = np.where(free, np.mean([optimum.weights for optimum in optima], axis=0), starts[0])
    return Optimum(
        _rescaled(weights, free, size), float(np.mean([optimum.score for optimum in optima]))
    )


def _rescaled(weights: Doubles, which: NDArray[np.bool_], total: float) -> Doubles:
    """With the marked weights scaled to an absolute sum of `total`, unless either is zero."""
    present = np.abs(weights[which]).sum()
    return np.where(which, weights * (total / present), weights) if present and total else weights


class _Climber:
    """Moves the `free` weights from line to line, for as long as the score rises."""

    def __init__(
        self,
        pool: Pool,
        scorer: Scorer,
        free: NDArray[np.bool_],
        positive: NDArray[np.bool_],
        settings: MertSettings,
    ) -> None:
        self._search = LineSearch(pool, scorer, positive)
        self._settings = settings
        self._axes = list(np.eye(len(free))[free])
        # Random directions move each weight in inverse proportion to its feature's spread.
        spread = pool.spreads()
        self._reach = free / np.where(spread > 0, spread, 1)

    def best(self, starts: Sequence[Doubles], randomness: Randomness, threads: int) -> Optimum:
        # Each climb has its own random numbers, so the threads' timing cannot matter.
        jobs = [(start, randomness.fork()) for start in starts]
        optima = ordered_map(lambda job: self._climb(*job), jobs, threads, backlog=len(jobs))
        return max(optima, key=lambda optimum: optimum.score)

    def _climb(self, start: Doubles, randomness: Randomness) -> Optimum:
        point = self._search.point(start)
        while self._axes and self._settings.strategy != "random":
            before = point.score
            for directions in self._round(randomness):
                point = self._advance(point, directions)
                if point.score - before > _LEAST_GAIN:
                    break
            else:
                break
        return Optimum(point.weights, point.score)

    def _round(self, randomness: Randomness) -> Iterator[list[Doubles]]:
        """Sets of directions to try in turn. The climb ends if none of them helps."""
        count = self._settings.random_directions
        drawn = (randomness.between(-self._reach, self._reach) for _ in range(count))
        if self._settings.strategy == "powell":
            yield [*self._axes, *drawn]
        else:
            yield from ([direction] for direction in drawn)
            yield self._axes

    def _advance(self, origin: Point, directions: Sequence[Doubles]) -> Point:
        """The best point on any of these lines through `origin`."""
        steps = [self._search.best_step(origin, direction) for direction in directions]
        step, direction = max(zip(steps, directions, strict=True), key=lambda pair: pair[0].score)
        if step.score <= origin.score:
            return origin
        reached = self._search.point(origin.weights + step.length * direction)
        return reached if reached.score > origin.score else origin


def _marked(pool: Pool, names: Sequence[str]) -> NDArray[np.bool_]:
    marks = np.full(pool.dense_width, False)
    known = list(pool.dense_names)[: pool.dense_width]
    for name in names:
        if name not in known:
            raise UserError(f"there is no feature '{name}'; the data has {', '.join(known)}")
        marks[known.index(name)] = True
    return marks


def _shards(lists: int, settings: MertSettings, randomness: Randomness) -> list[Integers]:
    """The lists of each shard."""
    if settings.shard_share:
        size = max(1, round(settings.shard_share * lists))
        return [randomness.below(lists, size) for _ in range(settings.shards)]
    if settings.shards > lists:
        raise UserError(f"{lists} sentences cannot be split into {settings.shards} shards")
    return np.array_split(np.arange(lists), settings.shards)
