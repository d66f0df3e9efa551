from hypothesis import given
from hypothesis import strategies as st

from mosescompat.formats.reading import Chunk
from mosescompat.formats.sorted_lines import end_of_lines_up_to, source_groups

LINES = [b"a b ||| x\n", b"a\t b ||| y\n", b" a ||| x\n", b"a ||| y\n", b"c ||| z\n", b"\n", b" \n"]


def sources(data):
    return [b" ".join(line.split(b"|||")[0].split()) for line in data.split(b"\n") if line.strip()]


@given(st.lists(st.lists(st.sampled_from(LINES), min_size=1, max_size=6), max_size=8))
def test_cuts_fall_only_where_the_source_side_changes(pieces):
    chunks, line = [], 1
    for piece in pieces:
        chunks.append(Chunk(b"".join(piece), "file", line))
        line += len(piece)

    seen = b""
    for chunk, after in source_groups(chunks):
        assert chunk.first_line == 1 + seen.count(b"\n")
        assert after == b"".join(sources(seen)[-1:])
        assert sources(chunk.data)[:1] != [after]
        seen += chunk.data
    assert seen == b"".join(chunk.data for chunk in chunks)


def test_groups_are_passed_on_before_the_file_ends():
    def chunks():
        yield Chunk(b"a ||| x\nb ||| x\n", "file", 1)
        yield Chunk(b"b ||| y\nc ||| x\n", "file", 3)
        raise AssertionError("read too far")

    assert next(source_groups(chunks())).chunk.data == b"a ||| x\nb ||| x\nb ||| y\n"


@given(st.lists(st.text("ab\t", max_size=3)), st.text("ab\t", max_size=3))
def test_lines_up_to_a_limit(lines, limit):
    data = "".join(line + "\n" for line in sorted(lines)).encode()
    expected = sum(len(line) + 1 for line in lines if line <= limit)
    assert end_of_lines_up_to(data, limit.encode()) == expected
