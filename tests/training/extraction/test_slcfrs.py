import random
from collections import Counter
from itertools import combinations, pairwise

import pytest

from mosescompat.errors import UserError
from mosescompat.training.extraction.gap_settings import SlcfrsSettings as Settings
from mosescompat.training.extraction.hiero import extract_hiero
from mosescompat.training.extraction.settings import HieroSettings
from mosescompat.training.extraction.slcfrs import extract_slcfrs
from tests.training.extraction.gapped import (
    NE_PLUS,
    blocks,
    configurations,
    gapped_pairs,
    has_gap,
    is_tight,
    pair_of,
    spell,
    tangled_pair,
)
from tests.training.extraction.pairs import Pair, phrase_pairs, random_pair, run


def within(inner, outer):
    return all(set(a) <= set(b) for a, b in zip(inner, outer, strict=True))


def initial_phrases(pair, settings):
    continuous = phrase_pairs(pair, 99)
    regions = [
        min((p for p in continuous if words <= set(p[0])), key=lambda p: len(p[0]) + len(p[1]))
        for _, words in configurations(pair)
    ]
    most = settings.max_source_blocks, settings.max_target_blocks
    return [
        phrase
        for phrase in gapped_pairs(pair, most, settings.max_span)
        if is_tight(pair, *phrase)
        and all(b - a - 1 <= settings.max_gap for side in phrase for a, b in pairwise(side))
        and (
            settings.gaps_anywhere
            or not has_gap(*phrase)
            or any(within(phrase, r) for r in regions)
        )
    ]


def is_rule(pair, phrase, holes, settings):
    limits = settings.max_symbols_source, settings.max_symbols_target
    may_touch = settings.adjacent_source_nonterminals, settings.adjacent_target_nonterminals
    words = [set(phrase[end]).difference(*(hole[end] for hole in holes)) for end in (0, 1)]
    for end in (0, 1):
        if len(words[end]) + sum(len(blocks(hole[end])) for hole in holes) > limits[end]:
            return False
        for a, b in combinations(holes, 2):
            if min(abs(i - j) for i in a[end] for j in b[end]) < (1 if may_touch[end] else 2):
                return False
    slots = [block for hole in holes for block in blocks(hole[0])]
    open_ends = {i for slot in slots for i in (slot[0], slot[-1] + 1) if not {i - 1, i} & words[0]}
    return not holes or (
        min(map(len, words)) >= settings.min_words
        and len(open_ends) <= settings.max_scope
        and (settings.nonterminal_first or phrase[1][0] in words[1])
        and (
            any(s in words[0] for s, _ in pair.links)
            or not settings.require_aligned_word
            or not any(words)
        )
    )


def brute_force(pair, settings):
    counts = Counter()
    phrases = initial_phrases(pair, settings)
    for phrase in phrases:
        inner = [
            hole
            for hole in phrases
            if hole != phrase and within(hole, phrase)
            if len(hole[0]) >= settings.min_hole_source and len(hole[1]) >= settings.min_hole_target
        ]
        rules = [
            spell(pair, *phrase, holes, label=["[X]"])
            for rank in range(settings.max_nonterminals + 1)
            for holes in combinations(inner, rank)
            if is_rule(pair, phrase, holes, settings)
        ]
        for rule in rules:
            counts[rule] += 1 / len(rules) if settings.fractional_counts else 1
    return counts


@pytest.mark.parametrize(
    "settings",
    [
        Settings(),
        Settings(min_hole_source=1, max_gap=2, max_span=5),
        Settings(gaps_anywhere=True, min_hole_source=1, max_symbols_target=4),
        Settings(max_source_blocks=1, max_target_blocks=3, max_nonterminals=3, min_hole_source=1),
        Settings(max_target_blocks=1, gaps_anywhere=True, require_aligned_word=False),
        Settings(max_source_blocks=1, max_target_blocks=1, min_hole_source=1),
        Settings(min_hole_source=1, min_words=0, adjacent_source_nonterminals=True, max_scope=3),
        Settings(nonterminal_first=False, adjacent_target_nonterminals=False, min_hole_source=1),
        Settings(
            gaps_anywhere=True, fractional_counts=False, min_hole_target=2, max_nonterminals=1
        ),
    ],
)
def test_rules_and_counts_match_brute_force(tmp_path, settings):
    rng = random.Random(1)
    pairs = [make(rng, 7) for make in (random_pair, tangled_pair) for _ in range(40)]
    expected = sum((brute_force(pair, settings) for pair in pairs), Counter())
    found = Counter()
    for direct, inverse in zip(*run(extract_slcfrs, tmp_path, settings, pairs)[:2], strict=True):
        rule, count, _ = direct.rsplit(" ||| ", 2)
        found[rule, inverse.removesuffix(f" ||| {count}")] += float(count)
    assert found == pytest.approx(expected, rel=1e-4)


def test_rules_1_to_7_of_figure_4(tmp_path):
    direct, _, _ = run(extract_slcfrs, tmp_path, Settings(min_hole_source=1), [NE_PLUS])
    assert {line.rsplit(" ||| ", 2)[0].replace("[X][X]", "Y") for line in direct} > {
        "jouer [X] ||| to play [X] ||| 0-0 0-1",
        "veux [X] ||| do [X] || want [X] ||| 0-0 0-1",
        "ne veux plus [X] ||| do not want [X] || anymore [X] ||| 1-0 0-1 2-1 1-2 2-3",
        "ne veux plus jouer [X] ||| do not want to play anymore [X] ||| "
        "1-0 0-1 2-1 1-2 3-3 3-4 2-5",
        "ne Y plus [X] ||| Y not Y [X] || anymore [X] ||| 0-1 2-1 2-3 1-0 1-2",
        "ne veux plus Y [X] ||| do not want Y anymore [X] ||| 1-0 0-1 2-1 1-2 2-4 3-3",
        "ne Y plus Y [X] ||| Y not Y Y anymore [X] ||| 0-1 2-1 2-4 1-0 1-2 3-3",
    }


def test_gaps_stay_near_a_configuration_unless_they_are_allowed_anywhere(tmp_path):
    pairs = [NE_PLUS, pair_of("ne mange pas", "not eat", "0-0 1-1 2-0")]
    far = {"je [X] || jouer [X]", "ne [X] || pas [X]"}
    for anywhere in (False, True):
        direct, _, _ = run(extract_slcfrs, tmp_path, Settings(gaps_anywhere=anywhere), pairs)
        sources = {line.partition(" ||| ")[0] for line in direct}
        assert "ne [X] || plus [X]" in sources
        assert sources & far == (far if anywhere else set())


def test_one_block_a_side_is_hiero_where_all_phrases_are_tight(tmp_path):
    rng = random.Random(2)
    pairs = []
    for source, target, links in (random_pair(rng, 12) for _ in range(300)):
        kept = [sorted({link[end] for link in links}) for end in (0, 1)]
        links = [(kept[0].index(s), kept[1].index(t)) for s, t in links]
        pairs.append(Pair([source[i] for i in kept[0]], [target[i] for i in kept[1]], links))
    settings = Settings(max_source_blocks=1, max_target_blocks=1)
    hiero = run(extract_hiero, tmp_path, HieroSettings(), pairs)
    assert run(extract_slcfrs, tmp_path, settings, pairs) == hiero


@pytest.mark.parametrize(
    "change", [{"target_syntax": True}, {"max_source_blocks": 3}, {"max_nonterminals": 3}]
)
def test_rules_that_the_decoder_cannot_use_are_refused(change):
    with pytest.raises(UserError):
        Settings(**change)
