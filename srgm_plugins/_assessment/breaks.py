"""A sudden change at the end of a history, which its reader should be told about.

This only chooses words. No number in a forecast depends on it.
"""

from __future__ import annotations

from dataclasses import dataclass

import numpy as np

from .._forecasting.timeline import BINS
from .._history.failures import Array, FailureData
from .bins import Bins

# A break is a rate this many times above or below the trend.
_FACTOR = 5
# It must also be beyond chance. This deviance is at about the 1% level.
_DEVIANCE = 7
# A change that has lasted this share of the testing is no longer sudden.
_LONGEST = 0.25
# The stretch before a break has at least this many bins.
_FEWEST_BEFORE = 4


@dataclass(frozen=True)
class Break:
    """From `since`, a share of the history, `seen` failures came where the trend gave `due`."""

    since: float
    seen: float
    due: float
    deviance: float

    @property
    def is_rise(self) -> bool:
        return self.seen > self.due


@np.errstate(all="ignore")
def find_break(data: FailureData) -> Break | None:
    bins = Bins.of(data, BINS)
    most = min(len(bins) // 3, len(bins) - _FEWEST_BEFORE)
    lengths = [k for k in range(1, most + 1) if bins.testing[-k:].sum() < _LONGEST]
    changes = [_change(bins, length) for length in lengths]
    return max(filter(None, changes), key=lambda change: change.deviance, default=None)


def _change(bins: Bins, length: int) -> Break | None:
    """The last `length` bins, against a stretch before them that is at least twice as long."""
    from scipy.special import exprel, xlogy

    start = len(bins) - length
    first = start - max(2 * length, _FEWEST_BEFORE)
    before, seen = bins.counts[first:start].sum(), bins.counts[start:].sum()
    tested_before, tested = bins.testing[first:start].sum(), bins.testing[start:].sum()
    # A trend, recent or overall, may explain a change away, but never makes one.
    slopes = [0.0, _slope(bins, 0, start), _slope(bins, first, start)]
    has_risen = seen / tested > before / tested_before
    slope = max(slopes) if has_risen else min(slopes)
    ratio = exprel(slope * tested) / exprel(-slope * tested_before) * tested / tested_before
    counts = np.array([before, seen])
    expected = max(counts.sum(), 1) * np.array([1, ratio]) / (1 + ratio)
    deviance = 2 * xlogy(counts, counts / expected).sum()
    deviance /= _scatter(bins.counts[:start], bins.testing[:start])
    due = before * ratio
    is_far = seen > _FACTOR * due if has_risen else due > _FACTOR * seen
    if is_far and deviance > _DEVIANCE:
        return Break(bins.edges[start], seen, due, deviance)
    return None


def _slope(bins: Bins, first: int, stop: int) -> float:
    """The slope of the log rate, from the first half of some bins to the second."""
    counts, testing = bins.counts[first:stop], bins.testing[first:stop]
    halves = [0, len(counts) // 2]
    earlier, later = (np.add.reduceat(counts, halves) + 0.5) / np.add.reduceat(testing, halves)
    return float(2 * np.log(later / earlier) / testing.sum())


def _scatter(counts: Array, testing: Array) -> float:
    """The variance of the counts about their neighbours, as a multiple of the Poisson one."""
    three = np.ones(3)
    local_rates = np.convolve(counts, three, "valid") / np.convolve(testing, three, "valid")
    bends = np.diff(counts / testing, 2)
    poisson = local_rates * np.convolve(1 / testing, [1, 4, 1], "valid")
    busy = local_rates > 0
    if not busy.any():
        return 1.0
    return max(float((bends[busy] ** 2 / poisson[busy]).mean()), 1.0)
