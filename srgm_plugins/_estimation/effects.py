"""A covariate's effect, in numbers and in words."""

from __future__ import annotations

import math
from typing import NamedTuple

import numpy as np

from .._messages.display import number
from .intervals import Interval

LEVEL = 0.95
# Added to a logarithm before it is rounded down, so that a spread of about 5 or more becomes 10.
_ROUND_UP = 0.3
# From here on a percentage rounds to three digits, and two would make it look rough.
_THREE_DIGITS = 99.5


class Effect(NamedTuple):
    covariate: str
    coefficient: float
    low: float | None
    high: float | None
    sentence: str


def describe(
    name: str, beta: float, ends: Interval | None, spread: float, multiplies: str | None
) -> Effect:
    """`spread` is the covariate's own, and `multiplies` is what e^β multiplies, if anything."""
    sentence = _in_words(name, _round_step(spread), beta, ends, multiplies)
    if ends is None:
        return Effect(name, beta, None, None, sentence)
    return Effect(name, beta, ends.low, ends.high, sentence)


def _round_step(spread: float) -> float:
    """A step of about the size that the data has seen: one whole unit may be far beyond it."""
    if spread == 0:
        return 1.0
    return 10.0 ** math.floor(math.log10(spread) + _ROUND_UP)


def _in_words(
    name: str, step: float, beta: float, ends: Interval | None, multiplies: str | None
) -> str:
    if math.isinf(beta):
        return f"The effect of {name} has no bound: it sets apart periods that had no failure."
    as_percentage = multiplies is not None
    amount = "unit" if step == 1 else number(step)
    verb = "lowers" if beta < 0 else "raises"
    what = multiplies or "the probit of finding a fault"
    size = _signed_change(step * beta, as_percentage).lstrip("+-")
    sentence = f"Each further {amount} of {name} {verb} {what} by {size}"
    if ends is None:
        return f"{sentence}."
    low, high = (_signed_change(step * end, as_percentage) for end in ends)
    return f"{sentence} ({LEVEL:.0%} interval {low} to {high})."


def _signed_change(score: float, as_percentage: bool) -> str:
    """A change of the score, as it is or as the percentage by which it multiplies."""
    if as_percentage:
        with np.errstate(over="ignore"):
            change = 100 * float(np.expm1(score))
        digits = 2 if abs(change) < _THREE_DIGITS else 3
        size = f"{number(abs(change), digits)}%"
    else:
        change = score
        size = number(abs(change), 2)
    if change == 0:
        return size
    if change < 0:
        return f"-{size}"
    return f"+{size}"
