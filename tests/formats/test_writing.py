import gzip

import pytest

from mosescompat.errors import UserError
from mosescompat.formats.reading import read_lines
from mosescompat.formats.writing import open_output, write_lines


@pytest.fixture(autouse=True, params=["nameless", "hidden"])
def unfinished_files(request, monkeypatch):
    if request.param == "hidden":
        monkeypatch.delattr("os.O_TMPFILE", raising=False)


def test_a_failed_write_keeps_the_old_file_and_leaves_nothing_else(tmp_path):
    write_lines(tmp_path / "table", ["old"])
    with pytest.raises(KeyboardInterrupt), open_output(tmp_path / "table") as file:
        file.write(b"new")
        raise KeyboardInterrupt
    assert [path.read_text() for path in tmp_path.iterdir()] == ["old\n"]


def test_the_suffix_chooses_compression_and_the_bytes_repeat(tmp_path):
    write_lines(tmp_path / "a.gz", ["x"])
    write_lines(tmp_path / "b.gz", ["x"])
    assert gzip.decompress((tmp_path / "a.gz").read_bytes()) == b"x\n"
    assert (tmp_path / "a.gz").read_bytes() == (tmp_path / "b.gz").read_bytes()


@pytest.mark.parametrize("suffix", ["gz", "bz2", "xz", "zst"])
def test_each_compression_reads_back(tmp_path, suffix):
    write_lines(tmp_path / f"a.{suffix}", ["x" * 1000])
    assert (tmp_path / f"a.{suffix}").stat().st_size < 100
    assert list(read_lines(tmp_path / f"a.{suffix}")) == ["x" * 1000]


def test_a_link_is_written_through(tmp_path):
    (tmp_path / "link").symlink_to("real")
    write_lines(tmp_path / "link", ["x"])
    assert (tmp_path / "real").read_text() == "x\n"


def test_an_unwritable_place_is_named(tmp_path):
    with pytest.raises(UserError, match="missing/table: cannot be written: No such file"):
        write_lines(tmp_path / "missing/table", ["x"])
