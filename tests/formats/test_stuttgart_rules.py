import pytest

from mosescompat.errors import InputError
from mosescompat.formats.tables import TableKind, open_rule_table, peek_score_count

GOOD = "[MBOT] ||| a [A] ||| b [B] || c d [C] ||| 1 ||| || 0-1\n"


def only_rule(table, source):
    ((target, labels, _, links, *_),) = table.look_up(source.encode().split())
    return " ".join(target), labels, sorted(links)


def test_the_example(root):
    path = root / "formats/examples/stuttgart-rules.txt"
    table = open_rule_table(path)
    assert (table.rule_count, table.has_gaps) == (5, True)
    assert peek_score_count(path, TableKind.RULE) == 1
    assert only_rule(table, "[VBD][VAFIN] [NP][PP]") == (
        "[VBD][VAFIN] [VAFIN] || [NP][PP] [VBD][VVPP] [VP]",
        ["[VP]"],
        [(0, 0), (0, 2), (1, 1)],
    )
    assert only_rule(table, "<s>")[1] == only_rule(table, "[X][Q] [VP][VAFIN]")[1] == ["[X]"]


def test_filtering_reads_the_source_side(tool, tmp_path):
    (tmp_path / "input").write_text("a\n")
    table = GOOD + GOOD.replace("a [A]", "z [A]")
    (kept,) = tool("filter-rule-table", "hierarchical", "input", stdin=table).stdout.splitlines()
    assert kept.strip() == "a [A] ||| b [B] || c d [C] ||| 1 ||| 0-2"


def test_root_is_an_ordinary_label_outside_glue_rules(tmp_path):
    (tmp_path / "table").write_text(f"{GOOD}\n{GOOD.replace('a [A]', 'z [ROOT]')}")
    assert only_rule(open_rule_table(tmp_path / "table"), "z")[1:] == (["[ROOT]"], [(0, 2)])


@pytest.mark.parametrize(
    ("line", "complaint"),
    [
        ("a [A] ||| b [B] ||| 1 ||| 0-0 ||| 1", "like the table's first"),
        ("[MBOT] ||| a [A] ||| b [B] ||| 1", "like the table's first"),
        ("[MBOT] ||| a [A] ||| b [B] ||| 1 ||| 0-0 || 0-0", "1 blocks, but 2 alignments"),
        ("[MBOT] ||| a [A] ||| b [B] || c [C] ||| 1 ||| 0-1 || 0-0", "'0-1' is not"),
        ("[MBOT] ||| a [A] ||| b [B] || c [C] ||| 1 ||| 0-0 || x", "'x' is not"),
    ],
)
def test_bad_lines(tmp_path, line, complaint):
    (tmp_path / "table").write_text(GOOD + line)
    with pytest.raises(InputError, match=f"table:2: .*{complaint}"):
        open_rule_table(tmp_path / "table")
