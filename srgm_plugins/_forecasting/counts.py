"""The distribution of a number of failures: a negative binomial in each scenario."""

from __future__ import annotations

import math
from dataclasses import dataclass

import numpy as np

from .._history.failures import Array
from .points import lattice

# A negative binomial needs a size above 0, even for a mean of 0.
_TINY = 1e-300
# The distribution function cannot tell huge counts apart more finely than this.
_SIGNIFICANT_BITS = 40
# A guess at a quantile is seldom wrong by more than this share.
_FIRST_STEP = 0.01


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
        low, high = self._around(p)
        while high - low > max(1, high >> _SIGNIFICANT_BITS):
            middle = (low + high) // 2
            if self.cdf(middle) >= p:
                high = middle
            else:
                low = middle
        return high

    def _around(self, p: float) -> tuple[int, int]:
        """Two counts, of which only the higher has a probability of at least `p`.

        Each probability is costly, so the search starts from a guess, in steps that double.
        """
        guess = self._guess(p)
        step = max(1, int(_FIRST_STEP * guess))
        if self.cdf(guess) >= p:
            while self.cdf(guess - step) >= p:
                guess -= step
                step *= 2
            return max(guess - step, -1), guess
        while self.cdf(guess + step) < p:
            guess += step
            step *= 2
        return guess, guess + step

    def _guess(self, p: float) -> int:
        """The quantile of one count from each scenario, as if it were normal on square roots."""
        from scipy.special import ndtri

        noise = ndtri(lattice(len(self.means), 1)[:, 0])
        roots = np.sqrt(self.means) + noise * np.sqrt(self.burstiness) / 2
        return int(np.quantile(np.maximum(roots, 0) ** 2, p, method="lower"))
