from mosescompat.kernels._extraction import Extractor
from mosescompat.kernels._formats import RuleTable
from mosescompat.kernels._scoring import Lexicon

class Encoder(Extractor):
    """It writes no lines, and keeps the pairs of all its batches."""

    def __init__(
        self,
        direct: Lexicon,
        inverse: Lexicon,
        labelled: bool,
        between: int,
        shortest_gap: int,
        span: int,
        /,
    ) -> None: ...
    def take_arrays(self) -> dict[str, bytes]:
        """Once: the fields of an `AlignedIndex` that need no suffix array."""

class OnDemandTable(RuleTable):
    def __init__(self, index: object, name: str, /) -> None:
        """`index` is an `AlignedIndex`, and `name` is its file's."""
    def reopened(self) -> OnDemandTable: ...

class RuleLister:
    """For many threads. It lists each source side once."""

    def __init__(self) -> None: ...
    def list_rules(self, table: OnDemandTable, words: list[bytes], /) -> tuple[bytes, bytes]:
        """The lines of the rules that match, and those of their reordering table, in no order."""
