"""A folder's compiled copies give what its text gives, whatever has happened to either."""

import errno
import gzip
import os
import shutil
from concurrent.futures import ThreadPoolExecutor
from pathlib import Path

import pytest

from mosescompat import InputError, Translator
from mosescompat.decoding.configuration import load_configuration
from mosescompat.decoding.decoder import Decoder
from mosescompat.experiment.model import open_folder
from mosescompat.formats import compiled_copies
from mosescompat.formats.compiled_copies import CompiledCopies, Recipe
from mosescompat.formats.kenlm_header import Cursor, read_header
from mosescompat.formats.reading import map_file
from mosescompat.formats.text_table import TextTable
from mosescompat.lm import compiling

INI = """\
[distortion-limit]
0
[feature]
UnknownWordPenalty
PhraseDictionaryMemory name=TM num-features=1 path=table
LexicalReordering name=LR num-features=2 type=wbe-monotonicity-backward-fe path=reordering.gz
KENLM name=LM path=lm
[weight]
UnknownWordPenalty0= 1
TM= 1
LR= 1 1
LM= 1
"""
TABLE = "das ||| the ||| 0.9\nhaus ||| house ||| 0.60\nhaus ||| home ||| 0.2\n"
REORDERING = b"das ||| the ||| 0.7 0.3\nhaus ||| house ||| 0.6 0.4\nhaus ||| home ||| 0.5 0.5\n"
WORDS = "".join(f"-1\t{word}\t-0.3\n" for word in ["<unk>", "<s>", "</s>", "the", "house", "home"])
LM = f"\\data\\\nngram 1=6\nngram 2=1\n\\1-grams:\n{WORDS}\\2-grams:\n-0.9\tthe house\n\\end\\\n"


@pytest.fixture
def folder(tmp_path, monkeypatch):
    monkeypatch.setattr(compiled_copies, "_SMALLEST_TEXT", 0)
    folder = tmp_path / "system"
    folder.mkdir()
    for name, text in {"moses.ini": INI, "table": TABLE, "lm": LM}.items():
        (folder / name).write_text(text)
    (folder / "reordering.gz").write_bytes(gzip.compress(REORDERING))
    return folder


@pytest.fixture
def compiled(monkeypatch):
    """The names of the files that have been compiled, or read as text tables."""
    names = []

    def noting(function):
        def noted(reader, *others, **options):
            names.append(Path(reader.path).name)
            return function(reader, *others, **options)

        return noted

    monkeypatch.setattr(TextTable, "build", noting(TextTable.build))
    monkeypatch.setattr(compiling, "hash_arpa", noting(compiling.hash_arpa))
    return names


def n_best(model):
    return [(t.text, t.score, t.features) for t in Translator(model).n_best("das haus", 9)]


def copy_of(folder, name):
    (path,) = (p for p in folder.glob(f"compiled/{name}.*") if p.suffix not in (".json", ".lock"))
    return path


def rewrite_unseen(path, content):
    """In place, with the same size and time."""
    old = path.stat()
    assert len(content) == old.st_size
    path.write_bytes(content)
    os.utime(path, ns=(old.st_atime_ns, old.st_mtime_ns))


def test_copies_are_made_once_and_translate_as_the_text(folder, compiled, monkeypatch):
    from_text = n_best(folder / "moses.ini")
    assert not (folder / "compiled").exists()
    compiled.clear()
    assert n_best(folder) == from_text
    monkeypatch.setattr(compiled_copies, "_sha1", pytest.fail)
    assert n_best(folder) == from_text
    assert sorted(compiled) == ["lm", "reordering.gz", "table"]
    assert (folder / "moses.ini").read_text() == INI


@pytest.mark.parametrize(
    ("name", "old", "new"), [("table", b".60", b".01"), ("lm", b"-0.9", b"-9.0")]
)
def test_an_edit_shows_though_size_and_time_stay(folder, name, old, new):
    running = Translator(folder)
    rewrite_unseen(folder / name, (folder / name).read_bytes().replace(old, new))
    assert n_best(folder) == n_best(folder / "moses.ini")
    assert n_best(folder)[0][0] == "the home"
    assert copy_of(folder, name).exists()  # and the old one is gone
    assert running.translate("das haus").text == "the house"


