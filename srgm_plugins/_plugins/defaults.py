"""The curves that the host supplies where a plugin leaves them out."""

from collections.abc import Callable

import numpy as np

from .._history.failures import Array
from .declarations import GapDistribution, Params

Curve = Callable[[Array, Params], Array]
Gaps = Callable[[Array, Params], GapDistribution]

# This stands in for time 0, where a step in proportion to the time would vanish.
_START = 1e-100
# A difference needs a wider step, so it takes time 0 to be this share of the latest time.
_START_SHARE = 1e-9
# Each step is a share of the time. An imaginary step loses nothing to rounding, so it can be tiny.
_COMPLEX_STEP = 1e-30
# These two balance the error of a fourth-order difference against its rounding.
_CENTRAL_STEP = 1e-3
_ONE_SIDED_STEP = 3e-4
# A one-sided difference weighs the rises over one to four steps by these twelfths.
_ONE_SIDED_WEIGHTS = (48, -36, 16, -3)
# The curve of a model of gaps passes through these failures: each at first, then ever fewer.
_EXACT = 2048
_FAILURE_NUMBERS = np.append(np.arange(1.0, _EXACT), np.geomspace(_EXACT, 1e9, 8000).round())


def complex_step(mvf: Curve, t: Array, params: Params) -> Array:
    """The derivative with no subtraction, so it is exact even where the curve has levelled off."""
    t = np.maximum(t, _START)
    step = t * _COMPLEX_STEP
    return np.imag(mvf(t + 1j * step, params)) / step


def _off_zero(t: Array) -> Array:
    latest = t.max(initial=0)
    if latest == 0:
        latest = 1
    return np.where(t > 0, t, _START_SHARE * latest)


def central_difference(mvf: Curve, t: Array, params: Params) -> Array:
    """A fourth-order difference, which allows a step wide enough to keep rounding small."""
    t = _off_zero(t)
    step = t * _CENTRAL_STEP
    near = np.subtract(mvf(t + step, params), mvf(t - step, params))
    far = np.subtract(mvf(t + 2 * step, params), mvf(t - 2 * step, params))
    return np.maximum(8 * near - far, 0) / (12 * step)


def difference_beside(mvf: Curve, t: Array, params: Params, corner: Array) -> Array:
    """A fourth-order difference that looks away from a corner, and so never crosses it."""
    t = _off_zero(t)
    here = mvf(t, params)

    def toward(step: Array) -> Array:
        twelfths: Array | float = 0.0
        for steps, weight in enumerate(_ONE_SIDED_WEIGHTS, start=1):
            rise = mvf(t + steps * step, params) - here
            twelfths = twelfths + weight * rise
        return twelfths / (12 * step)

    forward = toward(t * _ONE_SIDED_STEP)
    backward = toward(t * -_ONE_SIDED_STEP)
    return np.maximum(np.where(t > corner, forward, backward), 0)


def typical_gaps(gaps: Gaps, i: Array, params: Params) -> Array:
    """The mean of the exponential with the same median: the true mean is often infinite."""
    return np.asarray(gaps(i, params).isf(0.5)) / np.log(2) + np.zeros_like(i)


def mvf_of_gaps(gaps: Gaps) -> Curve:
    """The curve through the times that failures would have if every gap were a typical one."""

    def mvf(t: Array, params: Params) -> Array:
        if np.iscomplexobj(t):
            raise TypeError("a broken line has no complex step")
        # The first failures usually reach past every time that is asked for, and cost less.
        for i in _FAILURE_NUMBERS[:_EXACT], _FAILURE_NUMBERS:
            typical = typical_gaps(gaps, i, params)
            # The failures end at the first gap that is not a positive, finite time.
            possible = (typical > 0) & (typical < np.inf)
            typical = typical[np.logical_and.accumulate(possible)]
            ended = len(typical) < len(i)
            counts = np.append(0.0, i[: len(typical)])
            # The gaps that a longer step skips are added by the trapezoid rule.
            steps = np.diff(counts)
            skipped = (steps - 1) * (typical + np.append(0.0, typical)[:-1]) / 2
            times = np.append(0.0, np.cumsum(typical + skipped))
            if ended or times[-1] >= t.max(initial=0):
                return np.interp(t, times, counts)
        return np.interp(t, times, counts) + np.maximum(t - times[-1], 0) / typical[-1]

    return mvf
