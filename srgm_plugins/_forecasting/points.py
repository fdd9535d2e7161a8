"""Evenly spread points, in place of random draws, so that the same data gives the same answers."""

from __future__ import annotations

import numpy as np

from .._history.failures import Array

# The ratio's iteration has converged to the last digit by then.
_ITERATIONS = 40


def ranks(count: int) -> Array:
    """The middles of `count` equal parts of the range from 0 to 1."""
    return (np.arange(count) + 0.5) / count


def lattice(count: int, dimensions: int) -> Array:
    """Points spread evenly over the unit cube, in steps of the generalised golden ratio."""
    ratio = 2.0
    for _ in range(_ITERATIONS):
        ratio = (1 + ratio) ** (1 / (dimensions + 1))
    steps = ratio ** np.arange(1, dimensions + 1)
    return (0.5 + np.arange(1, count + 1)[:, None] / steps) % 1
