_Links = list[tuple[int, int]]

class Heuristic:
    def __init__(
        self, method: str, diagonal: bool, final: bool, both_uncovered: bool, /
    ) -> None: ...

class BalReader:
    """Takes a file chunk by chunk. The index of a `LineError` counts from the file's start."""

    def read(self, lines: bytes, /) -> list[tuple[_Links, _Links]]:
        """The links of the source and of the target words, of each pair that ends in `lines`."""

    def read_symmetrized(self, lines: bytes, heuristic: Heuristic, /) -> bytes:
        """A line of merged links for each pair that ends in `lines`."""

    def finish(self) -> None:
        """Raises if the file has ended inside a pair."""

def symmetrize(of_source: _Links, of_target: _Links, heuristic: Heuristic, /) -> _Links: ...
