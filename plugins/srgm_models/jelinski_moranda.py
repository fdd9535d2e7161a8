"""Jelinski-Moranda: N faults of equal size phi, each fixed at its first failure."""

from math import inf

import numpy as np

from srgm_plugins import Array, Estimate, FailureTimes, ModelInfo, Parameter, Params, hookimpl

from ._common import Exponential, bisect_whole, constant_rate

_NO_GROWTH = constant_rate(N=inf, phi=0)
# These margins, as shares of n, keep rounding from tipping a history that lies exactly on an edge:
# one whose gaps are level, and one with all its failures at time 0.
_LEVEL_MARGIN = 1e-13
_START_MARGIN = 1e-15
# Below this, log(1 + x) − x is taken from its series, because the subtraction would lose it.
_SERIES_BELOW = 1e-5


@hookimpl
def describe() -> ModelInfo:
    return ModelInfo(
        "jelinski-moranda",
        [Parameter("N", "count"), Parameter("phi", "hazard", power=1)],
        aliases=["jm"],
        formula="gap i is exponential with rate (N − i + 1)·phi",
        shape="concave",
        source="Jelinski and Moranda (1972)",
        limits=[_NO_GROWTH],
    )


@hookimpl
def gap_distribution(i: Array, params: Params) -> Exponential:
    return Exponential(np.maximum(params["N"] - i + 1, 0) * params["phi"])


@hookimpl
def mvf(t: Array, params: Params) -> Array:
    return -params["N"] * np.expm1(-params["phi"] * t)


@hookimpl
def log_intensity(t: Array, params: Params) -> Array:
    return np.log(params["N"] * params["phi"]) - params["phi"] * t


@hookimpl
def fit(data: FailureTimes) -> Estimate:
    """N is a whole number, so it is found by bisection rather than by the general estimator.

    With phi profiled out, the data enters only as `fixed`, the number of faults already fixed,
    averaged over test time. The likelihood has one peak in N.
    """
    n = data.n_failures
    fixed = float(np.arange(n) @ (data.gaps / data.end)) + n * (data.quiet / data.end)
    if fixed - (n - 1) / 2 <= _LEVEL_MARGIN * n:
        return Estimate(
            limit=_NO_GROWTH, message="The gaps do not grow, so N has no finite estimate."
        )
    if not fixed < n * (1 - _START_MARGIN):
        return Estimate(status="failed", message="All failures are at time 0: phi is infinite.")

    faults = _most_likely_faults(n, fixed)
    params = {"N": faults, "phi": n / (faults - fixed) / data.end}
    if faults > n:
        return Estimate(params, message="The likelihood is lower at N − 1 and at N + 1.")
    return Estimate(
        params,
        "boundary",
        "N equals the failures seen, which claims that the program is now perfect. This model "
        "makes that claim often and is usually wrong: use bayesian-jelinski-moranda instead.",
    )


def _most_likely_faults(n: int, fixed: float) -> int:
    """The least N at which one more fault would not raise the likelihood."""
    centred = np.arange(n) - fixed

    def rises(faults: int) -> bool:
        # The likelihood ratio of N + 1 to N is Π(1 + x_j); the sum of x_j is taken apart from the
        # rest of the logarithm, or large N would lose the sign to rounding.
        x = centred / (faults + 1 - fixed) / (faults - fixed - centred)
        rest = np.where(np.abs(x) < _SERIES_BELOW, x * x * (x / 3 - 1 / 2), np.log1p(x) - x)
        slope = centred.sum() + (centred**2 / (faults - fixed - centred)).sum()
        return bool(slope / (faults + 1 - fixed) / (faults - fixed) + rest.sum() > 0)

    low = n - 1
    high = n
    while rises(high):
        low = high
        high *= 2
    return bisect_whole(lambda faults: not rises(faults), low, high)
