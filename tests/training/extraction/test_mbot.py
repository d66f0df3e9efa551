import random
from collections import Counter
from dataclasses import asdict, replace
from itertools import product

import pytest

from mosescompat.training.extraction.hiero import extract_hiero
from mosescompat.training.extraction.mbot import extract_mbot
from mosescompat.training.extraction.settings import HieroSettings, MbotSettings
from tests import figures
from tests.training.extraction.pairs import random_pair, run
from tests.training.extraction.test_ghkm import random_tree


class BruteForce:
    """Every fragment between the source nodes that have target subtrees, found from sets."""

    def __init__(self, pair, source, target, limits):
        self.pair, self.limits = pair, limits
        self.subtrees = {}
        for node in source.walk():
            subtrees = self.largest(target, node)
            covered = {t for subtree in subtrees for t in subtree.words}
            whole = all(t in covered for s, t in pair.links if s in node.words)
            if whole and 0 < len(subtrees) <= (limits.max_blocks or len(subtrees)):
                self.subtrees[node] = subtrees

    def largest(self, target, node):
        linked = {s for s, t in self.pair.links if t in target.words}
        if linked and linked <= set(node.words):
            return [target]
        return [subtree for child in target.children for subtree in self.largest(child, node)]

    def fragments(self, node):
        """Each is its leaves, and how many minimal rules it is made of."""
        choices = [
            self.fragments(child) + ([([child], 0)] if child in self.subtrees else [])
            for child in node.children
        ]
        return [
            (
                [leaf for leaves, _ in parts for leaf in leaves],
                (node in self.subtrees) + sum(count for _, count in parts),
            )
            for parts in product(*choices)
        ]

    def rules(self):
        """A chain of nodes may give one rule twice on the same words, which is one occurrence."""
        found = {
            (node.words, self.spell(node, leaves))
            for node in self.subtrees
            for leaves, parts in self.fragments(node)
            if parts <= self.limits.max_parts
        }
        return [rule for _, rule in found]

    def spell(self, node, leaves):
        source_slots, target_slots = {}, {}
        for leaf in leaves:
            source_slots[leaf.words] = f"[{leaf.label}][{self.subtrees[leaf][0].label}]"
            target_slots |= {t.words: f"[{leaf.label}][{t.label}]" for t in self.subtrees[leaf]}
        source, source_at = spell_blocks(self.pair.source, [node], source_slots)
        target, target_at = spell_blocks(self.pair.target, self.subtrees[node], target_slots)
        links = {(source_at[s], target_at[t]) for s, t in self.pair.links if s in node.words}
        return source, target, frozenset(links)


def spell_blocks(words, blocks, slots):
    texts, positions, position = [], {}, -1
    for block in blocks:
        symbols = []
        for i in block.words:
            slot = next((slot for slot in slots if i in slot), None)
            if slot is None or i == slot.start:
                symbols.append(words[i] if slot is None else slots[slot])
                position += 1
            positions[i] = position
        texts.append(" ".join([*symbols, f"[{block.label}]"]))
    return " || ".join(texts), positions


def counts(lines, inverse=False):
    step = -1 if inverse else 1
    found = Counter()
    for line in lines:
        *sides, links, count = line.split(" ||| ")[:4]
        points = frozenset(tuple(map(int, link.split("-")))[::step] for link in links.split())
        found[(*sides[::step], points)] += float(count)
    return found


def random_corpus(rng, size=25, **options):
    """The pairs, the two trees of each, and their markup as `run` takes it."""
    pairs = [random_pair(rng, **options) for _ in range(size)]
    trees = [[random_tree(rng, range(len(side))) for side in pair[:2]] for pair in pairs]
    markup = [
        [both[side].markup(pair[side]) for pair, both in zip(pairs, trees, strict=True)]
        for side in (0, 1)
    ]
    return pairs, trees, markup


@pytest.mark.parametrize("seed", range(30))
def test_rules_match_brute_force(tmp_path, seed):
    rng = random.Random(seed)
    settings = MbotSettings(
        max_parts=rng.choice([1, 1, 2, 3, 9]), max_blocks=rng.choice([0, 0, 1, 2]), scfg_rules=False
    )
    pairs, trees, markup = random_corpus(rng, longest=7)
    direct, inverse, _ = run(extract_mbot, tmp_path, settings, pairs, *markup)
    expected = Counter(
        rule
        for pair, both in zip(pairs, trees, strict=True)
        for rule in BruteForce(pair, *both, settings).rules()
    )
    assert any("||" in target for _, target, _ in expected) == (settings.max_blocks != 1)
    assert counts(direct) == counts(inverse, inverse=True) == expected


def test_scfg_rules_join_the_others_and_none_counts_twice(tmp_path):
    scfg = HieroSettings(
        source_syntax=True,
        target_syntax=True,
        min_hole_source=1,
        min_words=0,
        adjacent_source_nonterminals=True,
    )
    settings = MbotSettings(**asdict(scfg), max_parts=2)
    pairs, _, (sources, targets) = random_corpus(random.Random(0), size=40)
    shared = 0
    for pair, source, target in zip(pairs, sources, targets, strict=True):
        both, own, others = (
            counts(run(extract, tmp_path, each, [pair], [source], [target])[0])
            for extract, each in [
                (extract_mbot, settings),
                (extract_mbot, replace(settings, scfg_rules=False)),
                (extract_hiero, scfg),
            ]
        )
        assert both.keys() == own.keys() | others.keys()
        for rule in own.keys() & others.keys():
            if "][" not in rule[0] and len(set(pair.source)) == len(pair.source):
                assert both[rule] == 1  # words that occur once give it from one place
                shared += 1
    assert shared > 5


