"""Pieces that several models share."""

from collections.abc import Callable
from dataclasses import dataclass
from math import inf
from numbers import Real
from typing import Any, Literal

import numpy as np

from srgm_plugins import (
    Array,
    FailureData,
    InputError,
    Limit,
    Parameter,
    Params,
    Reparametrization,
    limits,
)

TOTAL = Parameter("a", "total")
# The location and scale of log time.
LOG_LOCATION_SCALE = (TOTAL, Parameter("mu", "log-time"), Parameter("sigma"))
# The location and scale of time itself.
LOCATION_SCALE = (TOTAL, Parameter("mu", "time", bounds=(-inf, inf)), Parameter("sigma", "time"))
# The scale that goes with a location of each role.
_SCALES = {"time": Parameter("sigma", "time"), "log-time": Parameter("sigma")}

RSRAT = "the Rsrat package (H. Okamura)"
SLIDES = "B. Russo, SRGMs, lecture slides (2015)"
LAPLACE_PAPER = (
    "Akilandeswari, Poornima and Saavithri, Lehmann-Type Laplace Distribution-Type II Software "
    "Reliability Growth Model"
)
R_PACKAGE = "R's Reliability package, after Musa, Iannino and Okumoto (1987)"

# Below this, `erlang2` takes its series, whose first omitted term is then less than the rounding.
_SERIES_BELOW = 0.02
# By this point `erlang2` is exactly 1. Going no further keeps ∞·0 out of its formula.
_LEVELLED = 1e3


def constant_rate(**at: float) -> Limit:
    """The limit with no growth, which the model reaches at these values of its parameters."""
    return Limit(limits.ConstantRate, at)


def whole_option(name: str, value: Any, most: int, other: str = "", least: int = 1) -> int:
    """An option that is a whole number. `other` ends the error with what else is allowed."""
    is_number = isinstance(value, Real) and not isinstance(value, bool)
    if not is_number or value not in range(least, most + 1):
        raise InputError(f"{name} is {value!r}: give a whole number from {least} to {most}{other}.")
    return int(float(value))


def bisect_whole(holds: Callable[[int], bool], low: int, high: int) -> int:
    """The least whole number at which a condition holds. It fails at `low` and holds at `high`."""
    while high - low > 1:
        middle = (low + high) // 2
        if holds(middle):
            high = middle
        else:
            low = middle
    return high


def log1mexp(x: Any) -> Array:
    """log(1 − e^(−x)), with an absolute error of rounding."""
    return np.log(-np.expm1(-x))


def softplus(x: Any) -> Array:
    """log(1 + e^x); several times as fast as np.logaddexp."""
    return np.maximum(x, 0) + np.log1p(np.exp(-np.abs(x)))


def erlang2(x: Any) -> Array:
    """1 − (1 + x)e^(−x), by its series where the subtraction would lose the digits."""
    x = np.minimum(x, _LEVELLED)
    series = x * x * (1 / 2 - x * (1 / 3 - x * (1 / 8 - x * (1 / 30 - x * (1 / 144 - x / 840)))))
    return np.where(x < _SERIES_BELOW, series, -np.expm1(-x) - x * np.exp(-x))


@dataclass(frozen=True)
class Exponential:
    """An exponential gap. With a rate of 0 it never ends."""

    rate: Array

    def logpdf(self, t: Any) -> Array:
        return np.log(self.rate) + self.logsf(t)

    def logsf(self, t: Any) -> Array:
        return np.where(self.rate == 0, 0.0, -self.rate * t)

    def isf(self, p: Any) -> Array:
        return -np.log(p) / self.rate


def normal_axes(role: Literal["time", "log-time"], data: FailureData) -> Reparametrization:
    """Axes for a normal model: sigma, and the slope of the log density at the median failure.

    The data determines the two almost independently, and the slope stays finite at a limit.
    """
    times, seen = data.cumulative()
    median = times[seen.searchsorted(seen[-1] / 2)]
    if median == 0:
        median = data.end
    if role == "time":
        centre = median
        unit = data.end
    else:
        centre = np.log(median)
        unit = 1

    def own(working: Params) -> dict[str, Array]:
        sigma = working["sigma"]
        return {"mu": centre + working["slope"] * sigma * (sigma / unit), "sigma": sigma}

    return Reparametrization([Parameter("slope", bounds=(-inf, inf)), _SCALES[role]], own)


def gumbel_axes(
    role: Literal["time", "log-time"], sign: int, origin: float, unit: float
) -> Reparametrization:
    """Axes for a Gumbel model, in which the ridge to its limit is straight.

    Along that ridge mu grows as ±sigma·log(sigma), and Newton's method would creep round the bend.
    """

    def own(working: Params) -> dict[str, Array]:
        sigma = working["sigma"]
        shift = (working["w"] - origin) * (1 + sigma / unit) + sign * sigma * np.log1p(sigma / unit)
        return {"mu": origin + shift, "sigma": sigma}

    return Reparametrization([Parameter("w", role, bounds=(-inf, inf)), _SCALES[role]], own)
