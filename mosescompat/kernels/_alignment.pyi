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

SURE_WEIGHT: int

# `source` and `target` are lines of lowercased tokens, and `links` what `weigh` made of them.

class LinkCounter:
    def __init__(self, most_pairs: int, /) -> None: ...
    def add(self, source: bytes, target: bytes, links: bytes, /) -> None: ...
    def has_pruned(self) -> bool: ...
    def take_sums(self) -> tuple[bytes, bytes, bytes, bytes]:
        """The arguments of `LinkModel`, once."""

class LinkModel:
    """`links` must be those that the model has counted for these lines; or empty, for new lines."""

    def __init__(self, words: bytes, frequencies: bytes, pairs: bytes, jumps: bytes, /) -> None: ...
    def weigh(
        self, source: bytes, target: bytes, links: bytes, tension: float | None, least: int, /
    ) -> bytes:
        """Better links, none of which weighs less than `least`. No `tension` means the HMM."""

    def choose(self, source: bytes, target: bytes, links: bytes, heuristic: Heuristic, /) -> bytes:
        """A line of merged links for each pair."""

class Bigrams:
    def add(self, lines: bytes, /) -> None: ...
    def words(self) -> bytes:
        """One a line. The first is empty, and stands between sentences."""

class Exchange:
    def __init__(self, bigrams: Bigrams, classes: int, least_frequency: int, /) -> None: ...
    def sweep(self) -> float:
        """Moves each word to its best class, and returns the gain in log probability."""

    def classes(self) -> list[int]: ...
    def tokens(self) -> int: ...
