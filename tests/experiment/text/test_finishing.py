"""What is put back after the search. The tests play the decoder, so that they choose the links."""

import random
import re
import shutil
from pathlib import Path
from xml.etree import ElementTree

import pytest

from mosescompat import TrainingSettings, Translator, train
from mosescompat.experiment.settings import TrainingData
from mosescompat.experiment.text.layout import Output
from mosescompat.experiment.text.preparation import plan_preparation
from mosescompat.experiment.text.processor import Languages

RELEASED = Path(__file__).parent / "released"


@pytest.fixture
def finished(learnt):
    text = learnt(["Now the dog has eaten the bread."], ["Nun hat der Hund das Brot gegessen."])

    def finish(line, translation, mark_unknown=False):
        """In `translation`, `Hund@1` is linked to token 1, and `@1` is its copy."""
        layout = text.source.lay_out(line)
        source, words = layout.line.split(), [word.partition("@") for word in translation.split()]
        output = Output(
            tuple(source),
            tuple(word or source[int(at)] for word, _, at in words),
            tuple((int(at), place) for place, (_, _, at) in enumerate(words) if at),
            frozenset(int(at) for word, _, at in words if not word),
        )
        return text.finish(layout, output, mark_unknown)

    return finish


@pytest.mark.parametrize(
    ("line", "text"),
    [
        ("The <b>dog</b> has eaten bread.", "Der <b>Hund</b> hat Brot gegessen."),
        ("<p>The dog has <i>eaten</i> bread.</p>", "<p>Der Hund hat Brot <i>gegessen</i>.</p>"),
        (
            '<a b="c d">The <b>dog</b></a> has eaten bread.',
            '<a b="c d">Der <b>Hund</b></a> hat Brot gegessen.',
        ),
        ("The dog <b>has eaten</b> bread.", "Der Hund <b>hat Brot gegessen</b>."),
        ("The dog <b>has eaten</b> <i>bread</i>.", "Der Hund <b>hat</b> <i>Brot</i> gegessen."),
        ("The dog<br>has <x/> eaten bread.<b></b>", "Der Hund<br>hat Brot <x/> gegessen.<b></b>"),
        ("<x> The dog has eaten bread. <y/>", "<x> Der Hund hat Brot gegessen. <y/>"),
        ("The dog has eaten bread <file>.", "Der Hund hat Brot gegessen <file>."),
        ("The dog</b> has eaten bread.", "Der Hund</b> hat Brot gegessen."),
        ("THE <b>DOG</b> HAS EATEN BREAD.", "DER <b>HUND</b> HAT BROT GEGESSEN."),
        ("The DOG has eaten bread.", "Der HUND hat Brot gegessen."),
        ("the dog has eaten bread.", "der Hund hat Brot gegessen."),
    ],
)
def test_tags_and_capitals_follow_the_links(finished, line, text):
    assert finished(line, "der@0 Hund@1 hat@2 Brot@4 gegessen@3 .@5") == text


def test_tags_are_well_formed_whatever_the_links(finished):
    chance = random.Random(1)

    def markup(depth):
        inner = (
            markup(depth - 1) if depth and chance.random() < 0.6 else " dog "
            for _ in range(chance.randrange(4))
        )
        name = f"t{chance.randrange(10**9)}"
        return f"<{name}>{''.join(inner)}</{name}>"

    def parents(text):
        root = ElementTree.fromstring(f"<r>{text}</r>")
        return sorted((child.tag, parent.tag) for parent in root.iter() for child in parent)

    for _ in range(300):
        line = markup(2) + " dog " + markup(2)
        links = (chance.choice(["", f"@{chance.randrange(line.count('dog'))}"]) for _ in range(6))
        text = finished(line, " ".join(f"Hund{link}" for link in links))
        assert parents(text) == parents(line)
        assert re.sub("<.*?>", " ", text).split() == ["Hund"] * 6


@pytest.mark.parametrize(
    ("line", "translation", "text"),
    [
        ("The dog has %s.", "der@0 Hund@1 hat@2 %d@3 .@4", "Der Hund hat %s."),
        ("The dog has {n}.", "der@0 Hund@1 hat@2 .@4", "Der Hund hat {n}."),
        ("The dog has.", "der@0 Hund@1 %s hat@2 .@3", "Der Hund hat."),
        ("The dog has 2013.", "der@0 Hund@1 hat@2 2012@3 .@4", "Der Hund hat 2013."),
        ("The dog has 1,000.", "der@0 Hund@1 hat@2 1.000@3 .@4", "Der Hund hat 1.000."),
        ("The dog has 4711.", "der@0 Hund@1 hat@2 das@3 .@4", "Der Hund hat 4711."),
        ("The dog has 1.5.", "der@0 Hund@1 hat@2 15@3 .@4", "Der Hund hat 1.5."),
        ("The dog has 3.", "der@0 Hund@1 hat@2 drei@3 .@4", "Der Hund hat drei."),
        ("THE DOG www.a.org/b", "@2 der@0 Hund@1", "www.a.org/b DER HUND"),
        ("The „dog“ has %s%d", "der@0 @1 Hund@2 @3 hat@4 @5 @6", "Der „Hund“ hat %s%d"),
    ],
)
def test_things_that_are_not_words_come_through(finished, line, translation, text):
    assert finished(line, translation) == text


