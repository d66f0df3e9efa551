import random
from collections import Counter

import pytest

from mosescompat.errors import InputError
from mosescompat.formats.corpus import Corpus
from mosescompat.training.lexicon import build_lexicons


def lexicons(folder, source, target, alignment, weights=None):
    files = {"f": source, "e": target, "a": alignment} | ({"w": weights} if weights else {})
    for name, lines in files.items():
        (folder / name).write_text("".join(f"{line}\n" for line in lines))
    build_lexicons(Corpus(*(folder / name for name in files)), folder / "f2e", folder / "e2f")
    return [(folder / name).read_text().splitlines() for name in ("f2e", "e2f")]


def relative_frequencies(counts):
    totals = Counter()
    for (given, _), count in counts.items():
        totals[given] += count
    return sorted(f"{word} {given} {n / totals[given]:.7f}" for (given, word), n in counts.items())


@pytest.mark.parametrize("seed", range(5))
def test_weighted_relative_frequencies_of_links(tmp_path, seed):
    draw = random.Random(seed)
    counts, rows = Counter(), []
    for _ in range(40):
        source = draw.choices("abcd", k=draw.randrange(5))
        target = draw.choices("aäyz", k=draw.randrange(5))
        links = [(i, j) for i in range(len(source)) for j in range(len(target))]
        links = [link for link in links if draw.random() < 0.3]
        weight = draw.choice([0.25, 1, 3])
        pairs = [(source[i], target[j]) for i, j in links]
        pairs += [(word, "NULL") for i, word in enumerate(source) if all(i != a for a, _ in links)]
        pairs += [("NULL", word) for j, word in enumerate(target) if all(j != b for _, b in links)]
        for pair in pairs:
            counts[pair] += weight
        points = " ".join(f"{i}-{j}" for i, j in links)
        rows.append((" ".join(source), " ".join(target), points, weight))

    direct, inverse = lexicons(tmp_path, *zip(*rows, strict=True))

    assert direct == relative_frequencies(counts)
    assert inverse == relative_frequencies({pair[::-1]: n for pair, n in counts.items()})


def test_bad_points_are_left_out_with_one_warning(tmp_path, caplog):
    direct, _ = lexicons(tmp_path, ["a"] * 3, ["x"] * 3, ["0-0", "0-0 4-0", "0-x"])
    assert direct == ["NULL a 0.3333333", "x NULL 1.0000000", "x a 0.6666667"]
    (message,) = caplog.messages
    assert "a:2: " in message
    assert "2 of 3 sentence pairs; source and target may be swapped" in message


def test_a_bad_weight_names_its_line(tmp_path):
    with pytest.raises(InputError, match="w:2: expected the weight"):
        lexicons(tmp_path, "aa", "xx", ["0-0"] * 2, ["1", "heavy"])


def test_the_example_comes_from_the_example_corpus(root, tmp_path):
    examples = root / "formats/examples"
    corpus = Corpus(examples / "corpus.en", examples / "corpus.tree.de", examples / "corpus.align")
    build_lexicons(corpus, tmp_path / "f2e", tmp_path / "e2f")
    assert (tmp_path / "f2e").read_text() == (examples / "lex.f2e").read_text()
