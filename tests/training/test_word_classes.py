import random
from collections import Counter
from itertools import pairwise
from math import log

import pytest

from mosescompat.training import word_classes
from mosescompat.training.word_classes import learn_classes


def log_probability(sentences, classes):
    """Under a class bigram model, but for a term that no choice of classes changes."""
    text = [0, *(classes.get(word, 0) for words in sentences for word in [*words, None])]
    bigrams, sizes = Counter(pairwise(text)), Counter(text[1:])
    return sum(n * log(n) for n in bigrams.values()) - 2 * sum(n * log(n) for n in sizes.values())


@pytest.mark.parametrize("seed", range(5))
def test_no_single_move_improves_the_classes(tmp_path, monkeypatch, seed):
    monkeypatch.setattr(word_classes, "_LEAST_GAIN", 0)
    draw = random.Random(seed)
    sentences = [draw.choices("aaaabbbccdefghijkl", k=draw.randint(1, 9)) for _ in range(30)]
    (tmp_path / "text").write_text("".join(" ".join(words) + "\n" for words in sentences))
    classes = learn_classes([tmp_path / "text"], 4)
    found = log_probability(sentences, classes)
    for word in classes:
        for other in range(2, 6):
            assert log_probability(sentences, classes | {word: other}) < found + 1e-5


def test_few_words_and_rare_words(tmp_path):
    (tmp_path / "text").write_text("b a\n\nb c a\n")
    assert learn_classes([tmp_path / "text"], 10**9, 2) == {"a": 3, "b": 2, "c": 1}
    (tmp_path / "text").write_text("")
    assert learn_classes([tmp_path / "text"], 5) == {}


def test_mkcls_writes_both_files(tool, tmp_path):
    (tmp_path / "train").write_text("the dog\nthe cat\na dog\na $\nthe $\n")
    assert "stand-in" in tool("mkcls", "-c2", "-n2", "-ptrain", "-Vout", "opt").stderr
    classes = "$\t3\na\t2\ncat\t3\ndog\t3\nthe\t2\n"
    assert (tmp_path / "out").read_text() == tool("mkcls", "-c2", "-V", "opt").stdout == classes
    assert (tmp_path / "out.cats").read_text().splitlines()[1:5] == [
        "0:$,",
        "1:",
        "2:a,the,",
        "3:mkcls-mapped-dollar-symbol-$,cat,dog,",
    ]
