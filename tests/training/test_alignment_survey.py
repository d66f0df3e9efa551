import random
from functools import cache
from itertools import product

import pytest

from mosescompat.training.alignment_survey import format_findings, survey_alignments
from mosescompat.training.fan_out import FAN_OUTS, MOST_BLOCKS, sufficient_fan_outs
from tests.training.extraction.gapped import (
    FIGURE_1,
    NE_PLUS,
    blocks,
    configurations,
    pair_of,
    tangled_pair,
    units_of,
    write_corpus,
)
from tests.training.extraction.pairs import random_pair


def is_derivable(pair, most):
    """Tries every way to share a set of units among a rule's own words and two children."""
    units = units_of(pair)
    linked = [sorted({link[end] for link in pair.links}) for end in (0, 1)]

    def fan_out(chosen):
        words = [set().union(*(units[i][end] for i in chosen)) for end in (0, 1)]
        return [len(blocks([n for n, i in enumerate(linked[e]) if i in words[e]])) for e in (0, 1)]

    @cache
    def derives(chosen):
        if any(found > allowed for found, allowed in zip(fan_out(chosen), most, strict=True)):
            return False
        if len(chosen) < 2:
            return True
        for parts in product(range(3), repeat=len(chosen)):
            own, *children = (
                tuple(unit for unit, part in zip(chosen, parts, strict=True) if part == k)
                for k in range(3)
            )
            is_rule = len(own) < 2 and fan_out(own) != [1, 1] and chosen not in children
            if is_rule and all(map(derives, children)):
                return True
        return False

    return derives(tuple(range(len(units))))


def test_configurations_and_fan_outs_match_brute_force(tmp_path):
    rng = random.Random(1)
    pairs = [make(rng, 7) for make in (random_pair, tangled_pair) for _ in range(150)]
    findings = list(survey_alignments(write_corpus(tmp_path, pairs)))
    for pair, finding, line in zip(pairs, findings, format_findings(findings), strict=True):
        assert set(line.split("\t")[2].split()) == {name for name, _ in configurations(pair)}
        assert finding.fan_outs == {most for most in FAN_OUTS if is_derivable(pair, most)}, pair
        assert not (finding.configurations and (1, 1) in finding.fan_outs)
    assert {each.least_fan_out for each in findings} >= {"1,1", "1,2 or 2,1", "1,2", "2,1", "2,2"}


@pytest.mark.parametrize(
    ("pair", "line"),
    [
        (FIGURE_1["inside-out"], "1\t1,2 or 2,1\tinside-out"),
        (FIGURE_1["cross-serial"], "1\t1,2\tcross-serial"),
        (FIGURE_1["bonbon"], "1\t1,2 or 2,1\tbonbon"),
        (NE_PLUS, "1\t1,2\tcross-serial"),
        (pair_of("ne mange pas", "not eat", "0-0 1-1 2-0"), "1\t1,1\t"),
        (pair_of("a b", "A B", ""), "1\t1,1\t"),
    ],
)
def test_the_figures(tmp_path, pair, line):
    assert list(format_findings(survey_alignments(write_corpus(tmp_path, [pair])))) == [line]


def test_long_sentences_are_decided_unless_they_are_one_tangle():
    words = list(range(4 * MOST_BLOCKS))
    assert sufficient_fan_outs(words, words[::-1]) == FAN_OUTS
    assert sufficient_fan_outs(words, words[1::2] + words[::2]) is None


def test_the_command_counts_pairs(tmp_path, tool):
    write_corpus(tmp_path, [*FIGURE_1.values(), pair_of("a", "A", "0-0")])
    done = tool("mosescompat", "alignments", "--source=f", "--target=e", "--alignment=a")
    rows = {line[:13].strip(): line[13:].split() for line in done.stdout.splitlines()}
    assert rows["cross-serial"] == ["1", "25.0%", "0", "0", "1", "0", "0", "0", "0"]
    assert rows["any of these"] == ["3", "75.0%", "0", "2", "1", "0", "0", "0", "0"]
    assert rows["all"] == ["4", "100.0%", "1", "2", "1", "0", "0", "0", "0"]
