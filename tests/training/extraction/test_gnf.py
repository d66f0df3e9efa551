import random
from collections import Counter
from itertools import pairwise

import pytest

from mosescompat.training.extraction.gnf import extract_gnf
from mosescompat.training.extraction.hiero import extract_hiero
from mosescompat.training.extraction.settings import GnfSettings, HieroSettings
from tests.training.extraction.pairs import (
    Pair,
    both_directions,
    phrase_pairs,
    random_pair,
    run,
    spell_side,
)

X = "[X][X]"

FIGURE_4 = Pair(
    ["schuler", "ihre", "arbeit", "noch", "nicht", "gemacht", "haben", "."],
    ["students", "have", "not", "yet", "done", "their", "work", "."],
    [(0, 0), (6, 1), (4, 2), (3, 3), (5, 4), (1, 5), (2, 6), (7, 7)],
)


def brute_force(pair, limits):
    """Each rule's two lines and its count: every set of smaller phrase pairs is tried as holes."""
    phrases = phrase_pairs(pair, limits.max_span)
    tight = [each for each in phrases if is_tight(pair, each)]
    counts = Counter()
    for whole in phrases:
        inside = [each for each in tight if whole in tight and can_be_hole(each, whole, limits)]
        inside.sort(key=lambda hole: hole[1].start)
        hole_sets = disjoint_sets(inside, limits.max_nonterminals)
        rules = list(filter(None, (gnf_rule(pair, whole, holes, limits) for holes in hole_sets)))
        for rule in rules:
            counts[rule] += 1 / len(rules) if limits.fractional_counts else 1
    return counts


def is_tight(pair, phrase):
    return all(
        {span[0], span[-1]} <= {link[side] for link in pair.links}
        for side, span in enumerate(phrase)
    )


def can_be_hole(hole, whole, limits):
    return (
        set(hole[1]) < set(whole[1])
        and len(hole[0]) >= limits.min_hole_source
        and len(hole[1]) >= limits.min_hole_target
    )


def disjoint_sets(holes, most):
    yield []
    for first in holes if most else []:
        later = [hole for hole in holes if hole[1].start >= first[1].stop]
        yield from ([first, *rest] for rest in disjoint_sets(later, most - 1))


def gnf_rule(pair, whole, holes, limits):
    """None unless the holes make a rule, once each has taken the unaligned words on its right."""
    linked = sorted(t for _, t in pair.links)
    attached = [
        (s, range(t.start, next((i for i in linked if t.stop <= i < whole[1].stop), t.stop)))
        for s, t in holes
    ]
    source, source_at = spell_side(pair.source, whole[0], {s: X for s, _ in attached})
    target, target_at = spell_side(pair.target, whole[1], {t: X for _, t in attached})
    words = len(target) - len(holes)
    adjacent = sum(a == b == X for a, b in pairwise(source))
    if (
        words == 0
        or X in target[:words]
        or len(source) > limits.max_symbols_source
        or len(target) > limits.max_symbols_target
        or (not holes and len(source) > limits.max_terminal_source)
        or (holes and min(words, len(source) - len(holes)) < limits.min_words)
        or (adjacent and not limits.adjacent_source_nonterminals)
        or (len(holes) > 1 and not limits.adjacent_target_nonterminals)
        or adjacent + (source[0] == X) + (source[-1] == X) > limits.max_scope
    ):
        return None
    links = [(s, t) for s, t in pair.links if t in whole[1][:words]]
    links += [(s.start, t.start) for s, t in holes]
    links = [(source_at[s], target_at[t]) for s, t in links]
    return both_directions([*source, "[X]"], [*target, "[X]"], links)


def nested_pair(rng):
    """Swapped and straight blocks, as in real text, with unaligned words on both sides."""

    def shuffled(words):
        if len(words) == 1:
            return words
        cut = rng.randrange(1, len(words))
        left, right = shuffled(words[:cut]), shuffled(words[cut:])
        return left + right if rng.random() < 0.6 else right + left

    size = rng.randint(2, 7)
    source, target = (rng.choices(words, k=size + rng.randint(0, 4)) for words in ("abc", "ABC"))
    linked = [sorted(rng.sample(range(len(side)), size)) for side in (source, target)]
    return Pair(source, target, list(zip(shuffled(linked[0]), linked[1], strict=True)))


def extracted(folder, settings, pairs, extract=extract_gnf):
    direct, inverse, _ = run(extract, folder, settings, pairs)
    counts = Counter()
    for line, mirror in zip(direct, inverse, strict=True):
        rule, count, _ = line.rsplit(" ||| ", 2)
        counts[rule, mirror.removesuffix(f" ||| {count}")] += float(count)
    return counts


