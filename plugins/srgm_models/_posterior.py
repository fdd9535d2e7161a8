"""The questions that the posterior of the Bayesian Jelinski-Moranda model answers."""

from __future__ import annotations

import math
from collections.abc import Callable
from typing import Any

import numpy as np
from numpy.typing import ArrayLike
from scipy.special import gammainc

from srgm_plugins import Array, InputError

from ._common import bisect_whole
from ._quadrature import Quadrature

# A rate's logarithm is sought within this distance of that of one failure in the whole test.
_LOG_RATE_REACH = 100
# A count beyond this is taken as infinite: floats soon stop telling whole numbers apart.
_ENDLESS = 1e15
# The search for a count multiplies its upper end by this until the answer lies below it.
_WIDENING = 4


class JelinskiMorandaPosterior:
    """Its methods are also those of the fit."""

    def __init__(self, sums: Quadrature) -> None:
        self._sums = sums

    def logsf(self, t: Any) -> Array:
        """The log probability of no failure for time `t`."""
        either = np.logaddexp(self._sums.log_fault_free, self._sums.log_outlasts(1, t))
        return np.minimum(either, 0)

    def logpdf(self, t: Any) -> Array:
        """The log density of the time to the next failure."""
        return self._sums.log_outlasts(1, t, moment=1)

    def probability_fault_free(self) -> float:
        """The probability that no fault remains."""
        return float(np.exp(self._sums.log_fault_free))

    def probability_more_faults_than(self, k: int) -> float:
        """The probability that more than `k` faults remain."""
        _require(k >= 0 and k % 1 == 0, f"k is {k}: it must be a whole number, 0 or more.")
        return min(self._sums.more_faults_than(k), 1.0)

    def remaining_quantile(self, p: float) -> float:
        """The least k such that at most k faults remain with probability `p`."""
        _require(0 < p < 1, f"p is {p}: it must be between 0 and 1.")
        return _least(lambda k: 1 - self.probability_more_faults_than(k) >= p)

    def probability_rate_at_most(self, rate: ArrayLike) -> Any:
        """The distribution function of the present failure rate: is a target rate met?"""
        rate = np.asarray(rate, dtype=float)
        _require(bool((rate >= 0).all()), "A failure rate must be 0 or more.")
        scales, log_weights = self._sums.gap(1)
        at_nodes = gammainc(self._sums.shape, np.multiply.outer(rate, 1 / scales))
        below = at_nodes @ np.exp(log_weights)
        return np.minimum(self.probability_fault_free() + below, 1)

    def rate_quantile(self, p: float) -> float:
        """The failure rate that the present one is at most, with probability `p`."""
        from scipy.optimize import brentq

        _require(0 < p < 1, f"p is {p}: it must be between 0 and 1.")

        def excess(u: float) -> float:
            return float(self.probability_rate_at_most(math.exp(u) / self._sums.unit)) - p

        if excess(-_LOG_RATE_REACH) >= 0:
            return 0.0
        return math.exp(brentq(excess, -_LOG_RATE_REACH, _LOG_RATE_REACH)) / self._sums.unit

    def probability_target_met(self, mission: float, reliability: float) -> float:
        """The probability that the program already survives `mission` with that reliability."""
        _require_target(mission, reliability)
        return float(self.probability_rate_at_most(-math.log(reliability) / mission))

    def probability_gap_exceeds(self, k: int, t: ArrayLike) -> Any:
        """The probability that the k-th gap from now happens at all, and is longer than `t`."""
        t = np.asarray(t, dtype=float)
        _require(k >= 1 and k % 1 == 0, f"k is {k}: it must be a whole number, 1 or more.")
        _require(bool((t >= 0).all()), "A time must be 0 or more.")
        return np.exp(self._sums.log_outlasts(k, t))

    def fixes_needed(self, mission: float, reliability: float) -> float:
        """How many more faults must be fixed for a mission to be survived with that probability."""
        _require_target(mission, reliability)

        def enough(fixes: int) -> bool:
            happens, outlasts = self.probability_gap_exceeds(fixes + 1, [0, mission])
            return bool(1 - (happens - outlasts) > reliability)

        return _least(enough)


def _least(holds: Callable[[int], bool]) -> float:
    """The least whole number at which a condition starts to hold."""
    low = -1
    high = 0
    while not holds(high):
        if high > _ENDLESS:
            return math.inf
        low = high
        high = _WIDENING * high + 1
    return bisect_whole(holds, low, high)


def _require(valid: bool, message: str) -> None:
    if not valid:
        raise InputError(message)


def _require_target(mission: float, reliability: float) -> None:
    _require(
        0 < mission < math.inf and 0 < reliability < 1,
        "A target needs a mission time above 0 and a reliability between 0 and 1.",
    )
