import gzip
import random
import struct

import pytest

from mosescompat.errors import InputError, UserError
from mosescompat.formats.kenlm_trie import Quantisation, TrieOptions
from mosescompat.lm.compiling import compile_language_model, predict_sizes
from mosescompat.lm.hashing import HashingSettings
from mosescompat.lm.loading import load_language_model


@pytest.fixture
def example(root):
    return root / "formats/examples/model.arpa"


@pytest.mark.parametrize(("order", "gaps"), [(2, 0), (3, 0), (5, 0.9), (10, 0.3), (20, 0)])
def test_a_binary_file_matches_as_its_arpa_file(
    tmp_path, random_model, sentences, compiled, order, gaps
):
    arpa = random_model(order, order, gaps, keep_contexts=False).write(tmp_path / "arpa")
    text, binary = load_language_model(arpa), load_language_model(compiled(arpa))
    binary.verify()
    for sentence in sentences(order, 30) + sentences(99, 20, words=14):
        words = ["<s>", *sentence, "</s>"]
        for end in range(1, len(words) + 1):
            for ngram in (words[:end], words[end - 1 : end + 1]):
                assert binary.match(ngram) == text.match(ngram)


@pytest.mark.parametrize(("order", "gaps"), [(2, 0), (4, 0), (5, 0.9)])
@pytest.mark.parametrize("has_unknown", [True, False])
def test_kenlm_opens_what_we_write(
    tmp_path, kenlm, random_model, sentences, compiled, order, gaps, has_unknown
):
    plain = random_model(order, order, gaps)
    if not has_unknown:
        del plain.ngrams["<unk>",]
    model = kenlm.Model(str(compiled(plain.write(tmp_path / "arpa"), unknown_log10_prob=-7)))
    plain.ngrams.setdefault(("<unk>",), (-7, 0))
    for sentence in sentences(order, 30) + sentences(99, 20, words=14):
        words = ["<s>", *sentence, "</s>"]
        wanted = [plain.score(words[:end]) for end in range(2, len(words) + 1)]
        assert [score for score, _, _ in model.full_scores(" ".join(sentence))] == wanted


@pytest.mark.parametrize(
    ("name", "trie"),
    [
        ("lm.probing", None),
        ("lm.trie", TrieOptions()),
        ("lm.quantized", TrieOptions(Quantisation(8, 7), 22)),
    ],
)
def test_the_bytes_are_those_of_moses(tmp_path, shared, name, trie):
    inputs = shared / "conformance/inputs"
    compile_language_model(inputs / "lm.arpa.gz", tmp_path / name, HashingSettings(), trie)
    assert (tmp_path / name).read_bytes() == (inputs / name).read_bytes()


@pytest.mark.parametrize("trie", [TrieOptions(), TrieOptions(Quantisation(4, 3), 22)])
@pytest.mark.parametrize(("order", "gaps"), [(2, 0), (5, 0.9), (10, 0.3)])
def test_a_trie_sorted_on_disk_is_the_same_file(
    tmp_path, monkeypatch, random_model, order, gaps, trie
):
    monkeypatch.setattr("mosescompat.lm.trie_sorting._BLOCK", 64)
    arpa = random_model(order, order, gaps, keep_contexts=False).write(tmp_path / "arpa")
    for name, memory in ("memory", 1 << 30), ("disk", 0):
        compile_language_model(arpa, tmp_path / name, HashingSettings(), trie, memory)
    assert (tmp_path / "disk").read_bytes() == (tmp_path / "memory").read_bytes()


def test_so_it_is_with_repeated_ngrams_an_empty_order_and_no_unknown_word(tmp_path, tool):
    bigrams = ["-0.5 a b -0.25", "0 b a", *(f"-{n} a b -1" for n in range(1, 3000))]
    sections = [["-1 <s>", "0 </s>", "-1 a -0.5", "-inf b", "-3 a"], bigrams, ["-1 b b b"], []]
    lines = ["\\data\\", *(f"ngram {n}={len(each)}" for n, each in enumerate(sections, 1))]
    lines += (line for n, each in enumerate(sections, 1) for line in [f"\\{n}-grams:", *each])
    (tmp_path / "arpa").write_text("\n".join([*lines, "\\end\\"]))
    tool("build_binary", "trie", "arpa", "memory")
    tool("build_binary", "-S", "1K", "-T", "prefix", "trie", "arpa", "disk")
    assert (tmp_path / "disk").read_bytes() == (tmp_path / "memory").read_bytes()
    done = tool("build_binary", "-m", "0", "-T", "absent/x", "trie", "arpa", "disk", fails=True)
    assert "absent: cannot hold temporary files" in done.stderr


