import random
import re
from dataclasses import dataclass, field, replace
from itertools import pairwise, product

import pytest

from mosescompat.training.extraction.ghkm import extract_ghkm
from mosescompat.training.extraction.settings import GhkmSettings
from tests.training.extraction.pairs import Pair, both_directions, random_pair, run, spell_side


@dataclass(eq=False)
class Node:
    label: str
    words: range
    children: list
    unaligned: set = field(default_factory=set)  # the source words that hang from this node

    def walk(self):
        for child in self.children:
            yield from child.walk()
        yield self

    def markup(self, words):
        inside = [child.markup(words) for child in self.children] or [words[self.words.start]]
        return f'<tree label="{self.label}"> {" ".join(inside)} </tree>'


def random_tree(rng, words):
    if len(words) == 1 and rng.random() < 0.8:
        return Node(rng.choice("DNV"), words, [])
    cuts = [i for i in words[1:] if rng.random() < 0.5]
    parts = pairwise([words.start, *cuts, words.stop])
    return Node(rng.choice("PQS"), words, [random_tree(rng, range(*part)) for part in parts])


class BruteForce:
    """Every fragment between frontier nodes, which are found from sets, as the papers define."""

    def __init__(self, pair, root, limits):
        self.pair, self.root, self.limits = pair, root, limits
        aligned = {s for s, _ in pair.links}
        for word in set(range(len(pair.source))) - aligned:
            left = max((s for s in aligned if s < word), default=None)
            right = min((s for s in aligned if s > word), default=None)
            owner = root
            if left is not None and right is not None:
                below = {t for s, t in pair.links if s in (left, right)}
                owner = next(node for node in root.walk() if below <= set(node.words))
            owner.unaligned.add(word)
        self.frontier = {root} | {
            child
            for node in root.walk()
            for child in node.children
            if self.is_frontier(child, node)
        }

    def span(self, node):
        linked = {s for s, t in self.pair.links if t in node.words}
        return linked.union(*(below.unaligned for below in node.walk()))

    def closure(self, node):
        return range(min(self.span(node)), max(self.span(node)) + 1)

    def is_frontier(self, node, parent):
        return (
            self.span(node)
            and not any(s in self.closure(node) for s, t in self.pair.links if t not in node.words)
            and (self.limits.allow_unary or self.span(node) != self.span(parent))
        )

    def fragments(self, node):
        """Each is the list of its leaves."""
        choices = [
            self.fragments(child) + ([[child]] if child in self.frontier else [])
            for child in node.children
        ]
        return [[leaf for part in parts for leaf in part] for parts in product(*choices)]

    def measure(self, node, leaves):
        """Nodes, size, depth, and how many frontier nodes are expanded."""
        if node in leaves:
            return 1, 0, 0, 0
        below = [self.measure(child, leaves) for child in node.children] or [(0, 0, 0, 0)]
        nodes, sizes, depths, rules = zip(*below, strict=True)
        phrase = bool(node.children or node.unaligned)
        return (
            1 + sum(nodes),
            phrase + sum(sizes),
            phrase + max(depths),
            (node in self.frontier) + sum(rules),
        )

    def brackets(self, node, leaves):
        if node in leaves:
            return f"[{node.label}]"
        inside = [self.brackets(child, leaves) for child in node.children]
        return f"[{node.label} {' '.join(inside) or self.pair.target[node.words.start]}]"

    def lines(self):
        limits = self.limits
        for node in self.frontier:
            for leaves in self.fragments(node):
                nodes, size, depth, rules = self.measure(node, leaves)
                small = (
                    nodes <= limits.max_nodes
                    and size <= limits.max_size
                    and depth <= limits.max_depth
                )
                if rules == 1 or (small and not limits.minimal):
                    yield from self.spell(node, leaves)

    def spell(self, node, leaves):
        source_holes = {self.closure(leaf): f"[X][{leaf.label}]" for leaf in leaves}
        target_holes = {leaf.words: f"[X][{leaf.label}]" for leaf in leaves}
        source, source_at = spell_side(self.pair.source, self.closure(node), source_holes)
        target, target_at = spell_side(self.pair.target, node.words, target_holes)
        is_open = [True, *(symbol.startswith("[") for symbol in source), True]
        if sum(a and b for a, b in pairwise(is_open)) <= self.limits.max_scope:
            links = {(target_at[t], source_at[s]) for s, t in self.pair.links if t in node.words}
            direct, inverse = both_directions(
                [*source, "[X]"],
                [*target, f"[{node.label}]"],
                [link[::-1] for link in sorted(links)],
            )
            tree = "{{Tree " + self.brackets(node, leaves) + "}}"
            yield f"{direct} ||| 1 ||| {tree}", f"{inverse} ||| 1"


