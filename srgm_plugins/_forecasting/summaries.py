"""The sixteen numbers by which experience knows a history. Time is in history lengths."""

from __future__ import annotations

from typing import NamedTuple

import numpy as np

from .._history.failures import Array, FailureCounts, FailureData
from .timeline import BINS, Past

_BINNINGS = range(BINS - 3, BINS + 4)
# The history is spread over this many equal steps.
_STEPS = 64
# How long ago the middle of each step was.
_AGES = (np.arange(_STEPS)[::-1] + 0.5) / _STEPS
# How far back each running rate remembers, and which of them is called the recent rate.
_MEMORIES = (1 / 2, 1 / 4, 1 / 8, 1 / 16, 1 / 32, 1 / 64)
_RECENT = _MEMORIES.index(1 / 8)
# The weights that smooth the rate, over a bell of this width.
_SMOOTHING_WIDTH = 0.06
_SMOOTHING = np.exp(-0.5 * ((_AGES[:, None] - _AGES) / _SMOOTHING_WIDTH) ** 2)
# With this added, the square root of a Poisson count has a variance of 1/4 whatever its mean.
_ANSCOMBE = 3 / 8
# A scatter under these is luck, since no process is smoother than Poisson's.
_LEAST_SCATTER = 0.7
_LEAST_SLOW_SCATTER = 0.5
# The memory of the rate in which bursts are played down.
_CALM_MEMORY = 0.15
# The smoothed rate is raised to this power to pick out its peak.
_PEAKING = 4


class Summaries(NamedTuple):
    """All but the two ages are logarithms of ratios, so they do not depend on the unit of time."""

    # The rate over each memory, against that over the next longer one. The first is against the
    # mean.
    last_half: float
    last_quarter: float
    last_8th: float
    last_16th: float
    last_32nd: float
    last_64th: float
    failures: float
    # The variance of the counts against Poisson's: between bins, and between eighths of the
    # history.
    scatter: float
    slow_scatter: float
    # The smoothed rate at its highest and its lowest, against the mean.
    peak: float
    trough: float
    recent_against_peak: float
    first_quarter_against_mean: float
    calm_against_recent: float
    age_of_peak: float
    age_of_failures: float


class Summary(NamedTuple):
    """`rate` is the recent one, per history length, and `scatter` is 1 for Poisson counts."""

    values: Summaries
    rate: float
    scatter: float


def summarise(data: FailureData) -> Summary:
    failures = data.n_failures
    counts = _in_steps(data)
    scatter = _scatter_of(data)
    running = _running_rates(counts, failures, scatter)
    recent = running[_RECENT]
    smooth = counts @ _SMOOTHING / _SMOOTHING.mean(1) + 1
    first_quarter = (counts[: _STEPS // 4].sum() + 1) * 4
    half, quarter, eighth, sixteenth, thirty_second, last = np.diff(np.log([failures, *running]))
    values = Summaries(
        last_half=half,
        last_quarter=quarter,
        last_8th=eighth,
        last_16th=sixteenth,
        last_32nd=thirty_second,
        last_64th=last,
        failures=np.log(failures),
        scatter=np.log(scatter),
        slow_scatter=np.log(_slow_scatter(counts)),
        peak=np.log(smooth.max() / failures),
        trough=np.log(smooth.min() / failures),
        recent_against_peak=np.log(recent / smooth.max()),
        first_quarter_against_mean=np.log(first_quarter / failures),
        calm_against_recent=np.log(_calm_rate(counts) / recent),
        age_of_peak=float(np.average(_AGES, weights=smooth**_PEAKING)),
        age_of_failures=float(counts @ _AGES / failures),
    )
    return Summary(values, recent, scatter)


def _in_steps(data: FailureData) -> Array:
    """The failures in each step. Those of a period are spread evenly over it."""
    if not isinstance(data, FailureCounts):
        return Past.of(data, _STEPS).counts
    times, seen = data.cumulative()
    edges = np.linspace(0, data.end, _STEPS + 1)
    return np.diff(np.interp(edges, np.append(0, times), np.append(0, seen)))


def _scatter_of(data: FailureData) -> float:
    """Exact times are binned in several ways, so that it matters little where the edges fall."""
    if isinstance(data, FailureCounts):
        return _scatter(Past.of(data))
    return float(np.mean([_scatter(Past.of(data, bins)) for bins in _BINNINGS]))


def _scatter(past: Past) -> float:
    widths = past.widths
    if len(widths) < 2:
        return 1.0
    jumps = np.diff(np.sqrt((past.counts + _ANSCOMBE) / widths)) ** 2
    poisson = (1 / widths[1:] + 1 / widths[:-1]) / 4
    return max(float((jumps / poisson).mean()), _LEAST_SCATTER)


def _slow_scatter(counts: Array) -> float:
    """From second differences, which a steady trend does not enlarge."""
    roots = np.sqrt(counts.reshape(8, -1).sum(1) + _ANSCOMBE)
    poisson = (1 + 2**2 + 1) / 4
    return max(float((np.diff(roots, 2) ** 2).mean()) / poisson, _LEAST_SLOW_SCATTER)


def _running_rates(counts: Array, mean_rate: float, scatter: float) -> list[float]:
    """Each is drawn toward the one with a longer memory, by one burst's worth of failures."""
    rates, longer = [], mean_rate
    for memory in _MEMORIES:
        weights = np.exp(-_AGES / memory)
        longer = float(counts @ weights + scatter) / (weights.mean() + scatter / longer)
        rates.append(longer)
    return rates


def _calm_rate(counts: Array) -> float:
    """A recent rate that is averaged on square roots, so that a burst counts for less."""
    roots = np.sqrt(counts.reshape(16, -1).sum(1) * 16 + 1)
    return float(np.average(roots, weights=np.exp(-_AGES[1::4] / _CALM_MEMORY)) ** 2)
