import random
from collections import Counter
from itertools import combinations, pairwise, product

import pytest

from mosescompat.training.extraction.hiero import extract_hiero
from mosescompat.training.extraction.settings import HieroSettings
from tests.training.extraction.pairs import (
    Pair,
    both_directions,
    phrase_pairs,
    random_pair,
    run,
    spans,
    spell_side,
)


def brute_force(pair, source_labels, target_labels, limits):
    """Each rule's two lines and its count: every set of smaller phrase pairs is tried as holes."""
    phrases = [
        (source, target)
        for source, target in phrase_pairs(pair, limits.max_span)
        if source_labels[source] and target_labels[target]
    ]
    counts = Counter()
    for whole in phrases:
        inside = [each for each in phrases if can_be_hole(each, whole, limits)]
        inside.sort(key=lambda hole: hole[1].start)
        rules = []
        for number in range(limits.max_nonterminals + 1):
            for holes in combinations(inside, number):
                if is_allowed(pair, whole, holes, limits):
                    lowest_only = None if holes else 1
                    choices = [
                        product(source_labels[s][:lowest_only], target_labels[t][:lowest_only])
                        for s, t in (whole, *holes)
                    ]
                    rules += [spell(pair, whole, holes, labels) for labels in product(*choices)]
        for rule in rules:
            counts[rule] += 1 / len(rules) if limits.fractional_counts else 1
    return counts


def can_be_hole(hole, whole, limits):
    return (
        set(hole[0]) <= set(whole[0])
        and set(hole[1]) < set(whole[1])
        and len(hole[0]) >= limits.min_hole_source
        and len(hole[1]) >= limits.min_hole_target
        and (limits.nonterminal_first or hole[1].start > whole[1].start)
    )


def is_allowed(pair, whole, holes, limits):
    most_symbols = (limits.max_symbols_source, limits.max_symbols_target)
    adjacent = (limits.adjacent_source_nonterminals, limits.adjacent_target_nonterminals)
    words = []
    for side in (0, 1):
        cuts = sorted((hole[side] for hole in holes), key=lambda cut: cut.start)
        if any(b.start < a.stop + (not adjacent[side]) for a, b in pairwise(cuts)):
            return False
        words.append(set(whole[side]).difference(*cuts))
        if len(words[side]) + len(holes) > most_symbols[side]:
            return False
    if not holes:
        return True
    has_aligned_word = any(s in words[0] for s, _ in pair.links)
    return min(map(len, words)) >= limits.min_words and (
        has_aligned_word or not limits.require_aligned_word or not any(words)
    )


def spell(pair, whole, holes, labels):
    nonterminals = [f"[{source}][{target}]" for source, target in labels[1:]]
    (source, source_at), (target, target_at) = (
        spell_side(
            pair[side], whole[side], {h[side]: n for h, n in zip(holes, nonterminals, strict=True)}
        )
        for side in (0, 1)
    )
    links = [(s, t) for s, t in pair.links if s in whole[0] and not any(s in h[0] for h in holes)]
    links += [(s.start, t.start) for s, t in holes]
    return both_directions(
        [*source, f"[{labels[0][0]}]"],
        [*target, f"[{labels[0][1]}]"],
        [(source_at[s], target_at[t]) for s, t in links],
    )


def random_labels(rng, words, syntax):
    """The labels of each span, and the line that says so."""
    if not syntax:
        return dict.fromkeys(spans(words), "X"), " ".join(words)
    labels = {span: rng.sample("NVP", rng.choice([0, 1, 1, 1, 2])) for span in spans(words)}
    tags = [
        f'<tree span="{span[0]}-{span[-1]}" label="{label}"/>'
        for span in labels
        for label in labels[span]
    ]
    return labels, " ".join(words + tags)


def random_settings(rng):
    switches = (
        "source_syntax target_syntax require_aligned_word adjacent_source_nonterminals "
        "adjacent_target_nonterminals nonterminal_first fractional_counts"
    )
    return HieroSettings(
        max_span=rng.randint(3, 7),
        min_hole_source=rng.choice([1, 1, 2]),
        min_hole_target=rng.choice([1, 1, 2]),
        min_words=rng.choice([0, 0, 1, 2]),
        max_symbols_source=rng.randint(2, 6),
        max_symbols_target=rng.randint(2, 7),
        max_nonterminals=rng.randint(1, 3),
        **{name: rng.random() < 0.6 for name in switches.split()},
    )


@pytest.mark.parametrize("seed", range(60))
def test_rules_and_counts_match_brute_force(tmp_path, seed):
    rng = random.Random(seed)
    settings = random_settings(rng) if seed else HieroSettings()
    for _ in range(6):
        pair = random_pair(rng)
        source_labels, source = random_labels(rng, pair.source, settings.source_syntax)
        target_labels, target = random_labels(rng, pair.target, settings.target_syntax)
        direct, inverse, _ = run(extract_hiero, tmp_path, settings, [pair], [source], [target])

        found = {}
        for line, inverse_line in zip(direct, inverse, strict=True):
            rule, count, _ = line.rsplit(" ||| ", 2)
            found[rule, inverse_line.removesuffix(f" ||| {count}")] = float(count)
        assert len(found) == len(direct)
        expected = brute_force(pair, source_labels, target_labels, settings)
        assert found == pytest.approx(dict(expected), rel=1e-4)


def test_scope_counts_edges_that_no_word_pins_down(tmp_path):
    pair = Pair(list("abc"), list("ABC"), [(0, 0), (1, 1), (2, 2)])
    sources = []
    for scope in range(4):
        settings = HieroSettings(
            min_hole_source=1, adjacent_source_nonterminals=True, max_scope=scope
        )
        direct, _, _ = run(extract_hiero, tmp_path, settings, [pair])
        sources.append({line.split(" [X] |||")[0].replace("[X][X]", "_") for line in direct})
    assert "a _ c" in sources[0]
    assert sources[1] - sources[0] == {"_ b", "_ c", "_ b c", "a _", "b _", "a b _"}
    assert sources[2] - sources[1] == {"_ b _", "a _ _"}
    assert sources[3] - sources[2] == {"_ _ c"}  # its scope is 2, but Moses counts 3


def test_every_rule_with_a_sentence_boundary_is_labelled_s(tmp_path):
    pair = Pair(list("abc"), list("ABC"), [(0, 0), (1, 1), (2, 2)])
    settings = HieroSettings(min_hole_source=1, boundary_rules=True)
    direct, _, _ = run(extract_hiero, tmp_path, settings, [pair])
    targets = {line.split(" ||| ")[1] for line in direct}
    assert {"<s> A [S]", "<s> [X][S] [S]", "[X][S] </s> [S]", "A [X][X] [X]"} <= targets
    assert not {"<s> [S]", "</s> [S]"} & targets
    assert all(target.endswith("[S]") for target in targets if "s>" in target)


def test_the_pcfg_score_is_the_fifth_field_where_score_reads_it(tmp_path):
    pair = Pair(list("ab"), list("AB"), [(0, 0), (1, 1)])
    tree = '<tree label="S" pcfg="-3"> <tree label="N" pcfg="-1"> A </tree> B </tree>'
    settings = HieroSettings(min_hole_source=1, target_syntax=True, pcfg=True)
    direct, _, _ = run(extract_hiero, tmp_path, settings, [pair], targets=[tree])
    assert [line.split(" ||| ")[4] for line in direct] == ["0.367879", "0.0497871", "0.135335"]
