"""The distribution of a number of failures: a negative binomial in each scenario."""

from __future__ import annotations

import math
from dataclasses import dataclass

import numpy as np

from .._data import Array

# A negative binomial needs a size above 0, even for a mean of 0.
_TINY = 1e-300
# The distribution function cannot tell huge counts apart more finely than this.
_SIGNIFICANT_BITS = 40


@dataclass(frozen=True)
class CountMixture:
    means: Array
    burstiness: Array

    def cdf(self, k: float) -> float:
        from scipy.special import betainc, pdtr

        if k < 0:
            return 0.0
        k = np.floor(k)
        finite = np.isfinite(self.means)
        bursty = finite & (self.burstiness > 1)
        burstiness = self.burstiness[bursty]
        size = np.maximum(self.means[bursty] / (burstiness - 1), _TINY)
        of_bursty = betainc(size, k + 1, 1 / burstiness).sum()
        of_poisson = pdtr(k, self.means[finite & ~bursty]).sum()
        return float((of_bursty + of_poisson) / len(self.means))

    def quantile(self, p: float) -> float:
        """The least whole number that is not exceeded with probability `p`, or infinity."""
        if np.isfinite(self.means).mean() <= p:
            return math.inf
        low = -1
        high = int(np.quantile(self.means, p, method="lower")) + 1
        while self.cdf(high) < p:
            low, high = high, 2 * high
        while high - low > max(1, high >> _SIGNIFICANT_BITS):
            middle = (low + high) // 2
            if self.cdf(middle) >= p:
                high = middle
            else:
                low = middle
        return high
