"""The other tools on what the gapped extractors write, sorted as Moses's scripts sort it."""

import random
from collections import Counter

import pytest

from mosescompat.formats.reading import read_lines
from mosescompat.formats.writing import write_lines
from mosescompat.training.lexicon import build_lexicons
from mosescompat.training.scoring.score import ScoreSettings
from mosescompat.training.tables import TableSettings
from tests.training.both_ways import table_by_counting, table_by_tools
from tests.training.extraction.gapped import can_match, tangled_pair, write_corpus

SENTENCES = ["a b c a", "c c b"]


def fields(path):
    return [[field.strip() for field in line.split("|||")] for line in read_lines(path)]


def identity(source, target, links):
    """Links between non-terminals tell rules with the same sides apart."""
    symbols = [symbol for symbol in source.split() if symbol not in ("||", "[X]")]
    slots = {link for link in links.split() if symbols[int(link.split("-")[0])] == "[X][X]"}
    return source, target, frozenset(slots)


@pytest.fixture
def build(tmp_path, tool):
    rng = random.Random(1)
    pairs = [tangled_pair(rng, 5) for _ in range(150)]
    build_lexicons(write_corpus(tmp_path, pairs), tmp_path / "f2e", tmp_path / "e2f")
    (tmp_path / "input").write_text("\n".join(SENTENCES) + "\n")

    def script(extractor, options, scoring=""):
        commands = f"""
            {extractor} e f a x {options}; sort -o x x; sort -o x.inv x.inv
            score x f2e direct {scoring}; score x.inv e2f inverse --Inverse {scoring}
            sort -o inverse inverse; consolidate direct inverse table
            filter-rule-table hierarchical input < table > filtered"""
        tool("bash", "-ec", commands)
        return fields(tmp_path / "x"), fields(tmp_path / "table")

    return script


@pytest.mark.parametrize(
    "call",
    [
        ("extract-discontinuous", "4 --MaxSourceBlocks 3 --MaxTargetBlocks 3"),
        ("extract-slcfrs", "--MinHoleSource 1", "--Hierarchical"),
    ],
)
def test_scores_are_relative_frequencies_and_filtering_keeps_gaps(build, tmp_path, call):
    extracted, table = build(*call)
    rules, sources, targets = Counter(), Counter(), Counter()
    for source, target, links, *rest in extracted:
        for counts, key in [
            (rules, identity(source, target, links)),
            (sources, source),
            (targets, target),
        ]:
            counts[key] += float(rest[0]) if rest else 1
    assert len(table) == len(rules)
    for source, target, scores, links, *_ in table:
        count = rules[identity(source, target, links)]
        expected = [count / targets[target], count / sources[source]]
        assert list(map(float, scores.split()[::2])) == pytest.approx(expected, rel=1e-4)

    kept = fields(tmp_path / "filtered")
    assert kept == [line for line in table if can_match(line[0], SENTENCES)]
    assert any("||" in source and "||" in target for source, target, *_ in kept)


def test_lexical_weights_count_positions_through_the_blocks(tmp_path, tool):
    (tmp_path / "x").write_text("ne || plus ||| not || anymore ||| 0-0 1-0 1-1\n")
    (tmp_path / "f2e").write_text("not ne 0.5\nnot plus 0.25\nanymore plus 0.5\n")
    tool("score", "x", "f2e", "half")
    assert float(fields(tmp_path / "half")[0][3]) == (0.5 + 0.25) / 2 * 0.5


def test_the_reordering_table_has_the_keys_of_the_phrase_table(build, tmp_path, tool):
    _, table = build("extract-discontinuous", "4 orientation --model wbe-msd")
    commands = """
        sort -o x.o x.o; lexical-reordering-score x.o 0.5 r. --model "wbe msd wbe-msd-backward-fe"
        filter-rule-table hierarchical input < r.wbe-msd-backward-fe.gz > r.filtered"""
    tool("bash", "-ec", commands)
    seen = Counter((s, t, both.split()[0]) for s, t, both in fields(tmp_path / "x.o"))
    reordering = fields(tmp_path / "r.wbe-msd-backward-fe.gz")
    assert [line[:2] for line in reordering] == [line[:2] for line in table]
    for source, target, scores in reordering:
        counts = [seen[source, target, kind] + 0.5 for kind in ("mono", "swap", "other")]
        expected = [count / sum(counts) for count in counts]
        assert list(map(float, scores.split())) == pytest.approx(expected, rel=1e-4)
    kept = [line[:2] for line in fields(tmp_path / "filtered")]
    assert [line[:2] for line in fields(tmp_path / "r.filtered")] == kept


def test_rare_pairs_are_dropped_only_if_they_have_a_gap(build):
    _, full = build("extract-discontinuous", "4")
    _, pruned = build("extract-discontinuous", "4", "--MinCountGapped 2")
    stays = [line for line in full if "||" not in line[0] + line[1] or line[4].split()[2] != "1"]
    assert pruned == stays != full


@pytest.mark.parametrize(
    ("source", "target", "siblings"),
    [
        (
            "[X][X] [X] || [X][X] a [X][X] [X]",
            "[X][X] [X] || [X][X] A [X][X] [X][X] [X]",
            ["2-2 0-0 1-1 3-1 0-3 1-4 3-4", "2-2 0-0 3-0 1-1 0-3 3-3 1-4"],
        ),
        (
            "[X][X] a [X][X] [X]",
            "A [X][X] [X][X] [X]",
            ["1-0 0-1 2-2", "1-0 2-1 0-2", "1-0 0-1 2-1 0-2 2-2"],
        ),
    ],
)
def test_rules_with_equal_sides_keep_their_own_counts(source, target, siblings, tmp_path):
    direct, inverse, lexicon = tmp_path / "x", tmp_path / "x.inv", tmp_path / "lexicon"
    counts = {links: 2**index for index, links in enumerate(siblings)}
    flipped = {" ".join(link[::-1] for link in links.split()): n for links, n in counts.items()}
    for path, sides, rules in [
        (direct, (source, target), counts),
        (inverse, (target, source), flipped),
    ]:
        write_lines(path, (" ||| ".join([*sides, links, str(n)]) for links, n in rules.items()))
    lexicon.write_text("A a 1\n")
    arguments = (lexicon, lexicon), tmp_path, TableSettings(ScoreSettings(hierarchical=True))

    table = table_by_tools((direct, inverse), *arguments)
    assert table_by_counting(direct, *arguments) == table
    lines = [line.split(" ||| ") for line in table.splitlines()]
    found = {frozenset(line[3].split()): int(line[4].split()[2]) for line in lines}
    assert found == {frozenset(links.split()): count for links, count in counts.items()}