@pytest.mark.parametrize(
    "limits",
    [
        {},
        {"max_nonterminals": 1},
        {"max_nonterminals": 2, "max_span": 6, "max_symbols_source": 4},
        {"max_nonterminals": 9, "max_symbols_source": 99, "max_terminal_source": 2},
        {"adjacent_source_nonterminals": True, "max_symbols_source": 5},
        {"adjacent_source_nonterminals": True, "max_scope": 2, "fractional_counts": False},
        {"min_hole_source": 2, "min_words": 0, "max_symbols_target": 4},
        {"min_hole_target": 2, "min_words": 2},
        {"adjacent_target_nonterminals": False, "max_scope": 0},
    ],
    ids=str,
)
def test_rules_and_counts_equal_brute_force(limits, tmp_path):
    settings, rng = GnfSettings(**limits), random.Random(str(limits))
    pairs = [random_pair(rng, longest=9) for _ in range(60)] + [nested_pair(rng) for _ in range(40)]
    expected = Counter()
    for pair in pairs:
        expected.update(brute_force(pair, settings))
    assert extracted(tmp_path, settings, pairs) == pytest.approx(expected, rel=1e-4)


def test_without_unaligned_words_the_rules_are_those_of_hiero_that_are_gnf(tmp_path):
    limits = {"max_span": 8, "min_hole_source": 1, "max_symbols_source": 7, "max_nonterminals": 4}
    hiero = extracted(tmp_path, HieroSettings(**limits), [FIGURE_4], extract_hiero)

    def is_gnf(inverse):
        *target, _ = inverse.partition(" ||| ")[0].split()
        return target[0] != X and all(b == X for a, b in pairwise(target) if a == X)

    gnf = extracted(tmp_path, GnfSettings(**limits), [FIGURE_4])
    assert set(gnf) == {rule for rule in hiero if is_gnf(rule[1])}


# The rules of target spans [3, 7] and [2, 8], with the links of their non-terminals.
@pytest.mark.parametrize(
    ("phrase", "rules"),
    [
        (
            ("ihre arbeit noch nicht gemacht", "not yet done their work"),
            [
                ("ihre X noch nicht gemacht", "not yet done their X", "1-4"),
                ("X noch nicht gemacht", "not yet done X", "0-3"),
                ("X noch nicht X", "not yet X X", "3-2 0-3"),
            ],
        ),
        (
            ("ihre arbeit noch nicht gemacht haben .", "have not yet done their work ."),
            [
                ("ihre arbeit noch nicht gemacht haben X", "have not yet done their work X", "6-6"),
                ("ihre X noch nicht gemacht haben X", "have not yet done their X X", "1-5 6-6"),
                ("X noch nicht gemacht haben X", "have not yet done X X", "0-4 5-5"),
                ("X noch nicht X haben X", "have not yet X X X", "3-3 0-4 5-5"),
                ("X haben X", "have X X", "0-1 2-2"),
            ],
        ),
    ],
)
def test_figure_4(phrase, rules, tmp_path):
    """The phrase's unit count is shared by just these rules, so it has no others."""
    found = {}
    for (line, _), count in extracted(tmp_path, GnfSettings(), [FIGURE_4]).items():
        source, target, links = line.replace(X, "X").replace(" [X]", "").split(" ||| ")
        found[source, target] = links, count
    for source, target, slot_links in [(*phrase, ""), *rules]:
        links, count = found[source, target]
        assert links.endswith(slot_links)
        assert count == pytest.approx(1 / (len(rules) + 1), rel=1e-4)
    assert ("X X nicht X", "not X X X") not in found


def test_a_rule_may_come_from_a_whole_long_sentence(tmp_path):
    middle = [f"w{i}" for i in range(200)]
    links = [(0, 0), (201, 1), *((i + 1, i + 2) for i in range(200))]
    pair = Pair(["hat", *middle, "gesehen"], ["has", "seen", *middle], links)
    rule = f"hat {X} gesehen [X] ||| has seen {X} [X] ||| 0-0 2-1 1-2"
    assert rule in dict(list(extracted(tmp_path, GnfSettings(), [pair])))
    assert rule not in dict(list(extracted(tmp_path, GnfSettings(max_span=201), [pair])))


def test_a_pair_with_too_many_rules_costs_only_itself(tmp_path, caplog):
    """Each unaligned source word is a place where a non-terminal can be split in two."""
    vast = Pair(["a", "b"] * 300, ["A"] * 300, [(2 * i, i) for i in range(300)])
    settings = GnfSettings(min_words=99)
    found = extracted(tmp_path, settings, [vast, FIGURE_4])
    assert "alignment:1" in caplog.text
    assert "set a lower --MaxSpan or --MaxNonTerm" in caplog.text
    assert found == extracted(tmp_path, settings, [FIGURE_4])


@pytest.mark.parametrize("option", ["--TargetSyntax", "--PCFG", "--BoundaryRules"])
def test_labels_are_refused(option, tool):
    assert option in tool("extract-gnf", "e", "f", "a", "out", option, fails=True).stderr
