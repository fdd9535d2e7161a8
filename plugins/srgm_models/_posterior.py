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
    """The posterior of the Bayesian Jelinski-Moranda model, and the questions that it answers.

    Do not build one yourself: it is the `posterior` of a fit of "bayesian-jelinski-moranda". Each
    of its methods can also be called on the fit. Times and rates are in the data's unit, and times
    count from the end of the data. An argument that is out of range raises `InputError`.

    Args:
        sums: The numerical integrals over the parameters, which the model's `fit` hook makes.

    Example:
        >>> import srgm_plugins as srgm
        >>> fit = srgm.fit("bayesian-jelinski-moranda", srgm.example("xie30"))
        >>> round(fit.probability_fault_free(), 2)
        0.07
        >>> round(fit.probability_more_faults_than(5), 2)
        0.26
        >>> round(fit.probability_target_met(mission=10, reliability=0.9), 2)
        0.57
    """

    def __init__(self, sums: Quadrature) -> None:
        self._sums = sums

    def logsf(self, t: Any) -> Array:
        """Return the logarithm of the probability of no failure for a further time `t`.

        Args:
            t: A time, or an array of times.
        """
        either = np.logaddexp(self._sums.log_fault_free, self._sums.log_outlasts(1, t))
        return np.minimum(either, 0)

    def logpdf(self, t: Any) -> Array:
        """Return the logarithm of the density of the time to the next failure.

        Args:
            t: A time, or an array of times.
        """
        return self._sums.log_outlasts(1, t, moment=1)

    def probability_fault_free(self) -> float:
        """Return the probability that no fault remains."""
        return float(np.exp(self._sums.log_fault_free))

    def probability_more_faults_than(self, k: int) -> float:
        """Return the probability that more than `k` faults remain.

        Args:
            k: A whole number, 0 or more.
        """
        _require(k >= 0 and k % 1 == 0, f"k is {k}: it must be a whole number, 0 or more.")
        return min(self._sums.more_faults_than(k), 1.0)

    def remaining_quantile(self, p: float) -> float:
        """Return the least `k` such that at most `k` faults remain with probability `p` or more.

        The result is infinite if it would be beyond about `1e15`.

        Args:
            p: A probability between 0 and 1. With 0.5 the result is the median.
        """
        _require(0 < p < 1, f"p is {p}: it must be between 0 and 1.")
        return _least(lambda k: 1 - self.probability_more_faults_than(k) >= p)

    def probability_rate_at_most(self, rate: ArrayLike) -> Any:
        """Return the probability that the present failure rate is at most `rate`.

        Args:
            rate: A rate in failures per unit of time, or an array of rates.
        """
        rate = np.asarray(rate, dtype=float)
        _require(bool((rate >= 0).all()), "A failure rate must be 0 or more.")
        scales, log_weights = self._sums.gap(1)
        at_nodes = gammainc(self._sums.shape, np.multiply.outer(rate, 1 / scales))
        below = at_nodes @ np.exp(log_weights)
        return np.minimum(self.probability_fault_free() + below, 1)

    def rate_quantile(self, p: float) -> float:
        """Return an upper bound on the present failure rate, which holds with probability `p`.

        The bound is 0 if the program is free of faults with at least that probability.

        Args:
            p: A probability between 0 and 1. With 0.5 the result is the median.
        """
        from scipy.optimize import brentq

        _require(0 < p < 1, f"p is {p}: it must be between 0 and 1.")

        def excess(u: float) -> float:
            return float(self.probability_rate_at_most(math.exp(u) / self._sums.unit)) - p

        if excess(-_LOG_RATE_REACH) >= 0:
            return 0.0
        return math.exp(brentq(excess, -_LOG_RATE_REACH, _LOG_RATE_REACH)) / self._sums.unit

    def probability_target_met(self, mission: float, reliability: float) -> float:
        """Return the probability that the program already meets a reliability target.

        Args:
            mission: The time for which the program must run without a failure.
            reliability: The required probability of that, between 0 and 1.
        """
        _require_target(mission, reliability)
        return float(self.probability_rate_at_most(-math.log(reliability) / mission))

    def probability_gap_exceeds(self, k: int, t: ArrayLike) -> Any:
        """Return the probability that failure `k` from now happens, after a gap longer than `t`.

        Args:
            k: Which of the future failures is meant: 1 is the next.
            t: A length of the gap before that failure, or an array of lengths.
        """
        t = np.asarray(t, dtype=float)
        _require(k >= 1 and k % 1 == 0, f"k is {k}: it must be a whole number, 1 or more.")
        _require(bool((t >= 0).all()), "A time must be 0 or more.")
        return np.exp(self._sums.log_outlasts(k, t))

    def fixes_needed(self, mission: float, reliability: float) -> float:
        """Return how many more faults must be fixed before the program meets a reliability target.

        The result is 0 if no fix is needed, and infinite if it would be beyond about `1e15`.

        Args:
            mission: The time for which the program must run without a failure.
            reliability: The required probability of that, between 0 and 1.
        """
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
