"""What differs between systems and between C++ libraries must change no result."""

import math
import sys

import pytest

from mosescompat.errors import InputError
from mosescompat.formats.reading import read_lines
from mosescompat.formats.tables import open_rule_table
from mosescompat.precision import single

# `mosescompat`, on a system that has only what POSIX promises, and on a processor without isal.
WITHOUT_LINUX = """
import fcntl, mmap, os, re, sys

linux = r"sched_|posix_f|MADV_(?!DONTNEED)|MAP_POPULATE|O_(TMPFILE|PATH|DIRECT$)|F_.ETPIPE|F_OFD"
linux += r"|memfd|pipe2|eventfd|splice|copy_file_range|fdatasync|pidfd|.*xattr"
for module in (fcntl, mmap, os):
    for name in filter(re.compile(linux).match, dir(module)):
        delattr(module, name)
sys.modules["isal"] = None

def hide(event, arguments):
    if event in ("open", "os.listdir") and str(arguments[0]).startswith(("/proc/", "/sys/")):
        raise FileNotFoundError(arguments[0])

sys.addaudithook(hide)
from mosescompat.cli import runners
getattr(runners, sys.argv.pop(1))()
"""


def test_a_system_trains_and_translates_without_linux(demo_corpus, demo_system, tool, tmp_path):
    plain = [sys.executable, "-c", WITHOUT_LINUX]
    files = {"source": "en", "target": "de", "alignment": "align"}
    corpus = [f"--{role}={demo_corpus}/train.{suffix}" for role, suffix in files.items()]
    tool(*plain, "train", "--system=phrase", "--output=system", *corpus)
    usual = demo_system("phrase")
    for name in ("phrase-table.gz", "lm.arpa.gz"):
        assert list(read_lines(tmp_path / "system" / name)) == list(read_lines(usual / name))
    text = (demo_corpus / "dev.en").read_text()
    expected = tool("mosescompat", "translate", usual, stdin=text).stdout
    assert tool(*plain, "translate", "system", stdin=text).stdout == expected


def score_of(folder, spelling):
    (folder / "table").write_text(f"a ||| b ||| {spelling}\n")
    return open_rule_table(folder / "table").look_up([b"a"])[0][2][0]


@pytest.mark.parametrize(
    "spelling", ["0.12345678901234567", "1.", ".5", "+1E+2", "1e-40", "1" + "0" * 400 + "e-400"]
)
def test_numbers_off_the_quick_path_are_read_exactly(tmp_path, spelling):
    assert score_of(tmp_path, spelling) == single(math.log(single(float(spelling))))


@pytest.mark.parametrize("spelling", ["0x1p-3", "-0X0", "1e", "1,5", "++1", "\f1", "1e999", "nan"])
def test_what_only_strtod_would_read_is_refused(tmp_path, spelling):
    with pytest.raises(InputError, match="table:1"):
        score_of(tmp_path, spelling)


@pytest.mark.parametrize(
    ("command", "kept"),
    [
        ("filter-pt -n 4 < table", {11, 14, 17, 29}),
        ("CreateOnDiskPt 1 1 4 4 2 table x; mosescompat convert x - --to text", {20, 23, 26, 32}),
        ("echo a | moses -f moses.ini -n-best-list - 9", {2, 5, 8, 11}),
    ],
    ids=["nth_element", "sort", "partial_sort"],
)
def test_ties_at_a_limit_fall_as_with_gcc(tool, tmp_path, command, kept):
    lines = [f"a ||| {n} ||| 1 1 {0.6 if n % 3 == 2 else 0.5} 1\n" for n in range(40)]
    (tmp_path / "table").write_text("".join(lines))
    (tmp_path / "moses.ini").write_text(
        "[input-factors]\n0\n[mapping]\n0 T 0\n[feature]\nUnknownWordPenalty\n"
        "PhraseDictionaryMemory name=T num-features=4 path=table table-limit=4\n"
        "[weight]\nT= 1 1 1 1\n"
    )
    printed = tool("bash", "-ec", command).stdout.splitlines()
    assert {int(line.split("|||")[1]) for line in printed if "|||" in line} == kept
