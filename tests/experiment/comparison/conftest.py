"""Systems small enough that their derivations are known, and a test set for them."""

import pytest

from mosescompat.experiment.model import TREE_INPUT, Feature, Model

GLUE = """\
<s> [X] ||| <s> [S] ||| 1 ||| 0-0
[X][S] </s> [X] ||| [X][S] </s> [S] ||| 1 ||| 0-0 1-1
[X][S] [X][X] [X] ||| [X][S] [X][X] [S] ||| 0.5 ||| 0-0 1-1
"""
WORDS = """\
je [X] ||| i [X] ||| 0.9 ||| 0-0
mange [X] ||| eat [X] ||| 0.9 ||| 0-0
mange [X] ||| dine [X] ||| 0.1 ||| 0-0
"""
PHRASES = WORDS.replace(" [X]", "")
HIERO = WORDS + "ne [X][X] plus [X] ||| no longer [X][X] [X] ||| 0.9 ||| 0-0 1-2 2-1\n"
SLCFRS = """\
ne [X] || plus [X] ||| no longer [X] ||| 0.9 ||| 0-0 1-1
[X][X] mange [X][X] [X] ||| [X][X] eat [X] ||| 0.9 ||| 0-0 1-1 2-0
"""
MBOT = """\
ne [X][X] plus [X] ||| not [X][X] [X] || anymore [X] ||| 0.9 ||| 0-0 1-1 2-2
je [X][X] [X] ||| i do [X][X] [X][X] [X] ||| 0.9 ||| 0-0 1-2 1-3
"""
CHART = {"search-algorithm": ["3"]}
SYSTEMS = {
    "phrase": (PHRASES + "ne ||| not ||| 0.9 ||| 0-0\nplus ||| more ||| 0.9 ||| 0-0\n", {}),
    "discontinuous": (PHRASES + "ne || plus ||| do not || anymore ||| 0.9 ||| 0-1 1-2\n", {}),
    "hiero": (HIERO + GLUE, CHART),
    "slcfrs": (WORDS + SLCFRS + GLUE, CHART),
    "mbot": (WORDS + MBOT + GLUE, CHART | TREE_INPUT),
    "gnf": (HIERO, {"search-algorithm": ["10"]}),
}

MARKUP = "</svg></title><script>alert(1)</script> <img/src=x/onerror=alert(1)> &amp; 東京"
SENTENCES = ["je ne mange plus", "je mange", MARKUP]
REFERENCES = ["i do not eat anymore", "i dine", f"<b>{MARKUP}"]
TREES = [
    '<tree label="S"> je <tree label="VP"> ne <tree label="V"> mange </tree> plus </tree> </tree>',
    '<tree label="S"> je <tree label="V"> mange </tree> </tree>',
]
LANGUAGE_MODEL = """\
\\data\\
ngram 1=6
ngram 2=3

\\1-grams:
-1\t<unk>\t0
-1\t<s>\t0
-1\t</s>
-1\ti\t0
-1\tnot\t0
-1\teat\t0

\\2-grams:
-0.1\t<s> i
-0.1\tnot eat
-0.5\teat </s>

\\end\\
"""


@pytest.fixture(scope="session")
def systems(tmp_path_factory):
    """A folder with each system, `test.fr` and `test.en`, and two of those as `trees.*`."""
    root = tmp_path_factory.mktemp("systems")
    for name, (rules, search) in SYSTEMS.items():
        folder = root / name
        folder.mkdir()
        (folder / "rules").write_text(rules)
        (folder / "lm").write_text(LANGUAGE_MODEL)
        features = [
            Feature("UnknownWordPenalty", "Unknown", (1,)),
            Feature("PhraseDictionaryMemory", "Rules", (1,), "table-limit=1", table="rules"),
            Feature("KENLM", "LM", (0.5,), "path=lm"),
            *([] if search else [Feature("Distortion", "Distortion", (0.1,))]),
        ]
        Model(features, search).write(folder)
    (root / "hiero/tuning.tsv").write_text(
        "0\t20.5\t9\tLM= 1\n1\t31.25\t9\tLM= 2\n2\t30\t9\tLM= 3\n"
    )
    files = {
        "test.fr": SENTENCES,
        "test.en": REFERENCES,
        "trees.fr": TREES,
        "trees.en": REFERENCES[:2],
    }
    for name, lines in files.items():
        (root / name).write_text("".join(f"{line}\n" for line in lines), encoding="utf-8")
    return root