def test_an_address_stays_apart_in_a_script_without_spaces(learnt):
    text = learnt(["See it."], ["请看。"])
    layout = text.source.lay_out("See www.a.org/b")
    output = Output(("See", "www.a.org/b"), ("www.a.org/b", "请", "看"), ((0, 2), (1, 0)))
    assert text.finish(layout, output) == "www.a.org/b 请看"


def test_unknown_words_can_be_marked(finished):
    assert finished("The zebra has 42", "der@0 @1 hat@2 @3", True) == "Der ⟦zebra⟧ hat 42"


@pytest.mark.parametrize("system", ["hiero", "gnf"])
def test_the_searches_give_the_links_that_tags_need(demo_system, learnt, tmp_path, system):
    text = learnt(["Now the teacher."], ["Nun der Lehrer."])
    shutil.copytree(demo_system(system), tmp_path, dirs_exist_ok=True)
    text.languages.write(tmp_path)
    best = Translator(tmp_path).translate("The <b>teacher</b> gets the <i>zebra</i>.")
    assert re.search("<b>lehrer(in)?</b>", best.text) and "<i>zebra</i>" in best.text
    assert best.unknown_words == ("zebra",)


def test_a_folder_of_the_first_release_translates_as_it_did(tool):
    done = tool("mosescompat", "translate", RELEASED / "system", RELEASED / "input")
    assert done.stdout == (RELEASED / "expected").read_text("utf-8")


def test_a_released_folder_with_eflomals_links_translates_as_it_did_and_is_up_to_date(tmp_path):
    folder, news = shutil.copytree(RELEASED / "reversible", tmp_path / "system"), []
    files = RELEASED / "pets.en", RELEASED / "pets.de", folder
    translator = train(TrainingSettings("phrase", lm_order=2), *files, report=news.append)
    assert {line.rpartition(": ")[2] for line in news if line.startswith("[")} == {"up to date"}
    lines = (RELEASED / "input").read_text("utf-8").splitlines()
    expected = (RELEASED / "reversible.expected").read_text("utf-8").splitlines()
    assert [translator.translate(line).text for line in lines] == expected


def test_a_folder_of_the_first_release_keeps_its_tokeniser_until_told(tmp_path):
    folder, news = shutil.copytree(RELEASED / "system", tmp_path / "system"), []
    files = RELEASED / "pets.en", RELEASED / "pets.de", folder
    again = train(TrainingSettings("phrase", lm_order=2), *files, report=news.append)
    assert "10: 30" in again.translate("Now a “cat” runs at 10:30.").text
    assert news[0].startswith("source: pets.en is raw text (en)") and "Moses's" in news[2]
    anew = train(TrainingSettings("phrase", lm_order=2, tokeniser="unicode"), *files)
    assert "10:30" in anew.translate("Now a “cat” runs at 10:30.").text
    assert Languages.read(folder).version == 2


@pytest.mark.parametrize(("words", "version"), [("&quot; a", 1), ("&quot; &quot;￭", 2), ("a", 2)])
def test_a_given_language_model_keeps_its_tokeniser(tmp_path, words, version):
    (tmp_path / "lm").write_text(words, "utf-8")
    data = TrainingData(RELEASED / "pets.en", RELEASED / "pets.de", language_model=tmp_path / "lm")
    planned = plan_preparation(data, TrainingSettings("phrase"), tmp_path, print)
    assert planned.languages.version == version


def test_a_system_of_tokens_warns_of_raw_text_and_counts_what_it_copies(demo_system, tool):
    arguments = "mosescompat", "translate", demo_system("phrase"), "--mark-unknown"
    done = tool(*arguments, stdin="the teacher.\nthe bread.\n")
    assert "⟦teacher.⟧" in done.stdout
    assert done.stderr.count("looks like raw text") == 1
    assert done.stderr.endswith("unknown words: 2 of 4 (50.0%)\n")
