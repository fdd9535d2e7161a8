"""Intervals, and standard errors. `profiles.py` finds the intervals."""

from __future__ import annotations

import math
from collections.abc import Callable
from statistics import NormalDist
from typing import NamedTuple

import numpy as np

from .._history.failures import Array, FailureData
from .._plugins.model import Model
from .general import Scaled, Surface, search
from .general.newton import Peak, Standing, climb, race
from .solution import Solution

FAILURE_RATE = "failure_rate"
MTBF = "mtbf"
# The step of a central difference: this share of a standard deviation, up to the longest.
_STEP_SHARE = 1e-3
_LONGEST_STEP = 1e-4


class Interval(NamedTuple):
    """The two ends of an interval, as `Fit.interval` returns them. It unpacks as a pair.

    An end that the data does not bound is the end of the quantity's range, such as 0 or infinity.

    Attributes:
        low: The lower end.
        high: The upper end.

    Example:
        >>> import srgm_plugins as srgm
        >>> fit = srgm.fit("goel-okumoto", srgm.example("xie30"))
        >>> low, high = fit.interval("a", level=0.9)
        >>> round(low, 1), round(high, 1)
        (23.9, 47.9)
    """

    low: float
    high: float


def reciprocal(value: float) -> float:
    if value == 0:
        return math.inf
    return 1 / value


def locate(model: Model, data: FailureData, solution: Solution) -> tuple[Surface, Array]:
    """The likelihood as a surface, and the point on it of a maximum-likelihood solution."""
    process = solution.process
    assert process is not None
    surface = Surface(model, Scaled(data, process.unit))
    if solution.x is not None:
        return surface, solution.x
    x = surface.locate(process.scaled)
    if x is not None:
        return surface, x
    if model.info.profiled:
        return surface, search(surface).x
    # No search would find it. A parameter on the edge of its range has an infinite coordinate.
    return surface, np.array([axis.encode(process.scaled) for axis in surface.axes])


@np.errstate(all="ignore")
def standard_errors(model: Model, data: FailureData, solution: Solution) -> dict[str, float | None]:
    """The delta method, from the Hessian in search coordinates."""
    surface, x = locate(model, data, solution)
    (peak,) = race(surface, [climb(x, Standing(noise=surface.noise))])
    names = list(solution.params)
    errors: dict[str, float | None] = dict.fromkeys(names)
    if peak.end != "maximum":
        return errors

    def values(point: Array) -> Array:
        process, _ = surface.process(point)
        return np.array(list(process.params.values()))

    moves = moves_around(peak, values)
    # Given the other parameters, the multiplier's logarithm has variance 1/n.
    own = np.zeros(len(names))
    if surface.multiplier:
        multiplier = solution.params[surface.multiplier]
        own[names.index(surface.multiplier)] = multiplier / data.n_failures**0.5
    for name, error in zip(names, np.hypot.reduce([*moves, own], axis=0), strict=True):
        if np.isfinite(error) and math.isfinite(solution.params[name]):
            errors[name] = float(error)
    return errors


def moves_around(peak: Peak, measure: Callable[[Array], Array]) -> list[Array]:
    """How far some numbers move with one standard deviation along each of the Hessian's axes.

    Those axes are independent sources of doubt. `measure` gives the numbers at a point.
    """
    moves = []
    for direction, curvature in zip(peak.directions, peak.curvature, strict=True):
        deviation = curvature**-0.5
        step = step_for(deviation)
        change = measure(peak.x + step * direction) - measure(peak.x - step * direction)
        moves.append(change / (2 * step) * deviation)
    return moves


def step_for(deviation: float) -> float:
    return min(_STEP_SHARE * deviation, _LONGEST_STEP)


def poisson_drop(level: float) -> float:
    """How far the log-likelihood falls at the ends of an interval, if the model is true."""
    return NormalDist().inv_cdf(0.5 + level / 2) ** 2 / 2
