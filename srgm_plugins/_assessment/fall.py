"""How far the rate has fallen from its peak.

The busiest stretch is partly luck, and so is the quiet one that made a fall noticeable. Setting one
against the other would overstate the fall. So both are read from a smoothed rate, which follows
the counts only as far as their scatter allows, and is otherwise drawn toward a level line.
"""

from __future__ import annotations

from typing import NamedTuple

import numpy as np

from .._history.failures import Array
from .bins import Bins

# The amounts of smoothing that are weighed: the variance of a bin's noise, over that of the step
# which the true rate takes from one bin to the next.
_STIFFNESSES = np.geomspace(0.01, 1000, 21)
# The variance of the square root of a Poisson count.
_POISSON = 1 / 4
# A peak this little above the start is no peak.
_LIKE_THE_START = 0.9
# The rate now is taken over this many failures if it can be, within this share of the bins.
_ENOUGH_FAILURES = 5
_LONGEST_NOW = 1 / 3


class Fall(NamedTuple):
    """The rate now is `ratio` times that at `peak`, a share of the history; 0 is its start."""

    peak: float
    ratio: float


def measure_fall(bins: Bins) -> Fall:
    rates = _smoothed(bins)
    top = int(rates.argmax())
    now = len(bins) - 1
    # Empty bins overstate a fall.
    earliest = max(len(bins) * (1 - _LONGEST_NOW), top + 1)
    while bins.counts[now:].sum() < _ENOUGH_FAILURES and now - 1 >= earliest:
        now -= 1
    ratio = float(rates[now:].mean() / rates[top])
    if rates[0] >= _LIKE_THE_START * rates[top]:
        return Fall(0.0, ratio)
    return Fall(float(bins.edges[top : top + 2].mean()), ratio)


def _smoothed(bins: Bins) -> Array:
    """Whittaker's smoother, averaged over its stiffness by how likely each makes the counts.

    The likelihood is that of the square roots, whose noise is even. The smoothing itself is of the
    rates, so that their mean is kept.
    """
    size = len(bins)
    precision = bins.testing / bins.testing.mean()
    rates = bins.counts / precision
    roots = np.sqrt(rates + 3 / 8 / precision)
    steps = np.diff(np.eye(size), axis=0)
    systems = np.diag(precision) + _STIFFNESSES[:, None, None] * (steps.T @ steps)
    smooth = np.linalg.solve(systems, (precision * np.array([rates, roots])).T[None])
    misfit = (roots - smooth[..., 1]) @ (precision * roots)
    noise = np.maximum(misfit / (size - 1), _POISSON)
    log_determinants = np.linalg.slogdet(systems)[1]
    deviance = (size - 1) * np.log(noise / _STIFFNESSES) + log_determinants + misfit / noise
    weights = np.exp((deviance.min() - deviance) / 2)
    return np.average(smooth[..., 0], axis=0, weights=weights)
