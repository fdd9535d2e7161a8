"""The one integral behind every quantity of the Bayesian Jelinski-Moranda model.

Write r = rate/phi − n, so that the present failure rate is r·phi and ⌈r⌉ faults remain. Given r,
phi has a gamma posterior, which leaves one integral over r for every quantity. The paper expands
that integral into a polynomial's coefficients; those take time n² and overflow near n = 170. The
trapezoid rule on a double-exponential grid gives the same numbers at a cost that is free of n.
"""

from __future__ import annotations

import math
from collections.abc import Callable
from typing import Any, NamedTuple

import numpy as np
from scipy.special import gammaln, logsumexp

from srgm_plugins import Array, FailureTimes

from ._priors import GammaPrior

# With this many nodes the rule is exact to about the rounding.
_NODES = 1201
# An integrand's peak is found on a coarse grid, and then within one of its steps on a fine one.
_COARSE = np.linspace(-60, 60, 481)
_FINE = np.linspace(-0.25, 0.25, 101)
# Near the peak, the grid's scale is this many standard deviations of log(phi).
_PEAK_WIDTHS = 3
# The grid runs on until the integrand has fallen by about e to this power.
_REACH = 45
# It stops here in any case, because the exponential of a node would soon overflow.
_LONGEST_REACH = 550
# From here on, three terms of Stirling's series are exact to the rounding.
_STIRLING_FROM = 50


class Nodes(NamedTuple):
    """The points of a sum that stands for an integral, and the logarithms of their weights."""

    points: Array
    log_weights: Array


class Quadrature:
    """Sums over the posterior of r. Inside, time is in units of the data's length, `unit`.

    `shape` is that of phi's gamma posterior, which is the same at every r. Many formulas take
    `above`, which is r + 1: no data allows an r below −1.
    """

    def __init__(self, data: FailureTimes, rate_prior: GammaPrior, phi_prior: GammaPrior) -> None:
        n = data.n_failures
        gaps = data.gaps / data.end
        # A prior's rate acts as test time that was spent before the data began.
        rate_time = rate_prior.rate / data.end
        phi_time = phi_prior.rate / data.end
        self.unit = data.end
        self.shape = n + rate_prior.shape + phi_prior.shape
        self._n = n
        self._rate_shape = rate_prior.shape
        self._phi_shape = phi_prior.shape
        self._quiet = data.quiet / data.end
        self._time = rate_time + gaps.sum()
        # This is counted from r = −1, so that it is a sum of terms that are not negative.
        self._least_exposure = phi_time + rate_time * (n - 1) + np.arange(n - 1, -1, -1) @ gaps

        self._faulty = self._beyond(0)
        self._clear = self._fault_free()
        log_clear = logsumexp(self._clear.log_weights)
        self._log_norm = np.logaddexp(logsumexp(self._faulty.log_weights), log_clear)
        self.log_fault_free = log_clear - self._log_norm

    def means(self) -> dict[str, float]:
        """The posterior means of the parameters."""
        above = np.append(self._clear.points, self._faulty.points + 1)
        log_weights = np.append(self._clear.log_weights, self._faulty.log_weights)
        weights = np.exp(log_weights - self._log_norm)
        phi = self.shape / self._phi_rate(above) / self.unit
        return {"rate": weights @ (phi * (above + self._n - 1)), "phi": weights @ phi}

    def more_faults_than(self, k: int) -> float:
        """The probability that more than `k` faults remain."""
        return float(np.exp(self._beyond(k).log_weights - self._log_norm).sum())

    def gap(self, k: int) -> Nodes:
        """The rate of gap n + k is a mixture of gammas, and the points are their scales."""
        x, log_weights = self._faulty if k == 1 else self._beyond(k - 1)
        return Nodes(x / self._phi_rate(x + k) / self.unit, log_weights - self._log_norm)

    def log_outlasts(self, k: int, t: Any, moment: int = 0) -> Array:
        """The log probability that gap n + k comes, and is longer than `t`.

        With a `moment` of 1, each rate is weighed by itself, which gives the log density.
        """
        scales, log_weights = self.gap(k)
        decay = (self.shape + moment) * np.log1p(np.multiply.outer(t, scales))
        return logsumexp(log_weights + moment * np.log(self.shape * scales) - decay, axis=-1)

    def _phi_rate(self, above: Array) -> Array:
        """The rate of phi's gamma posterior."""
        return self._least_exposure + above * self._time + np.maximum(above - 1, 0) * self._quiet

    def _log_density(self, above: Array) -> Array:
        """The posterior density of r, but for a constant."""
        return (
            _log_rising(above, self._n)
            + (self._rate_shape - 1) * np.log(above + (self._n - 1))
            - self.shape * np.log(self._phi_rate(above))
        )

    def _grid(self, log_integrand: Callable[[Array], Array]) -> Nodes:
        """Nodes on the real line, closest together at the peak. Each weight is their spacing."""
        peak = _COARSE[np.argmax(log_integrand(_COARSE))]
        nearby = peak + _FINE
        peak = nearby[np.argmax(log_integrand(nearby))]
        width = min(_PEAK_WIDTHS / math.sqrt(self.shape), 1)
        # The density falls as r^(−f), where f is phi's prior shape. A small f needs a long reach.
        reach = min(_REACH / min(self._phi_shape, 1), _LONGEST_REACH) + abs(peak)
        first, last = np.arcsinh(np.array([-_REACH, reach]) / width)
        s, step = np.linspace(first, last, _NODES, retstep=True)
        return Nodes(peak + width * np.sinh(s), np.log(width * np.cosh(s) * step))

    def _fault_free(self) -> Nodes:
        """Nodes `above` that cover r < 0. The grid is in their log odds."""

        def log_above(u: Array) -> Array:
            return -np.logaddexp(0, -u)

        def log_integrand(u: Array) -> Array:
            logs = log_above(u)
            return self._log_density(np.exp(logs)) + 2 * logs - u

        u, log_spacing = self._grid(log_integrand)
        return Nodes(np.exp(log_above(u)), log_integrand(u) + log_spacing)

    def _beyond(self, k: float) -> Nodes:
        """Nodes r − k that cover r > k. The grid is in their logarithm."""

        def log_integrand(u: Array) -> Array:
            return self._log_density(np.exp(u) + (k + 1)) + u

        u, log_spacing = self._grid(log_integrand)
        log_weights = log_integrand(u) + log_spacing
        # What lies past the last node has a closed form. It matters only for a tiny prior shape.
        tail = log_integrand(u[-1:])[0] - math.log(self._phi_shape)
        log_weights[-1] = np.logaddexp(log_weights[-1] - math.log(2), tail)
        return Nodes(np.exp(u), log_weights)


def _log_rising(x: Array, n: int) -> Array:
    """log(x(x + 1)…(x + n − 1)). For large x, Stirling's series avoids a difference of giants."""

    def series(z: Array) -> Array:
        y = (1 / z) ** 2
        return (1 / 12 - y * (1 / 360 - y / 1260)) / z

    big = np.maximum(x, _STIRLING_FROM)
    leading = (big - 0.5) * np.log1p(n / big) + n * np.log(big + n) - n
    by_stirling = leading + series(big + n) - series(big)
    small = np.minimum(x, _STIRLING_FROM)
    by_gamma = gammaln(small + n) - gammaln(small)
    return np.where(x > _STIRLING_FROM, by_stirling, by_gamma)
