"""Whole tables from random extract files, against a scorer in plain Python."""

import math
import random
from collections import Counter, defaultdict
from typing import NamedTuple

import pytest

from mosescompat.training.scoring.consolidate import ConsolidateSettings
from mosescompat.training.scoring.score import ScoreSettings
from mosescompat.training.tables import TableSettings
from tests.training.both_ways import table_by_counting, table_by_tools

CHILD = "[X][X]"


class Rule(NamedTuple):
    source: tuple  # words and non-terminals, with `||` among them
    target: tuple
    links: tuple

    def inverted(self):
        return Rule(self.target, self.source, tuple(sorted((j, i) for i, j in self.links)))


def symbols(side):
    return [symbol for symbol in side if symbol != "||"]


def spell(side, hierarchical):
    text = " ".join(side)
    return text.replace(" ||", " [X] ||") + " [X]" if hierarchical else text


def random_rule(draw, hierarchical):
    """The one child, if any, may have two blocks on either side."""
    has_child = hierarchical and draw.random() < 0.5
    sides = []
    for words in ("ab", "xy"):
        side = draw.choices(words, k=draw.randint(1, 2)) + [CHILD] * has_child * draw.randint(1, 2)
        draw.shuffle(side)
        if len(side) > 1 and draw.random() < 0.2:
            side.insert(1, "||")
        sides.append(tuple(side))
    links = tuple(
        (i, j)
        for i, f in enumerate(symbols(sides[0]))
        for j, e in enumerate(symbols(sides[1]))
        if f == e == CHILD or (CHILD not in (f, e) and draw.random() < 0.5)
    )
    return Rule(*sides, links)


def reference_half(sightings, lexicon):
    """By pair of sides: count, count of the source side, lexical weight, penalty, links."""
    totals, votes = Counter(), defaultdict(Counter)
    for rule, weight in sightings:
        totals[rule.source] += weight
        votes[rule.source, rule.target][rule.links] += weight
    half = {}
    for (source, target), counts in votes.items():

        def linked(links, target=target):
            return [sorted(i for i, j in links if j == k) for k in range(len(symbols(target)))]

        best = max(counts, key=lambda links, counts=counts: (counts[links], linked(links)))
        weight = 1
        for word, positions in zip(symbols(target), linked(best), strict=True):
            given = [symbols(source)[i] for i in positions] or ["NULL"]
            weight *= sum(lexicon.get((word, other), 1) for other in given) / len(given)
        penalty = 2.718 ** linked(best).count([])
        half[source, target] = (counts.total(), totals[source], weight, penalty, best)
    return half


def smoothed(smoothing, half, other):
    """The probability of each pair of sides in `half`."""
    seen = Counter(math.ceil(entry[0]) for entry in half.values())
    distinct, other_distinct = (Counter(source for source, _ in table) for table in (half, other))
    factors = [0.01]
    for n in range(1, 10):
        factors.append(
            max(factors[-1], min(1, (n + 1) / n * (seen[n + 1] + 0.1) / (seen[n] + 0.1)))
        )
    probabilities = {}
    for (source, target), (joint, total, *_) in half.items():
        if smoothing == "good-turing" and joint <= 8:
            joint *= factors[math.ceil(joint)]
        if smoothing == "kneser-ney":
            n = min(max(int(joint), 1), 3)
            y = seen[1] / (seen[1] + 2 * seen[2])
            discount = min(n - (n + 1) * y * seen[n + 1] / seen[n], n - 0.1)
            discount = joint - 0.01 if discount > joint else discount
            joint += discount * (distinct[source] * other_distinct[target] / len(half) - 1)
        probabilities[source, target] = joint / total
    return probabilities


def write_direction(folder, name, sightings, lexicon, hierarchical):
    with open(folder / f"extract.{name}", "w") as file:
        for (source, target, links), weight in sightings:
            sides = f"{spell(source, hierarchical)} ||| {spell(target, hierarchical)}"
            print(sides, "|||", *(f"{i}-{j}" for i, j in links), "|||", weight, file=file)
    (folder / f"lex.{name}").write_text("".join(f"{a} {b} {p}\n" for (a, b), p in lexicon.items()))