def test_a_folder_that_is_copied_moved_or_linked_to_keeps_its_copies(folder, compiled, tmp_path):
    expected = n_best(folder)
    compiled.clear()
    assert n_best(shutil.copytree(folder, tmp_path / "b", copy_function=shutil.copy)) == expected
    moved = folder.rename(tmp_path / "c")
    folder.mkdir()
    for name in ("moses.ini", "table", "reordering.gz", "lm"):
        (folder / name).symlink_to(moved / name)
    assert n_best(moved) == n_best(folder) == expected
    assert not compiled


@pytest.mark.parametrize("damage", ["cut", "changed", "deleted", "record"])
@pytest.mark.parametrize("name", ["table", "lm"])
def test_a_damaged_copy_is_made_again(folder, compiled, name, damage):
    expected = n_best(folder)
    compiled.clear()
    path = copy_of(folder, name)
    sound = path.read_bytes()
    match damage:
        case "cut":
            path.write_bytes(sound[: len(sound) // 2])
        case "changed":
            rewrite_unseen(path, sound[:-60] + bytes([sound[-60] ^ 1]) + sound[-59:])
        case "deleted":
            path.unlink()
        case "record":
            path.with_suffix(".json").write_text("[]")
    assert n_best(folder) == expected
    assert compiled == [name]
    assert path.read_bytes() == sound


def test_of_several_that_open_at_once_one_compiles(folder, compiled):
    with ThreadPoolExecutor(4) as pool:
        first, *others = pool.map(n_best, [folder] * 4)
    assert others == [first] * 3
    assert sorted(compiled) == ["lm", "reordering.gz", "table"]


def test_a_folder_that_takes_no_copies_opens_quietly_from_text(folder, caplog):
    (folder / "compiled").write_text("mine")  # permissions would not stop root
    assert n_best(folder) == n_best(folder / "moses.ini")
    assert not caplog.records


def test_a_disk_that_fills_costs_a_warning_and_leaves_nothing(folder, monkeypatch, caplog):
    def fail(*_, **__):
        raise OSError(errno.ENOSPC, os.strerror(errno.ENOSPC))

    monkeypatch.setattr("tempfile.TemporaryFile", fail)
    assert n_best(folder) == n_best(folder / "moses.ini")
    assert "table: reading the text" in caplog.text
    assert "No space left" in caplog.text
    assert [path.suffix for path in folder.glob("compiled/*table*")] == [".lock"]


def test_a_fault_in_the_text_is_told_at_its_line(folder):
    n_best(folder)
    (folder / "table").write_text(TABLE + "a ||| b ||| x\n")
    with pytest.raises(InputError, match="system/table:4: "):
        n_best(folder)


def test_a_text_that_changes_while_it_is_compiled_gets_no_copy(folder):
    text = folder / "table"

    def change_and_compile(output):
        text.write_text("other")
        output.write_text("other")

    copies = CompiledCopies(folder)
    assert copies.open(Recipe(text, None, change_and_compile, Path.read_text)) is None
    text.write_text(TABLE)
    recipe = Recipe(text, None, lambda output: shutil.copy(text, output), Path.read_text)
    assert copies.open(recipe) == TABLE


def test_a_model_beyond_the_memory_becomes_a_trie(folder):
    decoders = (
        Decoder(open_folder(folder, memory=1)),
        Decoder(load_configuration(folder / "moses.ini")),
    )
    assert read_header(Cursor(map_file(copy_of(folder, "lm")))).structure.is_trie
    assert decoders[0].translate("das haus", 9) == decoders[1].translate("das haus", 9)


def test_each_way_to_read_a_table_has_its_own_copy(folder):
    (folder / "table").write_text(TABLE + "haus+NN ||| the ||| 1\n")
    for options in ({}, {"factor-delimiter": "+"}, {}):
        found, expected = (Translator(each, options) for each in (folder, folder / "moses.ini"))
        assert found.n_best("haus", 9) == expected.n_best("haus", 9)
