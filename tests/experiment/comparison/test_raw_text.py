import shutil

import pytest

from mosescompat.errors import UserError
from mosescompat.experiment.comparison.comparing import compare
from mosescompat.experiment.comparison.explaining import explain
from mosescompat.experiment.comparison.measuring import Bench
from mosescompat.experiment.text.processor import Languages, truecase_model


@pytest.fixture(scope="module")
def raw(systems, tmp_path_factory):
    """The discontinuous system, as if it had been trained on raw text."""
    folder = shutil.copytree(systems / "discontinuous", tmp_path_factory.mktemp("raw") / "raw")
    Languages("fr", "en").write(folder)
    truecase_model(folder, "source").write_text("je (1/1)\n")
    truecase_model(folder, "target").write_text("i (1/1)\n")
    with open(folder / "rules", "a") as rules:
        rules.write("j&apos; ||| i ||| 1 ||| 0-0\n. ||| . ||| 1 ||| 0-0\n")
    return folder


@pytest.mark.parametrize(
    ("source", "reference"),
    [
        ("Je ne mange plus.", "I do not eat anymore."),
        ("je ne mange plus .", "i do not eat anymore ."),
        (
            "(S (N Je) (A ne) (V mange) (A plus) (P .))",
            "(S (N I) (V do) (A not) (V eat) (A anymore) (P .))",
        ),
    ],
)
def test_raw_text_is_scored_detokenised_and_forced_as_tokens(raw, tmp_path, source, reference):
    (tmp_path / "f").write_text(f"{source}\n")
    (tmp_path / "e").write_text(f"{reference}\n")
    measured = Bench(tmp_path / "f", [tmp_path / "e"]).measure(raw)
    assert measured.outputs == measured.references[0] == ["I do not eat anymore."]
    assert "|tok:13a|" in measured.scores["BLEU"].signature
    assert measured.reach == 1


def test_a_derivation_shows_words_without_their_escapes(raw):
    explanation = explain(raw, "j'aime <b>.")
    assert explanation.analysis.source == ["j'", "aime", "<", "b", ">", "."]
    assert explanation.analysis.constituents[0].rule == "j' → i"
    assert explanation.text.startswith("I aime")


def test_raw_text_is_not_compared_with_tokens(raw, systems):
    bench = Bench(systems / "test.fr", [systems / "test.en"])
    with pytest.raises(UserError, match=r"raw writes raw text \(en\) and .*phrase writes tokens"):
        compare([raw, systems / "phrase"], bench)


def test_explain_takes_penn_brackets(systems):
    tree = "(S (N je) (VP (A ne) (V mange) (A plus)))"
    assert explain(systems / "mbot", tree).text == "i do not eat anymore"
    assert explain(systems / "hiero", tree).text == "i no longer eat"
