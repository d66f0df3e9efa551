"""The table's limit keeps the best rules, though costly features see only those that may be."""

from random import Random

import pytest

from mosescompat.decoding.decoder import Request
from mosescompat.formats.weights import Weights

WORDS = ["the", "house", "is", "small", "he", "has", "read", "book", "unheard"]
FEATURES = [
    "OpSequenceModel name=OSM num-features=5 path=model/lm.arpa",
    "KENLM name=LM1 factor=0 path=model/lm.arpa order=1 oov-feature=1",
]


@pytest.mark.parametrize(
    ("operations", "second"),
    [
        ((0.1, 0, 0, 0, 0), (0.1, 0)),
        ((-0.5, 0, 0, 0, 0), (0.1, 0)),
        ((0.1, 0, 0, 0, 0), (-0.9, 0)),
        ((0.01, 1, 2, 1, 3), (0.01, -1)),
        ((0.01, -1, -1, -1, -1), (0.01, 5)),
    ],
)
def test_the_limit_keeps_the_best_under_weights_of_either_sign(model, load, operations, second):
    random = Random(0)
    targets = sorted({" ".join(random.choices(WORDS, k=random.randint(2, 4))) for _ in range(200)})
    with (model / "phrase-table").open("w") as table:
        for target in targets:
            links = random.choice(["0-0 1-1", "0-1 2-0", "0-1 1-0 2-1", "1-0"])
            table.write(f"a b c ||| {target} ||| {random.random():.4f} 0.5 ||| {links}\n")

    def estimates(limit):
        limited = "-feature-overwrite", f"TranslationModel0 table-limit={limit}"
        decoder = load(*limited, "-feature-add", *FEATURES)
        decoder = decoder.reweighted(Weights({"OSM": operations, "LM1": second}))
        options = decoder.search(decoder.reader.parse("a b c"), Request(options=True)).options
        return sorted(each.rule_estimate for each in options if not each.is_unknown_word)

    assert estimates(5) == pytest.approx(estimates(0)[-5:], abs=1e-4)
