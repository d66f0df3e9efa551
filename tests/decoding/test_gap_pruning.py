"""The bound on source gaps that keeps search linear in the sentence's length."""

import pytest

from mosescompat.decoding.configuration import load_configuration
from mosescompat.decoding.decoder import Decoder

INI = """\
[input-factors]
0
[mapping]
0 T 0
[distortion-limit]
1
[stack]
0
[beam-threshold]
0
[feature]
UnknownWordPenalty
PhraseDictionaryMemory name=Table num-features=1 path=table input-factor=0 output-factor=0
[weight]
UnknownWordPenalty0= 1
Table= 1
"""


@pytest.mark.parametrize(
    ("options", "partners"),
    [({}, [*range(2, 12), 17, 18, 19]), ({"max-gap-matches": ["0"]}, list(range(2, 20)))],
)
def test_only_the_best_phrases_may_stretch_far(tmp_path, options, partners):
    words = [f"w{at}" for at in range(20)]
    rules = [f"{word} ||| x ||| 0.5" for word in words]
    rules += [f"w0 || w{at} ||| {at} ||| {at / 100}" for at in range(2, 20)]
    (tmp_path / "table").write_text("\n".join(rules))
    (tmp_path / "moses.ini").write_text(INI)
    decoder = Decoder(load_configuration(tmp_path / "moses.ini", options))
    translations = decoder.translate(" ".join(words), n_best=1000)
    used = {int(word) for each in translations for word in each.text.split() if word != "x"}
    assert sorted(used) == partners
