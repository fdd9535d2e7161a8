"""Lines that share a plot: models past the data, defects found and closed, histories by age."""

from __future__ import annotations

import math

import numpy as np

from .._estimation import Fit
from .._history.failures import Array, FailureCounts, FailureData
from . import series
from .analysis import Analysis, basis_of, story_of

# The points on a model's curve within the data, and after it.
_POINTS_WITHIN = 200
_POINTS_BEYOND = 50


def _through_horizon(analysis: Analysis, fit: Fit) -> tuple[Array, Array]:
    """Readings of the fit's clock, and the time of each. Any effort stays at its recent level."""
    within = np.linspace(0, fit.data.end, _POINTS_WITHIN)
    further = np.linspace(0, story_of(analysis).horizon, _POINTS_BEYOND + 1)[1:]
    clock = np.append(within, fit.data.end + further)
    times = np.append(basis_of(analysis).clock.when(within), analysis.data.end + further)
    return clock, times


def expected(analysis: Analysis, fit: Fit) -> tuple[Array, Array]:
    """A model's total of failures, from the start to the horizon."""
    clock, times = _through_horizon(analysis, fit)
    return times, np.asarray(fit.mvf(clock) - fit.mvf(0.0))


def rates(analysis: Analysis, fit: Fit) -> tuple[Array, Array]:
    """A model's rate up to the horizon, but for the very start, where some are infinite."""
    clock, times = _through_horizon(analysis, fit)
    return times[1:], np.asarray(fit.intensity(clock[1:]))


def lately(stock: series.Stock, since: float) -> series.Stock:
    """From a time on, without the defects closed before it: the gap is still those open."""
    first = int(np.searchsorted(stock.times, since, side="right")) - 1
    earlier = stock.closed[first] if since > 0 else 0.0
    return stock._replace(
        times=np.maximum(stock.times[first:], since),
        found=stock.found[first:] - earlier,
        closed=stock.closed[first:] - earlier,
        open=stock.open[first:],
    )


def by_age(data: FailureData) -> tuple[Array, Array]:
    """The total of failures against the time since the day, or the period, of the first."""
    times, seen = series.observed(data)
    if data.n_failures == 0:
        return times, seen
    first = int(np.argmax(seen > 0))
    if isinstance(data, FailureCounts):
        birth = times[first - 1]
    else:
        birth = math.floor(times[first])
    return np.append(0, times[first:] - birth), np.append(0, seen[first:])
