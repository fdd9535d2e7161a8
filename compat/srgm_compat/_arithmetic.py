"""Arithmetic that rounds as R's does.

R's optimisers often wander over flat ground, where one bit of the objective decides the next
step and, in the end, the leading digits of the answer.
"""

from __future__ import annotations

from collections.abc import Iterable
from typing import TypeAlias

import numpy as np
from numpy.typing import ArrayLike, NDArray

Array: TypeAlias = NDArray[np.float64]


def cumsum(values: Array) -> Array:
    """Running sums of each row, kept in the C `long double` and rounded only on the way out."""
    return values.cumsum(-1, np.longdouble).astype(np.float64)


def total(values: Array) -> np.float64:
    """The sum from left to right; NumPy's own adds in pairs."""
    if not values.size:
        return np.float64(0)
    return cumsum(values)[-1]


def log(values: ArrayLike) -> Array:
    """The C library's logarithm; NumPy's vectorised one differs in the last bit now and then."""
    from scipy.special import xlogy

    return xlogy(1.0, values)


def power(base: ArrayLike, exponent: ArrayLike) -> Array:
    """The C library's `pow`, but for squares, which R multiplies out."""
    return np.where(np.equal(exponent, 2), np.square(base), np.float_power(base, exponent))


def dot(left: Iterable[float], right: Iterable[float]) -> float:
    """A plain loop, because the built-in `sum` compensates for rounding from Python 3.12 on."""
    result = 0.0
    for a, b in zip(left, right, strict=True):
        result += a * b
    return result
