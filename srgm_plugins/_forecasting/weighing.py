"""How well each curve explains the past, under each amount of drift and of burstiness.

The true rate is the curve times a level that wanders at random. Counts scatter around it with
`burstiness` times the Poisson variance. A gamma filter follows the level bin by bin, and the
product of its one-step predictions is the evidence.
"""

from __future__ import annotations

from dataclasses import dataclass

import numpy as np

from .._history.failures import Array
from .timeline import Past

# Standard deviations of the log level over one history length, each as likely beforehand.
DRIFTS = np.array([0, 0.5, 1])
# So many amounts of burstiness are tried, from none to bursts that nearly fill the busiest bin.
_BURST_LEVELS = 6
_LARGEST_BURST = 2 / 3
_LEAST_TOP_BURSTINESS = 4
# A curve is taken to expect at least this many failures in a bin, so that logarithms stay finite.
_NEXT_TO_NONE = 1e-9
# A product of up to this many factors is quicker than two gamma functions, and cannot overflow.
_SHORT_PRODUCT = 25


@dataclass(frozen=True)
class Evidence:
    """The arrays are indexed by curve, drift and burstiness; `shape` by the last two.

    At the end of the data, the level has a gamma distribution with the mean `level` and `shape`.
    """

    log_evidence: Array
    level: Array
    shape: Array
    burstiness: Array


def weigh(shares: Array, past: Past, drifts: Array) -> Evidence:
    expected = np.maximum(shares * past.counts.sum(), _NEXT_TO_NONE)
    most = max(_LARGEST_BURST * past.counts.max(), _LEAST_TOP_BURSTINESS)
    burstiness = np.geomspace(1, most, _BURST_LEVELS)
    level = np.ones((len(shares), len(drifts), _BURST_LEVELS))
    # How sure the level is depends on the counts alone, so all curves share it.
    shape = np.ones(level.shape[1:])
    evidence = np.zeros_like(level)
    variances = drifts[:, None] ** 2
    widths = past.widths
    between = np.append(0, (widths[1:] + widths[:-1]) / 2)
    for count, curve, elapsed in zip(past.counts, expected.T, between, strict=True):
        # The level drifts, and so is less sure than it was.
        shape = 1 / (1 / shape + variances * elapsed)
        # The count is negative binomial, with this mean and (1 + excess) times that variance.
        mean = level * curve[:, None, None]
        excess = mean / shape + (burstiness - 1)
        size = mean / excess
        # Only the absolute error counts here, so the slower log1p is not needed.
        evidence -= (size + count) * np.log(1 + excess)
        if count:
            evidence += _log_rising_factorial(size, int(count)) + count * np.log(excess)
        # The level learns from the count, and the less so the burstier counts are.
        level = level * (shape + count / burstiness) / (shape + mean / burstiness)
        shape = shape + count / burstiness
    shape_at_end = 1 / (1 / shape + variances * widths[-1] / 2)
    return Evidence(evidence, level, shape_at_end, burstiness)


def _log_rising_factorial(x: Array, factors: int) -> Array:
    """The logarithm of x·(x + 1)·…, which is log Γ(x + factors) − log Γ(x)."""
    from scipy.special import gammaln

    if factors > _SHORT_PRODUCT:
        return gammaln(x + factors) - gammaln(x)
    product = x.copy()
    for k in range(1, factors):
        product *= x + k
    return np.log(product)
