"""Up to a limit everything works. Past it, a sentence costs only itself: see docs/limits.md."""

import re

import pytest

from mosescompat.formats.line_cleaning import LONGEST_LINE
from tests.robustness.uses import SAMPLES, TEXT_USES, samples_in

NARROW = "-stack 3 -cube-pruning-pop-limit 3"


def words(count):
    return " ".join((["sie", "hat", "das", "haus", "gesehen", "klein"] * count)[:count])


def deep(tree, depth):
    return '<tree label="S"> ' * depth + tree + " </tree>" * depth


def translate(attempt, use, line, options=""):
    """The translation of `line`, and the warnings. The next sentence must come to no harm."""
    command, _, source = TEXT_USES[use].partition(" < ")
    changed = {source: f"{line}\nhaus\n".encode()}
    outcome = attempt(f"{command} {NARROW} {options} < {source}", changed)
    assert outcome.status == 0, outcome.error
    translation, following = outcome.printed.decode().splitlines()
    assert following and outcome.words["out"][-1][0] == b"1"
    return translation, " ".join(outcome.warnings)


@pytest.mark.parametrize(
    ("use", "options"),
    [
        ("phrases", ""),
        ("phrases", "-search-algorithm 1"),
        ("gapped phrases", ""),
        ("chart", ""),
        ("gnf", ""),
        ("mbot", ""),
    ],
)
def test_a_thousand_words_translate(attempt, use, options):
    translation, warnings = translate(attempt, use, words(1000), options)
    assert len(translation.split()) > 800 and not warnings


def test_a_thousand_words_in_a_tree_translate(attempt):
    tree = deep(SAMPLES["mbot.trees"].read_text().strip() * 500, 1000)
    assert translate(attempt, "mbot", tree) == (" ".join(["looks house at"] * 500), "")


@pytest.mark.parametrize(
    ("use", "options", "limit"),
    [
        ("chart", "-max-chart-span 0 0", 250),
        ("lcfrs", "", 100),
        ("lcfrs", "-max-chart-span 9", 200),
    ],
)
def test_the_costly_searches_take_shorter_sentences(attempt, use, options, limit):
    assert translate(attempt, use, words(limit), options)[0]
    translation, warnings = translate(attempt, use, words(limit + 1), options)
    assert not translation and f"sentence 0 has more than {limit} words" in warnings


OVERSIZED = {
    "words": ("phrases", lambda: words(4001)),
    "words in the chart": ("chart", lambda: words(4001)),
    "line": ("phrases", lambda: "x" * (LONGEST_LINE + (1 << 20))),
    "tree": ("mbot", lambda: deep("haus", 20_001)),
}


@pytest.mark.parametrize(("use", "line"), OVERSIZED.values(), ids=OVERSIZED)
def test_an_oversized_sentence_keeps_its_line(attempt, use, line):
    translation, warnings = translate(attempt, use, line())
    assert not translation and "sentence 0 has more than 4000 words" in warnings


def test_a_long_word_in_a_tag_is_passed_over(attempt):
    assert translate(attempt, "markup", f"<n {'x' * 500_000}> haus </n>")[0]


@pytest.mark.parametrize("depth", [3000, 25_000])
@pytest.mark.parametrize(
    "use",
    [use for use, command in TEXT_USES.items() if "corpus.tree.de" in command or "relax" in use],
)
def test_a_deep_tree_is_used_or_skipped(attempt, use, depth):
    name = next(name for name in samples_in(TEXT_USES[use]) if "tree" in name)
    first, rest = SAMPLES[name].read_text().split("\n", 1)
    outcome = attempt(TEXT_USES[use], {name: f"{deep(first, depth)}\n{rest}".encode()})
    assert outcome.status == 0, outcome.error
    assert all(re.search(r":\d: ", warning) for warning in outcome.warnings)


def test_relaxing_passes_over_a_sentence_that_no_extractor_takes(attempt):
    tree = deep('<tree label="A"> a </tree> ' * 2001, 1)
    outcome = attempt(TEXT_USES["relax-parse"], {"trees.xml": tree.encode()})
    assert outcome.printed.count(b"<tree") == 2002
    assert outcome.warnings == ["standard input:1: over 2000 words; copying the tree"]