@pytest.mark.parametrize("smoothing", [None, "good-turing", "kneser-ney"])
@pytest.mark.parametrize("hierarchical", [False, True])
@pytest.mark.parametrize("seed", range(3))
def test_tables_match_the_reference(tmp_path, seed, hierarchical, smoothing):
    draw = random.Random(seed)
    direct = [(random_rule(draw, hierarchical), draw.choice([0.25, 1, 1])) for _ in range(400)]
    inverse = [(rule.inverted(), weight) for rule, weight in direct]
    halves = []
    for name, sightings, words, given in ("f2e", direct, "xy", "ab"), ("e2f", inverse, "ab", "xy"):
        lexicon = {(a, b): round(draw.random(), 7) for a in words for b in [*given, "NULL"]}
        lexicon.popitem()
        write_direction(tmp_path, name, sightings, lexicon, hierarchical)
        halves.append(reference_half(sightings, lexicon))
    forward, backward = smoothed(smoothing, *halves), smoothed(smoothing, *halves[::-1])
    settings = TableSettings(
        ScoreSettings(hierarchical=hierarchical, smoothing=smoothing, unaligned_penalty=True),
        ConsolidateSettings(low_count=True),
    )

    extracts, lexicons = (
        [tmp_path / f"{x}.f2e", tmp_path / f"{x}.e2f"] for x in ("extract", "lex")
    )
    memory = 1 << 30 if seed == 0 else 20_000 * seed  # many runs and ranges, some of them in files
    text = table_by_counting(extracts[0], lexicons, tmp_path, settings, memory, threads=1 + seed)

    assert text == table_by_tools(extracts, lexicons, tmp_path, settings)
    lines = text.splitlines()
    assert lines == sorted(lines)
    table = {tuple(fields[:2]): fields[2:5] for fields in (line.split(" ||| ") for line in lines)}
    assert len(table) == len(lines) == len(forward)
    for (source, target), (joint, total, weight, penalty, links) in halves[0].items():
        _, other_total, other_weight, other_penalty, _ = halves[1][target, source]
        expected = [backward[target, source], other_weight, other_penalty]
        expected += [forward[source, target], weight, penalty, math.exp(-1 / joint)]
        line = table[spell(source, hierarchical), spell(target, hierarchical)]
        scores, points, counts = (field.split() for field in " ||| ".join(line).split("|||")[:3])
        assert list(map(float, scores)) == pytest.approx(expected, rel=2e-5)
        assert set(points) == {f"{i}-{j}" for i, j in links}
        assert list(map(float, counts)) == [other_total, total, joint]


def test_rewritten_sides_are_sorted_again(tmp_path):
    rules = [
        ("a [X] [VP]", "x [NN] [VP]"),
        ("a [X] b [NP]", "x [NN] [NP]"),
        ("a [X] [S]", "x [ART] [S]"),
    ]
    (tmp_path / "f").write_text("".join(f"{f} ||| {e} ||| 1-1 ||| 1\n" for f, e in rules))
    (tmp_path / "e").write_text("".join(f"{e} ||| {f} ||| 1-1 ||| 1\n" for f, e in rules))
    score = ScoreSettings(
        hierarchical=True, unpaired=True, condition_on_target_label=True, lexical_weight=False
    )

    table = table_by_tools(
        [tmp_path / "f", tmp_path / "e"], ["", ""], tmp_path, TableSettings(score)
    )

    assert [line.split(" ||| ")[:2] for line in table.splitlines()] == [
        ["a [X][ART] [X]", "x [X][ART] [S]"],
        ["a [X][NN] [X]", "x [X][NN] [VP]"],
        ["a [X][NN] b [X]", "x [X][NN] [NP]"],
    ]


@pytest.mark.parametrize("unpaired", [False, True])
@pytest.mark.parametrize("least", [0, 5])
def test_counting_rounds_and_pairs_up_rules_as_the_tools_do(tmp_path, unpaired, least):
    """Rules with equal sides, told apart by their children, with counts that are not exact."""
    draw = random.Random(0)
    direct, inverse = [], []
    for _ in range(3000):
        labels = [draw.choice(["[A]", "[B]"]) if unpaired else CHILD for _ in range(6)]
        source = " ".join([*labels[:3], draw.choice("abc"), "b [X]"])
        target = " ".join([*labels[3:], draw.choice("xyz"), "y [X]"])
        links = [*enumerate(draw.sample(range(3), 3)), (draw.randint(3, 4), draw.randint(3, 4))]
        count = f"{draw.random() * 10 ** draw.randint(-2, 1):g}"
        direct.append([source, target, " ".join(f"{i}-{j}" for i, j in links), count])
        inverse.append([target, source, " ".join(f"{j}-{i}" for i, j in links), count])
    extracts, lexicons = [tmp_path / "f", tmp_path / "e"], [tmp_path / "lex"] * 2
    for path, lines in zip(extracts, (direct, inverse), strict=True):
        path.write_text("".join(" ||| ".join(line) + "\n" for line in lines))
    lexicons[0].write_text("a x 0.5\nb y 0.25\ny b 0.125\nx c 0.75\n")
    score = ScoreSettings(True, unpaired, smoothing="kneser-ney", min_count_hierarchical=least)

    counted = table_by_counting(extracts[0], lexicons, tmp_path, TableSettings(score), 200_000)

    assert counted == table_by_tools(extracts, lexicons, tmp_path, TableSettings(score)) != ""
