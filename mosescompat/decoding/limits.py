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

_SHORT_SPAN = 50
_LIMIT_SPANS = f"split it, or set [max-chart-span] to {_SHORT_SPAN} or less"


def length_limit(model: Model, input_type: InputType) -> LengthLimit:
    if not model.search.is_bottom_up:
        return LengthLimit(LONGEST_SENTENCE)
    # One such path will do: glue rules need no limit, since they all begin at <s>.
    has_short_spans = any(0 < path.max_span <= _SHORT_SPAN for path in model.paths)
    if model.has_source_gaps:  # a gap may be of any length, so the cost is at least quadratic
        return LengthLimit(200) if has_short_spans else LengthLimit(100, _LIMIT_SPANS)
    follows_tree = input_type is InputType.TREE and any(
        path.steps[0].matches_source_labels for path in model.paths
    )
    if has_short_spans or follows_tree:
        return LengthLimit(LONGEST_SENTENCE)
    return LengthLimit(250, _LIMIT_SPANS)