def test_quantising_takes_the_means_of_equally_full_bins(tmp_path, example):
    trie = TrieOptions(Quantisation(1, 2))
    compile_language_model(example, tmp_path / "binary", HashingSettings(), trie)
    model = load_language_model(tmp_path / "binary")
    bigrams = [["das", "haus"], ["haus", "</s>"], ["<s>", "das"]]
    assert [model.match(words)[0] for words in bigrams] == [-0.5, -0.3125, -0.3125]


@pytest.mark.parametrize("trie", [None, TrieOptions(), TrieOptions(Quantisation(5, 3), 9)])
def test_predicted_sizes_lack_only_the_header_and_the_words(tmp_path, example, trie):
    compile_language_model(example, tmp_path / "binary", HashingSettings(multiplier=3), trie)
    rest = 136 + len("<unk> <s> </s> das haus ")
    assert predict_sizes(example, 3, [trie]) == [(tmp_path / "binary").stat().st_size - rest]


def test_a_file_cut_anywhere_is_an_error(tmp_path, example, compiled):
    whole = compiled(example).read_bytes()
    for size in {*range(0, len(whole), len(whole) // 100), *range(len(whole) - 30, len(whole))}:
        (tmp_path / "cut").write_bytes(whole[:size])
        with pytest.raises(InputError, match=r"cut short|not a language model"):
            load_language_model(tmp_path / "cut")


@pytest.mark.parametrize(
    ("offset", "new", "message"),
    [
        (34, b"incomplete\n", "did not finish"),
        (49, b"4", "format has version 4, not 5"),
        (60, struct.pack(">f", 1), "another kind of machine"),
        (88, b"\x40", "its order is 64"),
        (92, struct.pack("f", float("nan")), "its multiplier is nan"),
        (96, b"\x09", "number 9, is unknown"),
        (104, b"\x07", "data structure has version 7"),
        (108, b"\xff" * 8, "counts are impossible"),
        (116, b"\x70", "cut short or damaged"),
    ],
)
def test_faults_in_the_header_are_named(example, compiled, offset, new, message):
    path = compiled(example)
    with path.open("r+b") as file:
        file.seek(offset)
        file.write(new)
    with pytest.raises(InputError, match=message):
        load_language_model(path)


def test_a_compressed_binary_file_is_named(example, compiled):
    path = compiled(example)
    path.write_bytes(gzip.compress(path.read_bytes()))
    with pytest.raises(InputError, match="KenLM binary model, which only works as a plain file"):
        load_language_model(path)


def test_seeded_damage_gives_numbers_or_an_error(
    tmp_path, monkeypatch, random_model, sentences, compiled, walk
):
    # On the heap, unlike in a mapping, AddressSanitizer sees a read just past the end.
    monkeypatch.setattr("mosescompat.lm.loading.map_file", lambda p: memoryview(p.read_bytes()))
    whole = compiled(random_model(4, 4).write(tmp_path / "arpa")).read_bytes()
    generator = random.Random(0)
    errors = 0
    for trial in range(150):
        damaged = bytearray(whole)
        for _ in range(generator.choice([1, 1, 20])):
            # Quantised files are mostly centres, so favour both ends.
            start = int(len(whole) * generator.betavariate(0.3, 0.3)) % len(whole)
            size = min(generator.choice([1, 8, 4000]), len(whole) - start)
            filling = generator.choice([generator.randbytes(size), b"\xff" * size, bytes(size)])
            damaged[start : start + size] = filling
        path = tmp_path / f"damaged{trial}"
        path.write_bytes(damaged)
        try:
            model = load_language_model(path)
            for sentence in sentences(4, 30):
                assert all(score == score for _, score, _, _ in walk(model, sentence))
            model.verify()
        except UserError as error:
            assert str(error).startswith(f"{path}: ")
            errors += 1
    assert errors > 50


def test_seeded_damage_to_arpa_text_gives_a_model_or_an_error(tmp_path, example, compiled):
    whole = example.read_bytes()
    generator = random.Random(0)
    errors = 0
    for _ in range(100):
        start, source = generator.randrange(len(whole)), generator.randrange(len(whole))
        patch = generator.choice(
            [generator.randbytes(1), whole[source:][: generator.randrange(20)]]
        )
        (tmp_path / "arpa").write_bytes(whole[:start] + patch + whole[start + 1 :])
        try:
            load_language_model(compiled(tmp_path / "arpa")).verify()
        except InputError:
            errors += 1
    assert 50 < errors < 100


def test_a_table_without_a_vacant_bucket_is_an_error_not_a_hang(tmp_path, example):
    path = tmp_path / "binary"
    compile_language_model(example, path, HashingSettings())
    data = path.read_bytes()
    words = data.index(b"<unk>")
    path.write_bytes(data[: words - 36] + b"\x01" * 36 + data[words:])
    with pytest.raises(UserError, match="damaged"):
        load_language_model(path).match(["<s>", "das", "haus"])
