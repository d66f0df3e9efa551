import re
import shutil
from dataclasses import replace
from pathlib import Path

import pytest
from sacrebleu import CHRF

from mosescompat import Translator
from mosescompat.errors import UserError
from mosescompat.experiment.settings import TrainingData, TrainingSettings
from mosescompat.experiment.text.language import Tokeniser, Truecaser, language_of
from mosescompat.experiment.text.preparation import is_tokenised, plan_preparation
from mosescompat.experiment.text.processor import TextProcessor
from mosescompat.experiment.training import train
from mosescompat.formats.corpus import Corpus
from mosescompat.formats.reading import read_lines, split_tokens
from mosescompat.training.alignment import align_words
from tests.experiment.news import steps_run

QUICK = TrainingSettings("phrase", iterations=1, n_best=10, lm_order=3)
EXTRA = {
    "en": "We said “Tom & I [sic]”.\n\n" + "word " * 81 + "\n",
    "de": "So, Tom!\nLeer.\nLang.\n",
}


@pytest.fixture(scope="module")
def corpus(corpus):
    """The demo's corpus, with raw text and Penn brackets beside its own files."""
    for part in ("train", "dev"):
        for language in ("en", "de"):
            lines = read_lines(corpus / f"{part}.{language}")
            raw = "".join(re.sub(r" ([.,?])", r"\1", line).capitalize() + "\n" for line in lines)
            (corpus / f"{part}.raw.{language}").write_text(raw + EXTRA[language] * (part != "dev"))
            trees = (corpus / f"{part}.tree.{language}").read_text().replace(" </tree>", ")")
            (corpus / f"{part}.penn.{language}").write_text(
                re.sub(r'<tree label="(.*?)">', r"(\1", trees)
            )
    return corpus


@pytest.fixture(scope="module")
def data(corpus):
    dev = corpus / "dev.raw.en", corpus / "dev.raw.de"
    return TrainingData(corpus / "train.raw.en", corpus / "train.raw.de", dev=dev)


@pytest.fixture(scope="module")
def system(data, tmp_path_factory):
    folder = tmp_path_factory.mktemp("system")
    train(data, folder, QUICK)
    return folder


def test_raw_text_goes_in_and_comes_out(system, corpus, tool):
    done = tool("mosescompat", "translate", system, stdin=(corpus / "dev.raw.en").read_text())
    lines, references = done.stdout.splitlines(), list(read_lines(corpus / "dev.raw.de"))
    assert all(re.match(r"[A-Z]", line) and " ." not in line for line in lines)
    assert CHRF().corpus_score(lines, [references]).score > 40
    # None of these words is in the corpus, so no choice of the aligner can translate them.
    unknown = tool("mosescompat", "translate", system, stdin="\nZ<Q|\n").stdout
    assert unknown == "\nZ<Q|\n"
    tokens = tool("mosescompat", "translate", system, "--tokenised", stdin="zebra &lt;\n").stdout
    assert tokens.split() == ["zebra", "&lt;"]


def test_a_second_run_gives_the_same_folder_to_the_byte(system, data, tmp_path):
    def contents(folder):
        files = filter(Path.is_file, folder.rglob("*"))
        return {file.relative_to(folder): file.read_bytes() for file in files}

    train(data, tmp_path, replace(QUICK, threads=1))
    assert contents(tmp_path).items() <= contents(system).items()  # which may have been opened


def test_the_processor_repeats_what_training_did(system):
    text = TextProcessor(system)
    prepared = text.source.prepare("The “dog” saw Tom & me [twice].")
    assert prepared == "the “ dog ” saw Tom &amp; me &#91; twice &#93; ."
    assert text.target.restore(prepared) == "The “dog” saw Tom & me [twice]."
    assert text.source.prepare('<tree label="X"> The “ </tree>') == "the “"


def test_decomposed_accents_are_pointed_out_once(caplog):
    tokeniser = Tokeniser("de")
    assert tokeniser.tokenise("Die Tür.") == "Die Tür ." and not caplog.messages
    for _ in range(2):
        tokeniser.tokenise("Die Tu\N{COMBINING DIAERESIS}r.")
    (warning,) = caplog.messages
    assert "NFC" in warning


