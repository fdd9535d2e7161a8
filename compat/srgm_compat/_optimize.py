"""R's `optimize`: Brent's `localmin` (Algorithms for Minimization without Derivatives, 1973)."""

from __future__ import annotations

import math
import sys
from collections.abc import Callable
from typing import NamedTuple

from srgm_plugins import InputError

from ._arguments import scalars, vector
from ._warnings import warn

# The smaller part of an interval that is cut at the golden section.
_GOLDEN = (3 - math.sqrt(5)) / 2
# The root of the machine's precision. No minimum can be placed more closely, relative to its size.
_RESOLUTION = 2.0**-26


class _Probe(NamedTuple):
    """A point, and the objective's value there."""

    x: float
    value: float


def optimize(objective: Callable[[float], float], init: object, tol: object) -> float:
    """A local minimum between the least and the greatest number in `init`."""
    ends = vector(init, "init").tolist()
    if not ends or not math.isfinite(max(ends) - min(ends)) or any(map(math.isnan, ends)):
        raise InputError("invalid 'xmin' or 'xmax' value: give init as two finite numbers.")
    if min(ends) == max(ends):
        raise InputError("'xmin' not less than 'xmax': give init as the two ends of an interval.")
    (accuracy,) = scalars(tol=tol)
    if not 0 < accuracy < math.inf:
        raise InputError("invalid 'tol' value: give a finite number above 0.")
    undefined = False

    def value_of(x: float) -> float:
        nonlocal undefined
        value = objective(x)
        if math.isfinite(value):
            return value
        undefined = True
        return sys.float_info.max

    minimum = _localmin(value_of, min(ends), max(ends), accuracy)
    if undefined:
        warn(
            "NA/Inf replaced by maximum positive value: the objective is undefined in part of the "
            "interval. A narrower init may avoid that part."
        )
    return minimum


def _localmin(f: Callable[[float], float], low: float, high: float, accuracy: float) -> float:
    """Narrow the interval by parabolas through three points, or failing that by golden sections."""
    start = low + _GOLDEN * (high - low)
    # `third` is the point that was second best before the present one.
    best = second = third = _Probe(start, f(start))
    step = earlier_step = 0.0
    while True:
        middle = (low + high) / 2
        tol = _RESOLUTION * abs(best.x) + accuracy / 3
        # Asked this way round, an overflow to NaN ends the search too.
        if not math.inf > abs(best.x - middle) > 2 * tol - (high - low) / 2:
            return best.x

        parabolic = None
        if abs(earlier_step) > tol:
            parabolic = _parabolic_step(best, second, third, low, high, earlier_step)
        if parabolic is None:
            earlier_step = _to_far_end(best.x, low, high)
            step = _GOLDEN * earlier_step
        else:
            earlier_step = step
            step = _clear_of_the_ends(parabolic, best.x, low, high, tol)

        x = best.x + _at_least(step, tol)
        new = _Probe(x, f(x))
        low, high = _narrowed(low, high, best, new)
        if new.value <= best.value:
            best, second, third = new, best, second
        elif new.value <= second.value or second.x == best.x:
            second, third = new, second
        elif new.value <= third.value or third.x in (best.x, second.x):
            third = new


def _parabolic_step(
    best: _Probe, second: _Probe, third: _Probe, low: float, high: float, earlier_step: float
) -> float | None:
    """The step from the best point to the vertex of the parabola through all three.

    None if that leaves the interval, or is not below half of the step before the last.
    """
    by_second = (best.x - second.x) * (best.value - third.value)
    by_third = (best.x - third.x) * (best.value - second.value)
    numerator = (best.x - third.x) * by_third - (best.x - second.x) * by_second
    denominator = 2 * (by_third - by_second)
    if denominator > 0:
        numerator = -numerator
    else:
        denominator = -denominator
    if abs(numerator) >= abs(denominator / 2 * earlier_step):
        return None
    if numerator <= denominator * (low - best.x) or numerator >= denominator * (high - best.x):
        return None
    if denominator == 0:
        return math.nan
    return numerator / denominator


def _to_far_end(x: float, low: float, high: float) -> float:
    if x < (low + high) / 2:
        return high - x
    return low - x


def _clear_of_the_ends(step: float, x: float, low: float, high: float, tol: float) -> float:
    """The step, or the least step toward the middle if it would land next to an end."""
    landing = x + step
    next_to_an_end = landing - low < 2 * tol or high - landing < 2 * tol
    if not next_to_an_end:
        return step
    if x < (low + high) / 2:
        return tol
    return -tol


def _at_least(step: float, tol: float) -> float:
    if abs(step) >= tol:
        return step
    if step > 0:
        return tol
    return -tol


def _narrowed(low: float, high: float, best: _Probe, new: _Probe) -> tuple[float, float]:
    """The interval, cut off at whichever of the two points is worse. A tie goes to the new one."""
    if new.value <= best.value:
        if new.x < best.x:
            return low, best.x
        return best.x, high
    if new.x < best.x:
        return new.x, high
    return low, new.x
