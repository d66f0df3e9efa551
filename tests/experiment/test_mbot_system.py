"""The system of Braune et al. (2013), from training to translation."""

import math
import random
from collections import defaultdict

import pytest

from demo.corpus import write_corpus
from mosescompat.decoding.configuration import load_configuration
from mosescompat.decoding.decoder import Decoder, Request
from mosescompat.experiment.settings import TrainingData, TrainingSettings
from mosescompat.experiment.training import train
from mosescompat.formats.reading import read_lines
from mosescompat.formats.writing import write_lines
from tests import figures
from tests.training.extraction.pairs import spell_links
from tests.training.extraction.test_mbot import random_corpus

# The shallow rules of Figures 2 and 4.
FIGURE_4 = """\
Official [JJ] ||| Offizielle [ADJA] ||| 0.5 ||| 0-0
forecasts [NNS] ||| Prognosen [NN] ||| 0.5 ||| 0-0
predicted [VBD] ||| sind [VAFIN] || ausgegangen [VVPP] ||| 0.5 ||| 0-0 0-1
just [RB] ||| nur [ADV] ||| 0.5 ||| 0-0
3 [CD] ||| 3 [CARD] ||| 0.5 ||| 0-0
% [NN] ||| % [NN] ||| 0.5 ||| 0-0
[JJ][ADJA] [NNS][NN] [NP] ||| [JJ][ADJA] [NNS][NN] [NP] ||| 0.5 ||| 0-0 1-1
[RB][ADV] [CD][CARD] [QP] ||| [RB][ADV] [CD][CARD] [AP] ||| 0.5 ||| 0-0 1-1
[QP][AP] [NN][NN] [NP] ||| von [QP][AP] [NN][NN] [PP] ||| 0.5 ||| 0-1 1-2
[NP][NP] [VBD][VAFIN] [NP][PP] [S] ||| [NP][NP] [VBD][VAFIN] [NP][PP] [VBD][VVPP] [S] \
||| 0.5 ||| 0-0 1-1 1-3 2-2
"""
GLUED = "Offizielle Prognosen sind ausgegangen von nur 3 %"


def train_mbot(corpus, folder):
    train(TrainingData(*corpus), folder, TrainingSettings("mbot", lm_order=3))
    return folder


def train_on_figures(folder, *pairs):
    corpus = figures.write_figures(folder, *pairs)
    return train_mbot([corpus.source, corpus.target, corpus.alignment], folder / "model")


def load(folder, *edits):
    """`edits` are pairs of old and new text in moses.ini."""
    text = (folder / "moses.ini").read_text()
    for old, new in edits:
        assert old in text
        text = text.replace(old, new)
    (folder / "edited.ini").write_text(text)
    return Decoder(load_configuration(folder / "edited.ini", {}))


def kenlm_model(kenlm, folder):
    write_lines(folder / "lm.arpa", read_lines(folder / "lm.arpa.gz"))  # its wheels lack zlib
    return kenlm.Model(str(folder / "lm.arpa"))


def kenlm_score(model, *pieces, whole=True):
    return math.log(10) * sum(model.score(piece, bos=whole, eos=whole) for piece in pieces)


@pytest.fixture(scope="module")
def demo(tmp_path_factory):
    folder = tmp_path_factory.mktemp("demo")
    write_corpus(folder, {"train": 150, "dev": 12})
    names = ("tree.en", "tree.de", "align")
    return train_mbot([folder / f"train.{name}" for name in names], folder / "model")


@pytest.fixture
def figure_4(tmp_path):
    """Gives a decoder for a table with one score, and the language model of Figure 3."""
    folder = train_on_figures(tmp_path, figures.BRAUNE_3)

    def with_rules(rules=FIGURE_4):
        (folder / "rule-table.gz").write_text(rules)
        return load(folder, ("num-features=4", "num-features=1"), ("0.2 0.2 0.2 0.2", "0.2"))

    return with_rules, folder