def test_a_truecasing_model_may_have_a_byte_order_mark(tmp_path):
    (tmp_path / "model").write_text("the (2/3) The (1)\r\n", "utf-8-sig")
    assert Truecaser(tmp_path / "model").truecase("THE end") == "the end"


def test_the_example_settings(examples):
    text = TextProcessor(examples)
    assert text.source.prepare("The LONDON Eye.") == "the London Eye ."
    assert text.target.restore("das Auge .") == "das Auge ."


def test_cleaning_spares_the_language_model(system):
    kept = list(read_lines(system / "corpus/train.target.gz"))
    assert len(kept) == 151 and "Leer ." not in kept
    assert any("Leer" in line for line in read_lines(system / "lm.arpa.gz"))


def test_a_change_reruns_only_what_depends_on_it(system, data, corpus, tmp_path, tool):
    tool("cp", "-r", system, "copy")
    folder = tmp_path / "copy"
    assert steps_run(data, folder, QUICK) == []
    other_dev = replace(data, dev=(*data.dev, corpus / "dev.de"))
    assert steps_run(other_dev, folder, QUICK) == ["dev text", "tuning"]
    aligned = TrainingData(*(corpus / f"train.{name}" for name in ("en", "de", "align")))
    train(aligned, folder, QUICK)
    assert TextProcessor(folder).source.prepare("The dog.") == "The dog."


def test_tokenised_text_is_only_aligned(corpus, tmp_path):
    steps = steps_run(TrainingData(corpus / "train.en", corpus / "train.de"), tmp_path, QUICK)
    assert steps[:2] == ["word alignment", "lexicon"]
    assert not any(TextProcessor(tmp_path).languages)


def test_links_stay_until_the_other_aligner_is_asked_for(tmp_path, monkeypatch):
    def eflomal(corpus, *_):
        Path(corpus.alignment).write_text("0-0\n" * 16)

    monkeypatch.setattr("mosescompat.training.alignment.align_by_eflomal", eflomal)
    monkeypatch.setattr("mosescompat.experiment.text.preparation.require_aligner", lambda _: None)
    released = Path(__file__).parent / "released"
    folder = shutil.copytree(released / "system", tmp_path / "system")
    data = TrainingData(released / "pets.en", released / "pets.de")
    for aligner, runs, has_model in [
        (None, False, False),
        ("eflomal", False, False),
        ("hmm", True, True),
        (None, False, True),
        ("hmm", False, True),
        ("eflomal", True, False),
        (None, False, False),
    ]:
        steps = steps_run(data, folder, TrainingSettings("phrase", lm_order=2, aligner=aligner))
        assert ("word alignment" in steps) == runs
        assert (folder / "alignment.model").exists() == has_model


def test_raw_dev_text_for_a_tokenised_corpus_is_pointed_out(data, corpus, tmp_path, caplog):
    aligned = TrainingData(*(corpus / f"train.{name}" for name in ("en", "de", "align")), data.dev)
    plan_preparation(aligned, QUICK, tmp_path, print)
    assert "dev.raw.de looks like raw text" in caplog.text


@pytest.mark.parametrize("aligner", [None, "eflomal"])
def test_links_run_from_source_to_target(corpus, tmp_path, aligner):
    if aligner:
        pytest.importorskip(aligner)
    source = (corpus / "train.en").read_text().replace("the ", "t\N{NO-BREAK SPACE}he ")
    (tmp_path / "en").write_text(source)
    files = Corpus(tmp_path / "en", corpus / "train.de", tmp_path / "links")
    align_words(files, tmp_path, aligner=aligner)
    found, true = (
        {(at, link) for at, line in enumerate(read_lines(path)) for link in split_tokens(line)}
        for path in (tmp_path / "links", corpus / "train.align")
    )
    assert len(found & true) > 0.7 * len(found)


