"""Numbers by feature name: a model's weights, or a translation's feature values."""

from collections.abc import Mapping
from dataclasses import dataclass, field


@dataclass(frozen=True)
class Weights:
    """`dense` keeps the order of the features. A sparse name that is absent counts as zero."""

    dense: Mapping[str, tuple[float, ...]]
    sparse: Mapping[str, float] = field(default_factory=dict)
