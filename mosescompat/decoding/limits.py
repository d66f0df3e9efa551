"""How long a sentence each search takes on. A longer one is refused before any work."""

from typing import NamedTuple

from mosescompat.decoding.input_settings import InputType
from mosescompat.decoding.model import Model


class LengthLimit(NamedTuple):
    words: int
    cure: str = "split it"


LONGEST_SENTENCE = 4000  # memory grows with the square of the length
LONGEST_TEXT = 4_000_000  # characters; a line that the reader has clipped has more
MOST_ELEMENTS = 20_000  # of markup, which bounds the depth of a tree

_EVERY_SPAN = LengthLimit(250, "split it, or set [max-chart-span]")  # time grows with the cube
_SOURCE_GAPS = LengthLimit(100, "rules with source gaps allow no more, so split it")


def length_limit(model: Model, input_type: InputType) -> LengthLimit:
    if not model.search.is_bottom_up:
        return LengthLimit(LONGEST_SENTENCE)
    if model.has_source_gaps:
        return _SOURCE_GAPS
    # Glue rules have no span limit and need none, since they all begin at <s>.
    follows_tree = input_type is InputType.TREE and any(
        path.steps[0].matches_source_labels for path in model.paths
    )
    if follows_tree or any(path.max_span for path in model.paths):
        return LengthLimit(LONGEST_SENTENCE)
    return _EVERY_SPAN
