"""Brute force for pairs with gaps, and the papers' figures. A side is a tuple of positions."""

import re
from itertools import combinations, groupby, permutations

from mosescompat.formats.corpus import Corpus
from tests.training.extraction.pairs import Pair, both_directions, spell_links


def pair_of(source, target, links):
    points = [tuple(map(int, link.split("-"))) for link in links.split()]
    return Pair(source.split(), target.split(), sorted(points, key=lambda link: link[::-1]))


# Figure 2 of Galley and Manning (2010), and figure 4 of Kaeshammer (2015).
NE_PLUS = pair_of(
    "je ne veux plus jouer", "I do not want to play anymore", "0-0 1-2 2-1 2-3 3-2 3-6 4-4 4-5"
)
# Figure 1 of Kaeshammer (2015).
FIGURE_1 = {
    "inside-out": pair_of("a b c d", "B D A C", "0-2 1-0 2-3 3-1"),
    "cross-serial": pair_of("a b", "A1 B1 A2 B2", "0-0 0-2 1-1 1-3"),
    "bonbon": pair_of("a1 b a2", "B1 A B2", "0-1 2-1 1-0 1-2"),
}


def write_corpus(folder, pairs):
    columns = zip(*((" ".join(s), " ".join(t), spell_links(a)) for s, t, a in pairs), strict=True)
    for name, lines in zip("fea", columns, strict=True):
        (folder / name).write_text("".join(line + "\n" for line in lines))
    return Corpus(*(folder / name for name in "fea"))


def blocks(side):
    runs = groupby(enumerate(side), key=lambda each: each[1] - each[0])
    return [[position for _, position in run] for _, run in runs]


def hull(side):
    return range(side[0], side[-1] + 1)


def has_gap(source, target):
    return len(blocks(source)) + len(blocks(target)) > 2


def is_tight(pair, source, target):
    return all(
        {block[0], block[-1]} <= {link[end] for link in pair.links}
        for end, side in enumerate((source, target))
        for block in blocks(side)
    )


def gapped_pairs(pair, most_blocks, longest):
    """The definition: a link in each block, and none with just one end inside the pair."""
    sides = []
    for end, words in enumerate(pair[:2]):
        linked = {link[end] for link in pair.links}
        sides.append(
            [
                (side, {link for link in pair.links if link[end] in side})
                for size in range(1, min(longest, len(words)) + 1)
                for side in combinations(range(len(words)), size)
                if len(blocks(side)) <= most_blocks[end]
                and all(linked.intersection(block) for block in blocks(side))
            ]
        )
    return [(s, t) for s, own in sides[0] for t, other in sides[1] if own == other]


def spell(pair, source, target, holes=(), label=()):
    """The first three fields of both lines, as tokens and links that the rule syntax defines."""
    texts, positions = [], []
    for end, side in enumerate((source, target)):
        slots = {i: block[0] for hole in holes for block in blocks(hole[end]) for i in block}
        shown = [i for i in side if slots.get(i, i) == i]
        positions.append({i: number for number, i in enumerate(shown)})
        texts.append([])
        for block in blocks(side):
            symbols = ["[X][X]" if i in slots else pair[end][i] for i in block if i in shown]
            texts[-1] += [*symbols, *label, "||"]
    words = set(source).difference(*(hole[0] for hole in holes))
    children = [(s[0], t[0]) for hole in holes for s in blocks(hole[0]) for t in blocks(hole[1])]
    links = [link for link in pair.links if link[0] in words]
    links += sorted(children, key=lambda link: link[::-1])
    numbered = [(positions[0][s], positions[1][t]) for s, t in links]
    return both_directions(texts[0][:-1], texts[1][:-1], numbered)


def can_match(line, sentences):
    """Whether a line's source side is in one of `sentences`."""
    symbols = line.partition(" ||| ")[0].split()
    pattern = " ".join(".+" if s in ("||", "[X][X]") else s for s in symbols if s != "[X]")
    return any(re.search(f" {pattern} ", f" {sentence} ") for sentence in sentences)


def units_of(pair):
    """The connected components of the links."""
    units = []
    for s, t in pair.links:
        joined = [unit for unit in units if s in unit[0] or t in unit[1]]
        units = [unit for unit in units if unit not in joined]
        units.append(({s}.union(*(u[0] for u in joined)), {t}.union(*(u[1] for u in joined))))
    return units


def configurations(pair):
    """Each as its name and a source word of each of its units."""
    units = units_of(pair)

    def runs(a, b, end):
        return "".join(
            key for key, _ in groupby("ab"[i in b[end]] for i in sorted(a[end] | b[end]))
        )

    for a, b in permutations(units, 2):
        sources, targets = runs(a, b, 0), runs(a, b, 1)
        if max(len(sources), len(targets)) >= 4:
            yield "cross-serial", {min(a[0]), min(b[0])}
        elif (sources, targets) == ("aba", "bab"):
            yield "bonbon", {min(a[0]), min(b[0])}
    for four in combinations(sorted(pair.links), 4):
        sources = {s for s, _ in four}
        if sum(bool(sources & unit[0]) for unit in units) == 4:
            order = [sorted(t for _, t in four).index(t) for _, t in four]
            if order in ([1, 3, 0, 2], [2, 0, 3, 1]):
                yield "inside-out", sources


def tangled_pair(rng, longest=7):
    """Mostly one link a word, in any order: configurations are common."""
    source = rng.choices("abc", k=rng.randint(2, longest))
    target = rng.choices("ABC", k=rng.randint(2, longest))
    ends = [rng.sample(range(len(side)), len(side)) for side in (source, target)]
    links = set(zip(*ends, strict=False))
    for _ in range(rng.randint(0, 3)):
        links.add((rng.randrange(len(source)), rng.randrange(len(target))))
    return Pair(source, target, sorted(links, key=lambda link: link[::-1]))
