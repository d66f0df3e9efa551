"""Random aligned sentence pairs, and what the brute-force extractors share.

A span is a `range` of word positions.
"""

import random
from typing import NamedTuple

from mosescompat.formats.corpus import Corpus
from mosescompat.training.extraction.settings import ExtractFiles


class Pair(NamedTuple):
    source: list[str]
    target: list[str]
    links: list[tuple[int, int]]  # sorted by target word


def random_pair(rng: random.Random, longest=6, words="abc"):
    """Few words, so that rules repeat; links near the diagonal, so that there are many rules."""
    source = rng.choices(words, k=rng.randint(1, longest))
    target = rng.choices(words.upper(), k=rng.randint(1, longest))
    links = set()
    for _ in range(rng.randint(1, longest + 1)):
        s = rng.randrange(len(source))
        diagonal = s * len(target) // len(source)
        links.add((s, diagonal if rng.random() < 0.7 else rng.randrange(len(target))))
    return Pair(source, target, sorted(links, key=lambda link: link[::-1]))


def spans(words):
    return [range(i, j) for j in range(len(words) + 1) for i in range(j)]


def phrase_pairs(pair, longest):
    """The definition: at least one link inside, and none with just one end inside."""
    return [
        (source, target)
        for source in spans(pair.source)
        for target in spans(pair.target)
        if max(len(source), len(target)) <= longest
        and any(s in source for s, _ in pair.links)
        and all((s in source) == (t in target) for s, t in pair.links)
    ]


def spell_side(words, span, holes):
    """`holes` maps spans to non-terminals. Returns the symbols, and where each word ended up."""
    symbols, positions = [], {}
    for i in span:
        hole = next((hole for hole in holes if i in hole), None)
        if hole is None or i == hole.start:
            symbols.append(words[i] if hole is None else holes[hole])
        positions[i] = len(symbols) - 1
    return symbols, positions


def spell_links(links):
    return " ".join(f"{a}-{b}" for a, b in links)


def both_directions(source, target, links):
    """The first three fields of the direct line and of the inverse line."""
    source, target = " ".join(source), " ".join(target)
    return (
        f"{source} ||| {target} ||| {spell_links(links)}",
        f"{target} ||| {source} ||| {spell_links(link[::-1] for link in links)}",
    )


def run(extract, folder, settings, pairs, sources=None, targets=None):
    """The lines of the three extract files. `sources` and `targets` replace the plain sentences."""
    texts = {
        "source": sources or [" ".join(pair.source) for pair in pairs],
        "target": targets or [" ".join(pair.target) for pair in pairs],
        "alignment": [spell_links(pair.links) for pair in pairs],
    }
    for name, lines in texts.items():
        (folder / name).write_text("".join(line + "\n" for line in lines))
    corpus = Corpus(*(folder / name for name in texts))
    extract(corpus, ExtractFiles.at(folder / "out", orientations=True), settings)
    return [(folder / name).read_text().splitlines() for name in ("out", "out.inv", "out.o")]
