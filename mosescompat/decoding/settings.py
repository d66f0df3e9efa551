"""The parameters of the search, with Moses's defaults."""

import math
from contextlib import suppress
from dataclasses import dataclass
from enum import IntEnum

from mosescompat.decoding import values
from mosescompat.decoding.configuration import Configuration
from mosescompat.parallel import available_cores

_ANY_LENGTH = 1 << 20


class Algorithm(IntEnum):
    STACK = 0
    CUBE = 1
    CHART = 3
    GNF = 10


@dataclass(frozen=True)
class SearchSettings:
    """A limit of 0 is no limit. Thresholds are differences of score."""

    algorithm: Algorithm
    stack_size: int
    stack_diversity: int
    beam_threshold: float
    pop_limit: int
    pop_diversity: int
    lazy_scoring: bool
    rule_limit: int
    partial_rule_limit: int
    rule_threshold: float
    max_phrase_length: int
    max_gap_matches: int
    max_pending_blocks: int
    max_gapped_items: int
    distortion_limit: int
    early_distortion_cost: bool
    drops_unknown: bool
    always_copies: bool
    is_guided: bool = False  # a quick first pass shows `algorithm` where to spend its pops

    @property
    def is_bottom_up(self) -> bool:
        return self.algorithm is Algorithm.CHART

    @property
    def is_hierarchical(self) -> bool:
        return self.algorithm in (Algorithm.CHART, Algorithm.GNF)


def read_search_settings(configuration: Configuration) -> SearchSettings:
    value, flag = configuration.value, configuration.flag
    count, limit = values.count, values.limit
    algorithm = value("search-algorithm", values.member_of(Algorithm), Algorithm.STACK)
    rule_limit = "rule-limit" if algorithm is Algorithm.CHART else "max-trans-opt-per-coverage"
    beam_threshold = value("beam-threshold", values.log_threshold, math.log(0.00001))
    distortion_limit = value("distortion-limit", values.signed_limit, -1)
    return SearchSettings(
        algorithm=algorithm,
        stack_size=value("stack", limit, 200),
        stack_diversity=value("stack-diversity", count, 0),
        beam_threshold=-math.inf if flag("disable-discarding") else beam_threshold,
        pop_limit=value("cube-pruning-pop-limit", limit, 1000),
        pop_diversity=value("cube-pruning-diversity", count, 0),
        lazy_scoring=flag("cube-pruning-lazy-scoring"),
        rule_limit=value(rule_limit, limit, 5000),
        partial_rule_limit=value("max-partial-trans-opt", limit, 10000),
        rule_threshold=value("translation-option-threshold", values.log_threshold, -math.inf),
        max_phrase_length=value("max-phrase-length", limit, 20) or _ANY_LENGTH,
        max_gap_matches=value("max-gap-matches", count, 3),
        max_pending_blocks=value("max-pending-blocks", count, 4),
        max_gapped_items=value("max-gapped-items", count, 20),
        distortion_limit=-1 if algorithm is Algorithm.GNF else distortion_limit,
        early_distortion_cost=flag("early-distortion-cost"),
        drops_unknown=flag("drop-unknown"),
        always_copies=flag("always-create-direct-transopt"),
    )


def read_threads(configuration: Configuration) -> int:
    return configuration.value("threads", _threads, 1)


def _threads(text: str) -> int:
    if text == "all":
        return available_cores()
    with suppress(ValueError):
        if 1 <= (threads := values.integer(text)) <= 4096:
            return threads
    raise ValueError("`all` or a whole number from 1")
