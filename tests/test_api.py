"""The names that `import mosescompat` gives."""

import copy
import dataclasses
import gc
import math
import pickle
import re
import shutil
import sys
import weakref
from collections import Counter
from concurrent.futures import ThreadPoolExecutor

import pytest

import mosescompat
from mosescompat import InputError, TrainingSettings, Translator, UserError, read_nbest, read_table
from mosescompat.formats.reading import read_lines

QUICK = {"cube-pruning-pop-limit": 50}


@pytest.fixture(scope="module")
def sentences(demo_corpus):
    return list(read_lines(demo_corpus / "dev.en"))[:5]


@pytest.fixture(scope="module")
def translator(demo_system):
    return Translator(demo_system("phrase"), QUICK)


def test_importing_the_package_loads_nothing_else(tool):
    code = (
        "import mosescompat, sys; print(*(m for m in sys.modules if m.startswith('mosescompat')))"
    )
    assert tool(sys.executable, "-c", code).stdout == "mosescompat\n"
    assert all(getattr(mosescompat, name).__name__ == name for name in mosescompat.__all__)
    assert not hasattr(mosescompat, "missing")


def test_the_manual_s_examples_run(root, demo_corpus, tmp_path, monkeypatch, capsys):
    monkeypatch.chdir(shutil.copytree(demo_corpus, tmp_path / "corpus"))
    page = (root / "docs/python.md").read_text("utf-8")
    for example in re.findall(r"```python\n(.*?)```", page, re.DOTALL):
        exec(example, {})
        assert capsys.readouterr().out


@pytest.mark.parametrize(
    "use",
    [
        *(lambda entry: entry, repr, vars, copy.copy, copy.deepcopy, dataclasses.asdict),
        lambda entry: dataclasses.replace(entry, score=0),
        lambda entry: pickle.loads(pickle.dumps(entry)),
    ],
)
def test_an_entry_that_is_not_yet_built_is_a_plain_value(translator, sentences, use):
    fields = vars(translator.n_best(sentences[0], 3)[2])
    derivation = fields["derivation"]
    fields["derivation"] = type(derivation)(derivation.applications, derivation.words)
    assert use(translator.n_best(sentences[0], 3)[2]) == use(mosescompat.Translation(**fields))


def test_entries_build_only_what_is_read(translator, sentences, monkeypatch):
    entry = translator.n_best(sentences[0], 3)[2]
    monkeypatch.delattr("mosescompat.decoding.readout.Application")
    assert entry.text.split() == list(entry.tokens) and entry.features.dense
    assert not hasattr(entry, "missing")
    with pytest.raises(dataclasses.FrozenInstanceError):
        entry.alignment = ()


def test_entries_outlive_their_translator_in_any_thread(translator, sentences):
    own = translator.reweighted({})
    expected = copy.deepcopy(own.n_best(sentences[0], 20))
    entries, decoder = own.n_best(sentences[0], 20), weakref.ref(own._answerer.decoder)
    own.translate(sentences[1])
    del own
    gc.collect()
    assert decoder() is None
    with ThreadPoolExecutor(4) as pool:
        assert list(pool.map(copy.deepcopy, [entries] * 4)) == [expected] * 4


@pytest.mark.parametrize("system", ["phrase", "hiero"])
def test_it_agrees_with_the_command_line(system, demo_system, sentences, tool, tmp_path):
    ini = demo_system(system) / "moses.ini"
    command = ["moses", "-f", ini, "-cbp", 50, "-n-best-list", "list", 4, "distinct"]
    printed = tool(*command, stdin="\n".join(sentences)).stdout.splitlines()
    translator = Translator(ini, QUICK)
    assert [each.text for each in translator.translate_all(sentences, 2)] == [
        line.strip() for line in printed
    ]
    ours = [each for sentence in sentences for each in translator.n_best(sentence, 4)]
    for found, entry in zip(ours, read_nbest(tmp_path / "list"), strict=True):
        assert (found.text, found.score) == (entry.text, pytest.approx(entry.score, 1e-4))
        for name, values in entry.features.dense.items():
            assert found.features.dense[name] == pytest.approx(values, 1e-4)


