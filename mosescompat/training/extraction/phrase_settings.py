"""Which phrases to extract. The defaults are Moses's, and the kernel reads the fields by name."""

from dataclasses import dataclass
from typing import Literal

OrientationScheme = Literal["monotonicity", "msd", "mslr"]


@dataclass(frozen=True)
class PhraseSettings:
    max_length: int = 7
    word_orientation: OrientationScheme | None = None
    phrase_orientation: OrientationScheme | None = None
    hier_orientation: OrientationScheme | None = None
    single_word_heuristic: bool = False
    placeholders: tuple[str, ...] = ()
    sentence_ids: bool = False
    sentence_offset: int = 0
