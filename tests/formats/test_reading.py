import bz2
import gzip
import itertools
import lzma

import pytest

from mosescompat.errors import InputError, UserError
from mosescompat.formats.reading import encode, read_chunks, read_lines, read_parallel, split_tokens
from mosescompat.kernels import LineError
from mosescompat.kernels._text import is_utf8

TEXT = "zwei männer\n\nim freien\n"
SPELLINGS = {
    "plain": TEXT.encode(),
    "byte-order mark": TEXT.encode("utf-8-sig"),
    "utf-16": TEXT.encode("utf-16"),
    "crlf": TEXT.replace("\n", "\r\n").encode(),
    "utf-32": TEXT.encode("utf-32"),
    "bare cr": TEXT.replace("\n", "\r").encode(),
    "no final newline": TEXT.encode()[:-1],
    "two gzip members": gzip.compress(TEXT.encode()[:7]) + gzip.compress(TEXT.encode()[7:]),
    "bzip2": bz2.compress(TEXT.encode()),
    "xz": lzma.compress(TEXT.encode()),
    "zstd": b"\x28\xb5\x2f\xfd\x20\x18\xc1\0\0" + TEXT.encode(),  # one stored block of 24 bytes
}


@pytest.mark.parametrize("size", [2, 3, 1000])
@pytest.mark.parametrize("spelling", SPELLINGS)
def test_every_spelling_gives_the_same_lines(tmp_path, spelling, size):
    (tmp_path / "text").write_bytes(SPELLINGS[spelling])
    chunks = list(read_chunks(tmp_path / "text", size))
    assert b"".join(chunk.data for chunk in chunks) == TEXT.encode()
    assert chunks[-1].first_line + len(chunks[-1].lines()) == 4


@pytest.mark.parametrize("text", [TEXT, ""])
@pytest.mark.parametrize("name", ["text.gz", "text.bz2"])
@pytest.mark.parametrize("compress", [gzip.compress, bz2.compress, lzma.compress, bytes])
def test_the_content_tells_the_compression_whatever_the_name(tmp_path, compress, name, text):
    (tmp_path / name).write_bytes(compress(text.encode()))
    assert list(read_lines(tmp_path / name)) == text.splitlines()


def test_bytes_that_are_not_utf8_pass_through(tmp_path):
    (tmp_path / "text").write_bytes(b"caf\xe9\n")
    assert [encode(line) for line in read_lines(tmp_path / "text")] == [b"caf\xe9"]


def test_the_first_byte_that_is_not_utf8_is_placed(tmp_path, caplog):
    (tmp_path / "text").write_bytes("ä\n".encode() * 6 + b"\xe4\n" * 9)
    list(read_chunks(tmp_path / "text", 8))
    (warning,) = caplog.messages
    assert "text:7: byte 0xe4 is not UTF-8" in warning


def test_the_kernel_and_python_agree_on_what_is_utf8():
    edges = b"a\x80\x8f\x90\x9f\xa0\xbf\xc1\xc2\xe0\xed\xef\xf0\xf4\xf5"
    for sequence in map(bytes, itertools.product(edges, repeat=4)):
        is_valid = sequence.decode(errors="ignore").encode() == sequence
        for offset in (0, 2, 17, 240, 241, 242):  # the kernel's first block ends at 243
            assert is_utf8(b"x" * offset + sequence + b"\n") == is_valid


def test_a_stray_cr_does_not_end_a_line(tmp_path):
    (tmp_path / "text").write_bytes(b"a\rb\nc\n")
    assert list(read_lines(tmp_path / "text")) == ["a\rb", "c"]


@pytest.mark.parametrize("encoding", ["utf-16-le", "utf-16-be"])
def test_utf16_without_its_mark_is_refused(tmp_path, encoding):
    (tmp_path / "text").write_bytes(TEXT.encode(encoding))
    with pytest.raises(InputError, match="text:1: this looks like UTF-16"):
        list(read_lines(tmp_path / "text"))


def test_an_endless_line_is_refused(monkeypatch):
    monkeypatch.setattr("mosescompat.memory.cgroup_limit", lambda: 50 << 20)
    with pytest.raises(InputError, match="zero:1: the line is longer than 16 MiB"):
        list(read_lines("/dev/zero"))


def test_only_space_and_tab_separate_tokens():
    assert split_tokens(" a\u00a0b\tc\u2028d  e ") == ["a\u00a0b", "c\u2028d", "e"]


def test_a_cut_off_gzip_file_is_named(tmp_path):
    (tmp_path / "text").write_bytes(gzip.compress(TEXT.encode() * 100)[:-9])
    with pytest.raises(InputError, match=r"text:\d+: the file is cut short"):
        list(read_lines(tmp_path / "text"))


def test_a_kernel_error_gets_its_file_and_line(tmp_path):
    (tmp_path / "text").write_text("a\nb\nc\nd\n")
    last = list(read_chunks(tmp_path / "text", 4))[-1]
    with pytest.raises(InputError, match="text:4: no good"), last.located():
        raise LineError("no good", 1)


def test_parallel_files_stay_in_step(tmp_path):
    (tmp_path / "a").write_text("1\n\n3\n")
    (tmp_path / "b").write_text("x\ny\n\n")
    batches = read_parallel([tmp_path / "a", tmp_path / "b"], 2)
    assert [(a.first_line, a.data, b.data) for a, b in batches] == [
        (1, b"1\n\n", b"x\ny\n"),
        (3, b"3\n", b"\n"),
    ]


def test_parallel_files_of_unequal_length_are_refused(tmp_path):
    (tmp_path / "a").write_text("1\n2\n3\n")
    (tmp_path / "b").write_text("x\ny\n")
    with pytest.raises(UserError, match=r"b ends after line 2 but .*a goes on"):
        list(read_parallel([tmp_path / "a", tmp_path / "b"], 2))


@pytest.mark.parametrize("size", [1, 2, 5])
def test_only_blank_lines_may_outlast_a_parallel_file(tmp_path, size):
    paths = [tmp_path / "a", tmp_path / "b"]
    paths[0].write_text("1\n2\n\n \n\n")
    paths[1].write_text("x\ny\n")
    assert b"".join(a.data for a, _ in read_parallel(paths, size)) == b"1\n2\n"
    paths[0].write_text("1\n2\n\n \n\n3\n")
    with pytest.raises(UserError, match="b ends after line 2"):
        list(read_parallel(paths, size))
