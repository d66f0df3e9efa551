"""Moses and KenLM compute in single precision. Rounding as they do gives the same digits."""

import struct

_SINGLE = struct.Struct("f")


def single(value: float) -> float:
    """The nearest number that a C `float` can hold."""
    rounded: float = _SINGLE.unpack(_SINGLE.pack(value))[0]
    return rounded
