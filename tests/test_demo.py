from demo.corpus import write_corpus
from mosescompat.formats.reading import read_lines


def test_the_corpus_repeats_and_keeps_its_sets_apart(tmp_path):
    for copy in "ab":
        write_corpus(tmp_path / copy, {"train": 200, "test": 50})
    for file in (tmp_path / "a").iterdir():
        assert file.read_bytes() == (tmp_path / "b" / file.name).read_bytes()
    assert set(read_lines(tmp_path / "a/train.en")).isdisjoint(read_lines(tmp_path / "a/test.en"))


def test_the_corpus_links_words_across_gaps(tmp_path):
    write_corpus(tmp_path, {"train": 1000})
    partners = set()
    files = [read_lines(tmp_path / f"train.{suffix}") for suffix in ("en", "de", "align")]
    for english, german, alignment in zip(*files, strict=True):
        links = [tuple(map(int, link.split("-"))) for link in alignment.split()]
        for position, word in enumerate(english.split()):
            partners.add((word, *(german.split()[j] for i, j in links if i == position)))
    assert {("calls", "ruft", "an"), ("bought", "hat", "gekauft"), ("anymore", "mehr")} <= partners