@pytest.mark.parametrize("system", ["phrase", "hiero", "gnf"])
def test_alignment_counts_words_alike_in_every_search(system, demo_system):
    best = Translator(demo_system(system)).translate("xx yy\n")
    assert best.source_tokens == best.tokens == ("xx", "yy")
    assert best.alignment == ((0, 0), (1, 1))
    assert sum(each.is_unknown_word for each in best.derivation.applications) == 2


def test_a_sentence_without_a_translation(translator):
    nothing = translator.translate("x " * 5000)
    assert (nothing.text, nothing.score, nothing.derivation) == ("", -math.inf, None)


def test_translators_share_no_state(translator, demo_system, sentences):
    before = [translator.translate(sentence) for sentence in sentences]
    marking = Translator(demo_system("hiero"), {"mark-unknown": True})
    wordy = translator.reweighted({"WordPenalty0": -20})
    translator.weights.dense["WordPenalty0"] = (99,)

    assert marking.translate("xx").text == "UNKxx"
    assert translator.translate("xx").text == "xx"
    assert wordy.weights.dense == {**translator.weights.dense, "WordPenalty0": (-20,)}
    assert sum(len(wordy.translate(s).tokens) for s in sentences) > sum(
        len(each.tokens) for each in before
    )
    assert [translator.translate(sentence) for sentence in sentences] == before


def test_sparse_weights(demo_system):
    lengths = Translator(demo_system("phrase"), {"feature-add": ["PhraseLengthFeature name=PL"]})
    changed = lengths.reweighted({"PL_s1": 2}).reweighted({"PL_t1": 1})
    assert changed.translate("xx").score == pytest.approx(lengths.translate("xx").score + 3)


@pytest.mark.parametrize(
    ("mistake", "cause"),
    [
        (lambda t: t.reweighted({"Nothing": 1}), "no feature Nothing"),
        (lambda t: t.reweighted({"WordPenalty0": [1, 2]}), "with 2 weights"),
        (lambda t: t.reweighted({"WordPenalty0": math.nan}), "finite"),
        (lambda t: t.n_best("a", 0), "0 entries"),
        (lambda t: t.tuned(["a", "b"], ["a"]), "2 references"),
        (lambda t: t.tuned(["a"]), "1 references"),
        (lambda t: t.tuned(["a"], ["a"], optimizer="sgd"), "sgd"),
        (lambda t: t.tuned(["a"], ["a"], iterations=-1), "`iterations` from 0"),
    ],
)
def test_mistakes_are_named(translator, mistake, cause):
    with pytest.raises(UserError, match=cause):
        mistake(translator)


@pytest.mark.parametrize(
    ("settings", "cause"),
    [
        (TrainingSettings("phrase", reordering="hier"), "one of 'msd', 'none', not 'hier'"),
        (TrainingSettings("phrase", text="tokenized"), "one of 'raw', 'tokenised'"),
        (TrainingSettings("phrase", optimizer="sgd"), "optimizer must be one of 'mert'"),
        (TrainingSettings("slcfrs", fan_out=(1, 2)), "fan_out must be one of '1,1'"),
        (TrainingSettings("phrase", memory="1G"), "memory must be a number"),
        (TrainingSettings("hiero", max_span=-1), "max_span must be a number from 0"),
        (TrainingSettings("string-to-tree", rule_limits=(15, 3)), "three numbers"),
    ],
)
def test_training_refuses_what_the_command_would(settings, cause, demo_corpus, tmp_path):
    with pytest.raises(UserError, match=cause):
        mosescompat.train(settings, demo_corpus / "train.en", demo_corpus / "train.de", tmp_path)


def test_an_option_takes_several_numbers(demo_system, sentences):
    by_words = Translator(demo_system("hiero"), {"max-chart-span": [1, 1000]})
    rules = by_words.translate(sentences[0]).derivation.applications
    assert max(len(rule.source.words) for rule in rules) == 1


def test_line_ends_are_spaces_in_tuning_too(translator, demo_corpus):
    texts = [list(read_lines(demo_corpus / name)) for name in ("dev.en", "dev.de")]
    wrapped = ([text.replace(" ", "\n", 1) + "\r\n" for text in side] for side in texts)
    found, wanted = (translator.tuned(*each, iterations=2, n_best=30) for each in (wrapped, texts))
    assert found.weights == wanted.weights != translator.weights