def random_corpus(rng):
    pairs = [random_pair(rng, longest=7) for _ in range(25)]
    trees = [random_tree(rng, range(len(pair.target))) for pair in pairs]
    return pairs, trees, [tree.markup(pair.target) for tree, pair in zip(trees, pairs, strict=True)]


@pytest.mark.parametrize("seed", range(40))
def test_rules_match_brute_force(tmp_path, seed):
    rng = random.Random(seed)
    settings = GhkmSettings(
        max_nodes=rng.randint(2, 15),
        max_size=rng.randint(0, 5),
        max_depth=rng.randint(0, 4),
        max_scope=rng.randint(0, 4),
        minimal=rng.random() < 0.15,
        allow_unary=rng.random() < 0.5,
        tree_fragments=True,
    )
    pairs, trees, markup = random_corpus(rng)
    direct, inverse, _ = run(extract_ghkm, tmp_path, settings, pairs, targets=markup)
    expected = [
        lines
        for pair, tree in zip(pairs, trees, strict=True)
        for lines in BruteForce(pair, tree, settings).lines()
    ]
    assert expected
    assert sorted(zip(direct, inverse, strict=True)) == sorted(expected)


def test_tree_to_string_mirrors_string_to_tree(tmp_path):
    pairs, _, markup = random_corpus(random.Random(0))
    settings = GhkmSettings(sentence_ids=True, sentence_offset=100)
    direct, inverse, _ = run(extract_ghkm, tmp_path, settings, pairs, targets=markup)
    swapped = [
        Pair(target, source, [link[::-1] for link in links]) for source, target, links in pairs
    ]
    settings = replace(settings, tree_to_string=True)
    mirrored, _, _ = run(extract_ghkm, tmp_path, settings, swapped, sources=markup)

    assert [line.split(" ||| ")[:3] for line in mirrored] == [
        line.split(" ||| ")[:3] for line in inverse
    ]
    ids = [line.split(" ||| ")[3] for line in mirrored]
    assert ids == [line.split(" ||| ")[3] for line in direct]
    assert (ids[0], ids[-1]) == ("101", "125")


@pytest.mark.parametrize("allow_unary", [False, True])
def test_flat_rules_limit_the_side_that_is_parsed(tmp_path, allow_unary):
    pairs, _, markup = random_corpus(random.Random(1))
    swapped = [
        Pair(target, source, [link[::-1] for link in links]) for source, target, links in pairs
    ]
    settings = GhkmSettings(
        tree_to_string=True, allow_unary=True, max_nodes=99, max_size=99, max_depth=99, max_scope=99
    )
    plain, _, _ = run(extract_ghkm, tmp_path, settings, swapped, sources=markup)
    settings = replace(settings, flat=True, allow_unary=allow_unary, max_scope=2)
    flat, _, _ = run(extract_ghkm, tmp_path, settings, swapped, sources=markup)

    def relabelled(line):
        label = line.partition(" ||| ")[0].split()[-1]
        return re.sub(r"\[X\]\[(\w)\]", r"[\1][\1]", line).replace(" [X] |||", f" {label} |||")

    def symbols(line):
        return line.partition(" ||| ")[0].split()[:-1]

    def scope(line):
        is_open = [True, *("[" in symbol for symbol in symbols(line)), True]
        return sum(a and b for a, b in pairwise(is_open))

    expected = [relabelled(line) for line in plain if scope(line) <= 2]
    if allow_unary:
        assert flat == expected
    else:
        assert set(flat) < set(expected)
        assert not any(len(symbols(line)) == 1 and scope(line) == 2 for line in flat)
        assert any(re.search(r"\|\|\| \[\w\]\[\w\] \[\w\] \|\|\|", line) for line in flat)


def test_stripped_rules_are_the_same_rules_with_one_label(tmp_path):
    pairs, _, markup = random_corpus(random.Random(2))
    labelled, _, _ = run(extract_ghkm, tmp_path, GhkmSettings(), pairs, targets=markup)
    stripped, _, _ = run(
        extract_ghkm, tmp_path, GhkmSettings(strip_labels=True), pairs, targets=markup
    )
    assert stripped == [re.sub(r"\[\w\]", "[X]", line) for line in labelled] != labelled
