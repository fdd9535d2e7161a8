"""Maximum likelihood for the three curves whose failures are exponential on some clock.

Each function gives the exponent for a history scaled to end at 1, or None where there is none.
Where the likelihood is highest at the constant rate, the exponent is next to 0.
"""

from __future__ import annotations

import numpy as np

from .._history.failures import Array, FailureData, FailureTimes

# These stand in for the widths 0 and ∞, at which the formulas below would be 0/0 and 0·∞.
_INSTANT = 1e-100
_ENDLESS = 1e100
# Below this exponent Newton's derivative is lost to rounding, and the first guess is as good.
_SLIGHT = 1e-3
# An exponent that changes no log-likelihood by more than its rounding.
_NEXT_TO_ZERO = 1e-14
# Newton's method squares its error, so a step this small leaves about 1e-12.
_LAST_STEP = 1e-6
# From a good guess a few steps are enough. After this many, the general search takes over.
_MAX_STEPS = 50
# One step may divide the exponent by at most this, which keeps it positive.
_MAX_SHRINKING = 4


def of_decay(data: FailureData) -> float | None:
    """b in the rate e^(−bt)."""
    left, right, shares = _intervals(data)
    return _within_one(left, right - left, shares)


def of_growth(data: FailureData) -> float | None:
    """b in the rate e^(bt), which decays if time is counted back from the end."""
    left, right, shares = _intervals(data)
    return _within_one(1 - right, right - left, shares)


def of_power(data: FailureData) -> float | None:
    """theta in the curve t^theta, for which −log t is exponential with that rate."""
    if isinstance(data, FailureTimes):
        mean = float(np.log(data.end / data.times).mean())
        if 0 < mean < np.inf:
            return 1 / mean
        return None
    left, right, shares = _intervals(data)
    mean = float(-np.log(right) @ shares)
    widths = np.minimum(np.log(right / left), _ENDLESS)
    # The guess puts each failure at the middle of its interval, but no further in than 1.
    depth = float(np.minimum(widths / 2, 1) @ shares)
    return _solve(widths, shares, mean, guess=1 / (mean + depth))


def _intervals(data: FailureData) -> tuple[Array, Array, Array]:
    """The two ends of each interval with failures, and its share of them."""
    if isinstance(data, FailureTimes):
        # The times matter only through their mean.
        mean = np.array([data.times.mean() / data.end])
        return mean, mean, np.ones(1)
    edges = np.concatenate(([0.0], data.ends / data.end))
    seen = np.flatnonzero(data.counts)
    return edges[seen], edges[seen + 1], data.counts[seen] / data.n_failures


def _within_one(starts: Array, widths: Array, shares: Array) -> float | None:
    """The rate of an exponential distribution that is cut off at 1."""
    mean = float(starts @ shares)
    # This is 1 where every failure is at the start, and 0 where they centre on the middle.
    early = 1 - 2 * mean - float(widths @ shares)
    if early >= 1:
        return None
    guess = 0.0
    if early > 0:
        # This is Cohen's approximation to the inverse of the Langevin function.
        guess = 2 * early * (3 - early**2) / (1 - early**2)
    if guess < _SLIGHT:
        return max(guess, _NEXT_TO_ZERO)
    # The cut enters the likelihood as one more interval, with a share of −1.
    widths = np.append(np.maximum(widths, _INSTANT), 1)
    shares = np.append(shares, -1)
    return _solve(widths, shares, mean, guess)


def _solve(widths: Array, shares: Array, mean: float, guess: float) -> float | None:
    """The b at which Σ share·width/(e^(b·width) − 1) is the `mean` of the intervals' starts."""
    if not mean > 0:
        return None
    b = guess
    for _ in range(_MAX_STEPS):
        terms = widths / np.expm1(b * widths)
        step = float((terms @ shares - mean) / ((terms * (terms + widths)) @ shares))
        if abs(step) < _LAST_STEP * b:
            return b + step
        b = max(b + step, b / _MAX_SHRINKING)
    return None
