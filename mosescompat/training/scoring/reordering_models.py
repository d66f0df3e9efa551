"""The kinds of lexicalised reordering table, by their Moses names."""

from dataclasses import dataclass

from mosescompat.errors import UserError

# What a phrase's orientation is judged against, in the order of the extract file's columns.
UNITS = ("wbe", "phrase", "hier")

_ORIENTATIONS = ("mono", "swap", "dright", "dleft", "other", "nomono")  # in the kernel's order
# The scores of each scheme in order, with the orientations that count for them.
SCHEMES = {
    "msd": (("mono",), ("swap",), ("dleft", "dright", "other")),
    "mslr": (("mono",), ("swap",), ("dleft",), ("dright",)),
    "monotonicity": (("mono",), ("swap", "dleft", "dright", "other", "nomono")),
    "leftright": (("mono", "dright"), ("swap", "dleft")),
}
_DIRECTIONS = {"backward": (True, False), "forward": (False, True), "bidirectional": (True, True)}
_CONDITIONS = ("f", "fe")


@dataclass(frozen=True)
class ReorderingModel:
    """The four parts of a name: see formats/reordering-table.md."""

    unit: str = "wbe"
    scheme: str = "msd"
    direction: str = "bidirectional"
    condition: str = "fe"

    def __post_init__(self) -> None:
        parts = self.unit, self.scheme, self.direction, self.condition
        choices = UNITS, tuple(SCHEMES), tuple(_DIRECTIONS), _CONDITIONS
        for part, known in zip(parts, choices, strict=True):
            if part not in known:
                raise UserError(f"reordering model {self.name}: {part!r} is not {'|'.join(known)}")

    @classmethod
    def named(cls, name: str) -> "ReorderingModel":
        parts = name.split("-")
        if len(parts) != 4:
            raise UserError(f"{name!r} is not a reordering model such as {cls().name}")
        return cls(*parts)

    @property
    def name(self) -> str:
        return f"{self.unit}-{self.scheme}-{self.direction}-{self.condition}"

    @property
    def column(self) -> int:
        return UNITS.index(self.unit)

    @property
    def class_count(self) -> int:
        return len(SCHEMES[self.scheme])

    @property
    def class_of(self) -> list[int]:
        """For each orientation the score that it counts for, or -1 if it is too coarse."""
        classes = {name: i for i, names in enumerate(SCHEMES[self.scheme]) for name in names}
        return [classes.get(name, -1) for name in _ORIENTATIONS]

    @property
    def directions(self) -> tuple[bool, bool]:
        """Whether it has scores towards the previous phrase, and towards the next."""
        return _DIRECTIONS[self.direction]

    @property
    def by_pair(self) -> bool:
        return self.condition == "fe"