def test_figures_5_to_7(figure_4, kenlm):
    with_rules, folder = figure_4
    source, target, _ = figures.BRAUNE_3
    (best,) = with_rules().translate(figures.markup(source), derivations=True)
    assert best.text == figures.words(target)
    features = best.features.dense
    assert features["TranslationModel0"] == pytest.approx([10 * math.log(0.5)])
    assert features["GapPenalty0"] == pytest.approx([-math.log(100)])
    links = [(s - 1, t - 1) for s, t in best.derivation.alignment() if 0 < s < 7]
    assert spell_links(links) == figures.BRAUNE_3.links

    items = {each.span: each for each in best.derivation.applications}
    assert items[1, 3].target.labels == ("NP",)  # Figure 5
    assert [best.derivation.applications[i].span for i in items[1, 7].children] == [
        (1, 3),
        (3, 4),
        (4, 7),
    ]  # Figure 6
    model = kenlm_model(kenlm, folder)
    assert items[3, 4].target.labels == ("VAFIN", "VVPP")
    apart = kenlm_score(model, "sind", "ausgegangen", whole=False)
    assert items[3, 4].features.dense["LM0"] == pytest.approx([apart], abs=1e-4)  # Figure 7
    joined = kenlm_score(model, best.text, whole=False)
    assert items[1, 7].features.dense["LM0"] == pytest.approx([joined], abs=1e-4)


@pytest.mark.parametrize(
    ("old", "new"),
    [
        pytest.param("[VBD][VVPP] [S]", "[VBD][VVINF] [S]", id="another label"),
        pytest.param(
            "[VBD][VVPP] [S] ||| 0.5 ||| 0-0 1-1 1-3", "[S] ||| 0.5 ||| 0-0 1-1", id="rank"
        ),
        pytest.param("[NP][PP] [S] |||", "[NP][PP] [SBAR] |||", id="another node"),
    ],
)
def test_a_rule_that_does_not_fit_leaves_the_blocks_to_the_glue(figure_4, old, new):
    with_rules, _ = figure_4
    decoder = with_rules(FIGURE_4.replace(old, new))
    translations = decoder.translate(figures.markup(figures.BRAUNE_3.source), 100)
    assert translations[0].text == GLUED
    assert figures.words(figures.BRAUNE_3.target) not in {each.text for each in translations}


def test_stuttgart_rules_translate_alike(figure_4):
    with_rules, _ = figure_4
    tree = figures.markup(figures.BRAUNE_3.source)
    expected = with_rules().translate(tree, 10)
    rules = FIGURE_4.replace("0-0 0-1", "0-0 || 0-0").replace(
        "VAFIN] [NP][PP] [S]", "VAFIN][VVPP] [NP][PP] [S]"
    )
    decoder = with_rules("".join(f"[MBOT] ||| {line}\n" for line in rules.splitlines()))
    assert decoder.translate(tree, 10) == expected


def test_the_rules_of_figures_10_11_and_14_translate_their_sentences(tmp_path):
    folder = train_on_figures(tmp_path, *figures.BRAUNE_PAIRS)
    lines = read_lines(folder / "rule-table.gz")
    # Without the rules for a whole sentence's words, only those with several blocks can reorder.
    short = [line for line in lines if sum("[" not in w for w in line.split("|||")[0].split()) < 3]
    (folder / "rule-table.gz").write_text("".join(line + "\n" for line in short))
    decoder = load(folder)
    for (source, target, _), blocks in zip(figures.BRAUNE_PAIRS, [2, 3, 4, 2, 2], strict=True):
        found = decoder.translate(figures.markup(source), 1000, derivations=True)
        assert found[0].text == figures.words(target)
        assert blocks in {
            max(len(each.target.labels) for each in translation.derivation.applications)
            for translation in found
            if translation.text == found[0].text
        }


