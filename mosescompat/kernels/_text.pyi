def count_lines(text: bytes, /) -> int:
    """As `text.count(b"\\n")`, which would be a quarter of the work of a simple tool."""

def is_utf8(lines: bytes, /) -> bool:
    """Whether whole lines would decode, at a fraction of the cost of decoding them."""
