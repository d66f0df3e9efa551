import random

import pytest

from mosescompat.training.extraction.phrases import extract_phrases
from mosescompat.training.extraction.settings import PhraseSettings
from tests.training.extraction.pairs import Pair, both_directions, phrase_pairs, random_pair, run


def lines_of(pair, source, target):
    links = [(s - source.start, t - target.start) for s, t in pair.links if s in source]
    return both_directions(
        [pair.source[i] for i in source], [pair.target[i] for i in target], links
    )


def msd(pair, source, target, neighbours):
    """Both orientations. A link decides, or else a phrase that ends in the next target word."""
    links = {*pair.links, (-1, -1), (len(pair.source), len(pair.target))}
    left, right = source.start - 1, source.stop
    for row, monotone, swap in ((target.start - 1, left, right), (target.stop, right, left)):
        linked = {s for s in (left, right) if (s, row) in links}
        found = linked if len(linked) == 1 else set()
        for other_source, other_target in neighbours:
            if other_target[-1] == row:
                found |= {left} & {other_source[-1]} | {right} & {other_source[0]}
        yield "mono" if monotone in found else "swap" if swap in found else "other"


@pytest.mark.parametrize("longest", [1, 2, 3, 7])
def test_phrases_and_orientations_match_brute_force(tmp_path, longest):
    rng = random.Random(longest)
    pairs = [random_pair(rng, longest=7) for _ in range(150)]
    expected = []
    for pair in pairs:
        phrases, all_phrases = phrase_pairs(pair, longest), phrase_pairs(pair, 99)
        for source, target in phrases:
            direct, inverse = lines_of(pair, source, target)
            models = (" ".join(msd(pair, source, target, by)) for by in ([], phrases, all_phrases))
            oriented = direct.rpartition("|||")[0] + "||| " + " | ".join(models)
            expected.append((direct, inverse, oriented))

    settings = PhraseSettings(longest, "msd", "msd", "msd")
    assert sorted(zip(*run(extract_phrases, tmp_path, settings, pairs), strict=True)) == sorted(
        expected
    )


def test_a_placeholder_must_be_linked_to_one_placeholder(tmp_path):
    pairs = [
        Pair(["@n@", "a"], ["@n@", "A"], [(0, 0), (1, 1)]),
        Pair(["@n@", "b"], ["N", "B"], [(0, 0), (1, 1)]),
        Pair(["c"], ["C", "@n@"], [(0, 0)]),
        Pair(["@n@"], ["@n@", "@n@"], [(0, 0), (0, 1)]),
    ]
    direct, _, _ = run(extract_phrases, tmp_path, PhraseSettings(placeholders=("@n@",)), pairs)
    assert [line.split(" ||| ")[1] for line in direct] == ["@n@", "@n@ A", "A", "B", "C"]


def test_single_word_heuristic_adds_inconsistent_links(tmp_path):
    pair = Pair(["a", "b"], ["A"], [(0, 0), (1, 0)])
    direct, _, _ = run(
        extract_phrases, tmp_path, PhraseSettings(single_word_heuristic=True), [pair]
    )
    assert direct == ["a b ||| A ||| 0-0 1-0", "a ||| A ||| 0-0", "b ||| A ||| 0-0"]
