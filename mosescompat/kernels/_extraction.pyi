class Extractor:
    """For one thread at a time."""

    def extract(
        self,
        source: bytes,
        source_nodes: bytes,
        target: bytes,
        target_nodes: bytes,
        alignment: bytes,
        weights: bytes,
        first_id: int,
        /,
    ) -> tuple[list[bytes], list[tuple[int, str, str, bool]]]:
        """The direct, inverse and orientation lines of a batch, and the pairs that were skipped.

        Each of those is its index, the field of `Corpus` to blame, the cause, and whether that is
        an alignment point out of range.
        """

def phrase_extractor(settings: object, placeholders: list[bytes], weighted: bool, /) -> Extractor:
    """`settings` is a `PhraseSettings`."""

def hiero_extractor(settings: object, /) -> Extractor:
    """`settings` is a `HieroSettings`."""

def mbot_extractor(settings: object, /) -> Extractor:
    """`settings` is an `MbotSettings`."""

def ghkm_extractor(settings: object, /) -> Extractor:
    """`settings` is a `GhkmSettings`."""
