"""How many blocks a synchronous grammar needs to derive an alignment (Kaeshammer 2015).

A rule has at most two non-terminals, and the words of at most one translation unit. A continuous
phrase pair is derived on its own, and is a non-terminal from then on. Unlinked words play no part.
"""

from collections.abc import Iterator, Sequence
from functools import cache, lru_cache, reduce
from itertools import combinations, groupby
from operator import or_

FanOut = tuple[int, int]  # most blocks on the source side, and on the target side
FAN_OUTS: frozenset[FanOut] = frozenset([(1, 1), (1, 2), (2, 1), (2, 2)])

MOST_BLOCKS = 32  # on a side of a phrase pair that holds no smaller one

_Units = tuple[int, ...]  # the unit of each block of one side


def sufficient_fan_outs(source: Sequence[int], target: Sequence[int]) -> frozenset[FanOut] | None:
    """Those of `FAN_OUTS` that derive a sentence pair, given as the unit of each word.

    None if the pair is too tangled to search: see `MOST_BLOCKS`.
    """
    linked = set(source) & set(target)
    blocks = [_squeezed([unit for unit in side if unit in linked]) for side in (source, target)]
    sufficient = FAN_OUTS
    for piece in _pieces(*blocks):
        if max(map(len, piece)) > MOST_BLOCKS:
            return None
        sufficient &= _fan_outs_of_piece(*piece)
    return sufficient


def _squeezed(units: Sequence[int]) -> _Units:
    return tuple(unit for unit, _ in groupby(units))


def _pieces(source: _Units, target: _Units) -> Iterator[tuple[_Units, _Units]]:
    """The phrase pairs of two or more units, inner ones first. Each is one unit to those around."""
    end = 2
    while end <= len(source):
        if found := _phrase_ending_at(source, target, end):
            begin, first, last = found
            numbers = {unit: n for n, unit in enumerate(dict.fromkeys(source[begin:end]))}
            yield (
                tuple(numbers[unit] for unit in source[begin:end]),
                tuple(numbers[unit] for unit in target[first : last + 1]),
            )
            target = (*target[:first], source[begin], *target[last + 1 :])
            source, end = source[: begin + 1] + source[end:], begin + 1
        else:
            end += 1


def _phrase_ending_at(source: _Units, target: _Units, end: int) -> tuple[int, int, int] | None:
    """The shortest of two or more blocks: its source begin, and its first and last target block."""
    units: set[int] = set()
    partners: list[int] = []
    blocks = 0
    for begin in reversed(range(end)):
        if (unit := source[begin]) not in units:
            if unit in source[end:]:
                return None
            units.add(unit)
            partners += [i for i, other in enumerate(target) if other == unit]
            blocks += source.count(unit)
        first, last = min(partners), max(partners)
        if blocks == end - begin > 1 and len(partners) == last + 1 - first:
            return begin, first, last
    return None


@lru_cache(maxsize=1 << 16)
def _fan_outs_of_piece(source: _Units, target: _Units) -> frozenset[FanOut]:
    sufficient: set[FanOut] = set()
    for most in sorted(FAN_OUTS):
        follows = any(s <= most[0] and t <= most[1] for s, t in sufficient)
        if follows or _is_derivable(source, target, most):
            sufficient.add(most)
    return frozenset(sufficient)


def _is_derivable(source: _Units, target: _Units, most: FanOut) -> bool:
    """Top down. A set of units is a number with a bit for each of their blocks, on both sides."""
    blocks = [*source, *target]
    units = {unit: sum(1 << i for i, u in enumerate(blocks) if u == unit) for unit in blocks}
    gapped = [bits for bits in units.values() if bits.bit_count() > 2]
    source_bits = (1 << len(source)) - 1

    items = set()
    for count in range(1, most[0] + 1):
        for bounds in combinations(range(len(source) + 1), 2 * count):
            spans = zip(bounds[::2], bounds[1::2], strict=True)
            chosen = [i for begin, end in spans for i in range(begin, end)]
            item = reduce(or_, (units[source[i]] for i in chosen))
            is_closed = (item & source_bits).bit_count() == len(chosen)
            if is_closed and _count_runs(item >> len(source)) <= most[1]:
                items.add(item)

    @cache
    def derives(item: int) -> bool:
        if item in units.values():
            return True
        rests = [item ^ own for own in gapped if own & item]
        return any(derives(rest) for rest in rests if rest in items) or any(
            derives(left) and derives(rest ^ left)
            for rest in (item, *rests)
            for left in items
            if left & rest == left and left < rest ^ left and rest ^ left in items
        )

    return derives((1 << len(blocks)) - 1)


def _count_runs(bits: int) -> int:
    return (bits & ~(bits << 1)).bit_count()
