"""The types of a configuration's values. Each raises ValueError with what it expected."""

import math
from collections.abc import Callable
from enum import Enum
from typing import TypeVar

from mosescompat.numerals import bounded_float

Member = TypeVar("Member", bound=Enum)

LOWEST_SCORE = -100.0
MOST_FACTORS = 64


def boolean(text: str) -> bool:
    if text.lower() in ("1", "true", "yes", "y"):
        return True
    if text.lower() in ("0", "false", "no", "n"):
        return False
    raise ValueError("true or false")


def integer(text: str) -> int:
    if not (text.isascii() and text.removeprefix("-").isdigit() and abs(int(text)) < 2**30):
        raise ValueError("a whole number")
    return int(text)


def count(text: str) -> int:
    if integer(text) < 0:
        raise ValueError("a whole number from 0")
    return int(text)


def factor(text: str) -> int:
    if not 0 <= integer(text) < MOST_FACTORS:
        raise ValueError(f"a factor from 0 to {MOST_FACTORS - 1}")
    return int(text)


def factors(text: str) -> tuple[int, ...]:
    return tuple(map(factor, text.split(",")))


def number(text: str) -> float:
    if (value := bounded_float(text, signed=True)) is None:
        raise ValueError("a number")
    return value


def probability(text: str) -> float:
    if number(text) < 0:
        raise ValueError("a probability")
    return float(text)


def log_threshold(text: str) -> float:
    """A ratio of probabilities as a difference of scores. The ratio 0 lets everything pass."""
    if not 0 <= number(text) <= 1:
        raise ValueError("a number from 0 to 1")
    return math.log(float(text)) if float(text) else -math.inf


def member_of(kind: type[Member]) -> Callable[[str], Member]:
    members = {str(member.value): member for member in kind}

    def member(text: str) -> Member:
        if text not in members:
            raise ValueError(f"one of the supported values ({', '.join(members)})")
        return members[text]

    return member


def floored_log(value: float) -> float:
    return max(math.log(value), LOWEST_SCORE) if value > 0 else LOWEST_SCORE