def extracted(tool, folder, figure, *options):
    corpus = figures.write_figures(folder, figure)
    tool("extract-mbot", corpus.target, corpus.source, corpus.alignment, "out", *options)
    return [line.removesuffix(" ||| ") for line in (folder / "out").read_text().splitlines()]


def test_figure_3_gives_the_rules_of_figure_4(tool, tmp_path):
    minimal = extracted(tool, tmp_path, figures.BRAUNE_3, "--NoSCFG")
    assert minimal == [
        "Official [JJ] ||| Offizielle [ADJA] ||| 0-0 ||| 1",
        "forecasts [NNS] ||| Prognosen [NN] ||| 0-0 ||| 1",
        "[JJ][ADJA] [NNS][NN] [NP] ||| [JJ][ADJA] [NNS][NN] [NP] ||| 0-0 1-1 ||| 1",
        "predicted [VBD] ||| sind [VAFIN] || ausgegangen [VVPP] ||| 0-0 0-1 ||| 1",
        "just [RB] ||| nur [ADV] ||| 0-0 ||| 1",
        "3 [CD] ||| 3 [CARD] ||| 0-0 ||| 1",
        "[RB][ADV] [CD][CARD] [QP] ||| [RB][ADV] [CD][CARD] [AP] ||| 0-0 1-1 ||| 1",
        "% [NN] ||| % [NN] ||| 0-0 ||| 1",
        "[QP][AP] [NN][NN] [NP] ||| von [QP][AP] [NN][NN] [PP] ||| 0-1 1-2 ||| 1",
        # The figure shows these two as one.
        "[VBD][VAFIN] [NP][PP] [VP] ||| [VBD][VAFIN] [VAFIN] || [NP][PP] [VBD][VVPP] [VP] "
        "||| 0-0 1-1 0-2 ||| 1",
        "[NP][NP] [VP][VAFIN] [S] ||| [NP][NP] [VP][VAFIN] [VP][VP] [S] ||| 0-0 1-1 1-2 ||| 1",
    ]
    everything = extracted(tool, tmp_path, figures.BRAUNE_3, "--Compose", 2, "--MinHoleSource", 1)
    assert set(everything) > set(minimal)
    assert (
        "[NP][NP] [VBD][VAFIN] [NP][PP] [S] ||| [NP][NP] [VBD][VAFIN] [NP][PP] [VBD][VVPP] [S] "
        "||| 0-0 1-1 2-2 1-3 ||| 1"
    ) in everything


@pytest.mark.parametrize(
    ("figure", "rules"),
    [
        pytest.param(
            figures.BRAUNE_8,
            [
                "[VB] [NP] [PP] [VP] ||| [NP] [NP] || [PP] [PP] || [VVINF] [VVINF] ||| 1-0 2-1 0-2",
                "[TO] [VP] [S] ||| [NP] [PP] [PTKZU] [VVINF] [VP] ||| 1-0 1-1 0-2 1-3",
            ],
            id="figure 10",
        ),
        pytest.param(
            figures.BRAUNE_9,
            [
                "[ADV] commented on [NP] [VP] ||| [NP] [NP] || [ADV] [ADV] || kommentiert [VVPP] "
                "||| 1-2 2-2 3-0 0-1",
                "[VBZ] [VP] [VP] ||| [NP] [NP] || [VAFIN] [VAFIN] || [ADV] [ADV] || [VVPP] [VVPP] "
                "||| 1-0 0-1 1-2 1-3",
                "[NP] [VP] [TOP] ||| [NP] [VAFIN] [NP] [ADV] [VVPP] [TOP] ||| 1-0 1-1 0-2 1-3 1-4",
            ],
            id="figure 11",
        ),
        pytest.param(
            figures.BRAUNE_12, ["that [IN] ||| , [$,] || dass [KOUS] ||| 0-0 0-1"], id="figure 14"
        ),
        pytest.param(
            figures.BRAUNE_13,
            ["focuses [VBZ] ||| konzentriert [VVFIN] || sich [PRF] ||| 0-0 0-1"],
            id="figure 14, right",
        ),
    ],
)
def test_the_rules_of_the_later_figures(tool, tmp_path, figure, rules):
    lines = extracted(tool, tmp_path, figure, "--UnpairedExtractFormat")
    assert {f"{rule} ||| 1" for rule in rules} <= set(lines)


def test_the_glue_grammar_joins_each_sequence_of_labels(tool, tmp_path):
    extracted(tool, tmp_path, figures.BRAUNE_3, "--GlueGrammar", "glue")
    corpus = ["target", "source", "links", "scfg", "--SourceSyntax", "--TargetSyntax"]
    tool("extract-rules", *corpus, "--GlueGrammar", "usual")
    assert (tmp_path / "glue").read_text() == (tmp_path / "usual").read_text() + (
        "[X][Q] [X][VAFIN] [X] ||| [X][Q] [X][VAFIN] [X][VP] [Q] ||| 2.718 ||| 0-0 1-1 1-2\n"
        "[X][Q] [X][VAFIN] [X] ||| [X][Q] [X][VAFIN] [X][VVPP] [Q] ||| 2.718 ||| 0-0 1-1 1-2\n"
    )


@pytest.mark.parametrize("field", figures.Figure._fields)
def test_a_pair_without_a_tree_or_a_link_is_skipped(tool, tmp_path, field):
    bad = figures.BRAUNE_13._replace(**{field: "" if field == "links" else "a b c d e"})
    figures.write_figures(tmp_path, bad, figures.BRAUNE_3)
    done = tool("extract-mbot", "target", "source", "links", "out")
    assert f"{field}:1: " in done.stderr
    assert (tmp_path / "out").read_text().startswith("Official")