@pytest.mark.parametrize("options", [[], ["--MaxBlocks", 2], ["--Compose", 2]], ids=str)
def test_every_pair_can_be_derived_from_its_own_rules(tool, tmp_path, options):
    """Each pair has words and labels of its own, and there is no glue that could join parts."""
    pairs, _, (sources, targets) = random_corpus(random.Random(0), size=80, longest=8)
    for side in (sources, targets):
        for number, line in enumerate(side):
            line = line.replace('">', f'{number}">')
            side[number] = " ".join(w + str(number) if len(w) == 1 else w for w in line.split())
    for name, lines in [
        ("f", sources),
        ("e", targets),
        ("a", (spell_links(p.links) for p in pairs)),
    ]:
        (tmp_path / name).write_text("".join(line + "\n" for line in lines))
    tool("extract-mbot", "e", "f", "a", "extract", "--NoSCFG", "--GlueGrammar", "glue", *options)

    rules = (line.split(" ||| ") for line in read_lines(tmp_path / "extract"))
    (tmp_path / "rules").write_text(
        "".join(f"{f} ||| {e} ||| 1 ||| {a}\n" for f, e, a, *_ in rules)
    )
    top = [line for line in read_lines(tmp_path / "glue") if "<s>" in line and "</s>" in line]
    (tmp_path / "glue").write_text("".join(line + "\n" for line in top))
    (tmp_path / "moses.ini").write_text(
        "[search-algorithm]\n3\n[inputtype]\n3\n[mapping]\n0 T 0\n1 T 1\n[feature]\n"
        "PhraseDictionaryMemory name=Rules num-features=1 path=rules table-limit=0\n"
        "PhraseDictionaryMemory name=Glue num-features=1 path=glue\n"
        "ConstrainedDecoding\n[weight]\nRules= 1\nGlue= 1\n"
    )
    decoder = load(tmp_path)
    for number, (pair, tree) in enumerate(zip(pairs, sources, strict=True)):
        reference = [f"{word}{number}" for word in pair.target]
        sentence = decoder.reader.parse(tree)
        decoder.reader.force(sentence, [reference])
        (found,) = decoder.decode(sentence, Request()).translations
        assert found.text.split() == reference


def test_the_lm_feature_of_every_entry_is_kenlms_score(demo, kenlm):
    decoder, model = load(demo), kenlm_model(kenlm, demo)
    gaps = 0
    for tree in read_lines(demo.parent / "dev.tree.en"):
        for translation in decoder.translate(tree, 100):
            (score,) = translation.features.dense["LM0"]
            assert score == pytest.approx(kenlm_score(model, translation.text), abs=1e-3)
            gaps += translation.features.dense["GapPenalty0"][0] < 0
    assert gaps > 100


def test_every_tree_gets_a_translation(demo):
    decoder, rng = load(demo), random.Random(0)
    trees = [line.split() for line in read_lines(demo.parent / "dev.tree.en")]
    words = ["zebra", *(token for tree in trees for token in tree if not {*token} & {*"<>"})]
    for tree in trees:
        scrambled = " ".join(rng.choice(words) if token in words else token for token in tree)
        assert decoder.translate(scrambled)[0].text


def test_probabilities_are_conditioned_on_one_sides_labels_and_rare_rules_discounted(demo):
    totals = [defaultdict(float), defaultdict(float)]
    factors = set()
    for line in read_lines(demo / "rule-table.gz"):
        source, target, scores, _, counts = (field.split() for field in line.split("|||")[:5])
        factors.add(factor := 0.01 if float(counts[2]) <= 10 else 1)
        totals[0][tuple(word.partition("][")[0] for word in source)] += float(scores[2]) / factor
        totals[1][tuple(word.rpartition("][")[2] for word in target)] += float(scores[0]) / factor
    assert factors == {0.01, 1}
    for side in totals:
        assert list(side.values()) == pytest.approx([1] * len(side), abs=1e-3)
