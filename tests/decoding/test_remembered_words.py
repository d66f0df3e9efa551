"""A decoder that runs for months meets new words without end, and must not keep them all."""

import pytest

from mosescompat.decoding import model
from mosescompat.decoding.configuration import load_configuration
from mosescompat.decoding.decoder import Decoder
from mosescompat.parallel import ordered_map

LIMIT = 20_000


@pytest.mark.parametrize("name", ["PREnc.minphr", "phrases.ondisk", "phrases.probing"])
def test_moses_s_tables_forget_and_translate_as_before(name, root, tmp_path, monkeypatch):
    monkeypatch.setattr(model, "_REMEMBERED_WORD_BYTES", LIMIT)
    (tmp_path / "table").symlink_to(root / "tests/formats/binary_tables" / name)
    (tmp_path / "moses.ini").write_text(
        "[mapping]\n0 T 0\n[distortion-limit]\n0\n[feature]\nUnknownWordPenalty\n"
        "PhraseDictionaryMemory name=TM num-features=4 path=table\n[weight]\nTM= 1 1 1 1\n"
    )
    decoder = Decoder(load_configuration(tmp_path / "moses.ini"))
    (tmp_path / "table").unlink()  # the files are not opened again
    known = decoder.translate("das haus")[0].text
    assert known != "das haus"

    words = [f"{number:0100}" for number in range(2000)]
    found = ordered_map(lambda word: decoder.translate(f"das haus {word}")[0].text, words, 3)
    assert list(found) == [f"{known} {word}" for word in words]
    assert 0 < decoder._model.paths[0].steps[0].table.remembered_bytes < 2 * LIMIT