@pytest.mark.parametrize("system", ["phrase", "hiero", "discontinuous", "slcfrs", "gnf"])
def test_a_function_acts_as_the_built_in_feature_that_it_copies(system, demo_system, sentences):
    def word_penalty(rule):
        return -len(rule.target.words)

    both = Translator(demo_system(system), QUICK, {"Words": word_penalty})
    built_in = both.reweighted({"WordPenalty0": -0.5})
    ours = both.reweighted({"WordPenalty0": 0, "Words": -0.5})
    for sentence in sentences[:3]:
        wanted, found = built_in.translate(sentence), ours.translate(sentence)
        assert (found.text, found.score) == (wanted.text, pytest.approx(wanted.score, abs=1e-3))
        assert found.features.dense["Words"] == found.features.dense["WordPenalty0"]


def test_a_function_sees_each_rule_once(demo_system, sentences):
    calls = Counter()
    counting = Translator(demo_system("hiero"), QUICK, {"F": lambda r: calls.update([r]) or 0})
    for sentence in 2 * sentences[:2]:
        counting.n_best(sentence, 20)
    assert set(calls.values()) == {1}


def test_tuning_finds_the_weight_of_a_function(demo_system, demo_corpus):
    """The references avoid one word, which only the function can tell from the others."""
    sources = list(read_lines(demo_corpus / "dev.en"))
    start = Translator(demo_system("phrase"), QUICK, {"Die": lambda r: r.target.words.count("die")})
    references = [each.text for each in start.reweighted({"Die": -5}).translate_all(sources)]
    tuned = start.tuned(sources, references, iterations=3, n_best=30)

    def matches(translator):
        return sum(
            translator.translate(f).text == e for f, e in zip(sources, references, strict=True)
        )

    assert start.weights.dense["Die"] == (0,)
    assert tuned.weights.dense["Die"][0] < 0
    assert matches(tuned) > matches(start)


def test_a_function_s_faults_reach_the_caller(demo_system):
    values = {"zero": lambda: 1 / 0, "none": lambda: None, "fine": lambda: 1}
    folder = demo_system("phrase")
    translator = Translator(folder, features={"F": lambda rule: values[rule.source.words[0]]()})
    with pytest.raises(ZeroDivisionError):
        translator.translate("zero")
    with pytest.raises(UserError, match="feature F: its function must return a finite number"):
        translator.translate("none")
    assert translator.translate("fine").features.dense["F"] == (1,)
    with pytest.raises(UserError, match="already"):
        Translator(folder, features={"WordPenalty0": len})


def test_read_table(root):
    first = next(read_table(root / "formats/examples/rule-table.txt"))
    assert first.source == ("[X][NP]", "hat", "[X][NP]", "gesehen", "[X]")
    assert first[2:6] == (
        (0.6, 0.4, 0.7, 0.3), ((0, 0), (1, 1), (2, 3), (3, 2)), (3, 3, 2), {"perfect": 1},
    )  # fmt: skip
    assert first.properties.startswith("{{Tree ")
    text = read_table(root / "formats/examples/phrase-table.txt")
    binary = read_table(root / "tests/formats/binary_tables/phrases.ondisk")
    assert sorted(rule[:2] for rule in binary) == sorted(rule[:2] for rule in text)


def test_read_nbest(root):
    first = next(read_nbest(root / "formats/examples/nbest.txt"))
    assert (first.sentence, first.score) == (0, -3.768)
    assert first.features.dense["TranslationModel0"] == (-2.74, -3.5)
    assert first.features.sparse == {"WT_grüne": 1}


@pytest.mark.parametrize(
    ("read", "text"),
    [
        (read_table, "a ||| b ||| 1\n\na ||| c ||| x\n"),
        (read_table, "a ||| b ||| 1\n\na ||| c ||| 1 ||| 0-0 ||| many\n"),
        (read_nbest, "0 ||| a ||| LM= 1 ||| 1\n\n0 ||| a ||| LM= 1\n"),
    ],
)
def test_readers_name_the_line(read, text, tmp_path):
    (tmp_path / "file").write_text(text)
    with pytest.raises(InputError) as raised:
        list(read(tmp_path / "file"))
    assert raised.value.line == 3
