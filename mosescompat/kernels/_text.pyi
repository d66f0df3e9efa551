def count_lines(text: bytes, /) -> int:
    """As `text.count(b"\\n")`, which would be a quarter of the work of a simple tool."""