def test_penn_brackets_give_the_system_of_moses_xml(corpus, tmp_path, tool):
    outputs = []
    for kind in ("tree", "penn"):
        files = [corpus / f"{x}.{kind}.{side}" for x in ("train", "dev") for side in ("en", "de")]
        data = TrainingData(*files[:2], corpus / "train.align", tuple(files[2:]))
        train(data, tmp_path / kind, replace(QUICK, system="tree-to-tree"))
        outputs.append(tool("mosescompat", "translate", kind, stdin=files[2].read_text()).stdout)
    assert outputs[0] == outputs[1]
    assert (tmp_path / "tree/moses.ini").read_text() == (tmp_path / "penn/moses.ini").read_text()


def test_conllu_trains_tunes_and_translates(shared, tmp_path, tool):
    for language in ("en", "de"):
        blocks = "\n".join(read_lines(shared / f"data/pud/{language}.conllu.gz")).split("\n\n")
        (tmp_path / f"{language}.conllu").write_text("\n\n".join(blocks[:20]))
        (tmp_path / f"dev.{language}.conllu").write_text("\n\n".join(blocks[:2]))
    files = ["--source=en.conllu", "--target=de.conllu", "--dev", "dev.en.conllu", "dev.de.conllu"]
    tool("mosescompat", "train", "--system=tree-to-tree", *files, "--iterations=0", "--output=x")
    done = tool("mosescompat", "translate", "x", stdin=(tmp_path / "dev.en.conllu").read_text())
    assert [line[-1] for line in done.stdout.splitlines()] == [".", "."]
    assert " ." not in done.stdout


@pytest.mark.parametrize(
    ("name", "language"),
    [("train.de-en.en.gz", "en"), ("de_pud-ud-test.conllu", "de"), ("text.txt.xz", None)],
)
def test_languages_in_names(name, language):
    assert language_of(Path("fr", name)) == language


@pytest.mark.parametrize(
    ("name", "tokenised"), [("en", True), ("raw.en", False), ("penn.en", False)]
)
def test_text_is_judged_by_its_punctuation(corpus, name, tokenised):
    assert is_tokenised(corpus / f"train.{name}") == tokenised


def test_options_that_cannot_work_are_refused(data, corpus, tmp_path):
    aligned = TrainingData(*(corpus / f"train.{name}" for name in ("en", "de", "align")))
    with pytest.raises(UserError, match="not for --alignment"):
        train(aligned, tmp_path, replace(QUICK, source_language="en"))
    with pytest.raises(UserError, match="no sentence pair has 1 to 1 words"):
        train(data, tmp_path, replace(QUICK, max_sentence_length=1))


@pytest.mark.parametrize("name", ["text.json", "truecase.source", "habits.target"])
def test_a_damaged_folder_is_named(system, tmp_path, tool, name):
    tool("cp", "-r", system, "copy")
    (tmp_path / "copy" / name).write_text("[1]\n")
    assert name in tool("mosescompat", "translate", "copy", fails=True).stderr


def test_the_python_api_reads_and_writes_raw_text_as_the_command_does(system, corpus, tool):
    sentences, references = (list(read_lines(corpus / f"dev.raw.{side}")) for side in ("en", "de"))
    printed = tool("mosescompat", "translate", system, stdin="\n".join(sentences)).stdout
    translator = Translator(system)
    found = list(translator.translate_all(sentences))
    assert [each.text for each in found] == printed.splitlines()
    assert found[0].source_tokens[-1] == "."

    plain = Translator(system, tokenised=True).translate(" ".join(found[0].source_tokens))
    assert plain.text == " ".join(found[0].tokens) != found[0].text
    assert translator.tuned(sentences, references, iterations=1, n_best=10).translate("Tom").text


def test_cleaning_counts_clusters_as_parts_of_words(tmp_path):
    (tmp_path / "en").write_text("The child went.\n" * 3)
    (tmp_path / "th").write_text("".join("เด็กไป" * n + "\n" for n in (2, 10, 11)), "utf-8")
    data, news = TrainingData(tmp_path / "en", tmp_path / "th"), []
    train(data, tmp_path / "system", replace(QUICK, max_sentence_length=17), news.append)
    assert any("2 of 3 sentence pairs" in line for line in news)
