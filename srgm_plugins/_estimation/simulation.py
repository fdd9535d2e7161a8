"""Random failure histories."""

from __future__ import annotations

from typing import Any

import numpy as np

from .._history.checks import MAX_FAILURES
from .._history.failures import Array, FailureCounts, FailureData, FailureTimes
from .._messages import arguments
from .._messages.errors import DataError, InputError
from .._plugins.declarations import Params
from .process import Process

# One failure more than a history may hold, so that a longer one is refused and not cut short.
_TOO_MANY = MAX_FAILURES + 1
# A finite time that stands for "never" while a curve is inverted.
_LATEST = 1e300
# A positive floating-point number has this many bits, and each halving settles one.
_BITS = 63
# Gaps are drawn in batches of at least this many, and the batches double.
_FIRST_BATCH = 64


@np.errstate(all="ignore")
def draw(
    process: Process,
    *,
    end: float | None,
    ends: Any,
    n_failures: int | None,
    seed: int | np.random.Generator | None,
) -> FailureData:
    """Failure times up to `end`, or `n_failures` of them, or counts in periods with `ends`."""
    if sum(option is not None for option in (end, ends, n_failures)) != 1:
        raise InputError("Say when the history stops: give one of end, n_failures and ends.")
    rng = np.random.default_rng(seed)
    if n_failures is not None:
        return _so_many(process, arguments.whole(n_failures, "n_failures"), rng)
    if ends is None:
        end = arguments.positive(end, "end")
        return FailureTimes.from_times(_times_until(process, end, rng), end)
    # Building a history checks the ends.
    ends = FailureCounts(ends, np.ones(np.shape(ends))).ends
    times = _times_until(process, arguments.positive(ends[-1], "end"), rng)
    cumulative = np.searchsorted(times, ends, side="right")
    return FailureCounts(ends, np.diff(cumulative, prepend=0))


def _so_many(process: Process, n: int, rng: np.random.Generator) -> FailureTimes:
    times = _default_times(process, np.inf, n, rng)
    if len(times) < n:
        raise DataError(
            f"The model ran out of faults after {len(times)} of {n} failures: "
            "ask for fewer, or give end."
        )
    return FailureTimes.from_times(times)


def _times_until(process: Process, stop: float, rng: np.random.Generator) -> Array:
    """Failure times from the plugin's `simulate` hook, or else from its curve."""

    def default(params: Params, end: float, rng: np.random.Generator) -> Array:
        return _default_times(process, stop, _TOO_MANY, rng) / process.unit

    hook = process.model.hook("simulate", default)
    scaled = np.asarray(hook(process.whole, stop / process.unit, rng))
    times = np.minimum(process.unit * scaled, stop)
    if not len(times):
        raise DataError(f"No failure happened by {stop:g}: choose a later end or another seed.")
    return times


def _default_times(process: Process, end: float, most: int, rng: np.random.Generator) -> Array:
    if not process.model.has_curve:
        raise InputError(f"{process.model.name} needs an mvf or a gap_distribution to simulate.")
    if process.model.of_gaps:
        return _from_gaps(process, end, most, rng)
    expected = float(process.after(0.0, np.array([end]))[0])
    if np.isnan(expected):
        raise InputError(f"{process.model.name} gives NaN at these parameters: check their range.")
    if process.model.faults:
        # The order statistics of the faults' chances, one after another.
        total = process.total()
        faults = np.round(total)
        left = faults - np.arange(min(most, _TOO_MANY, faults))
        levels = -total * np.expm1(-np.cumsum(rng.exponential(size=len(left)) / left))
        levels = levels[levels < expected]
    elif end == np.inf:
        levels = np.cumsum(rng.exponential(size=min(most, _TOO_MANY)))
        levels = levels[levels < expected]
    else:
        # NumPy refuses a huge mean, and twice the most that is wanted serves as well.
        count = min(rng.poisson(min(expected, 2.0 * most)), most)
        levels = np.sort(rng.uniform(0, expected, count))
    return invert(process, levels + process.mvf(np.zeros(1)), min(end, _LATEST))


def invert(process: Process, levels: Array, end: float) -> Array:
    """The times at which the curve reaches `levels`.

    Positive floats are ordered as their bits are, so halving the bits finds each time exactly,
    on any scale.
    """
    low = np.zeros(len(levels), np.int64)
    high = np.full(len(levels), end).view(np.int64)
    for _ in range(_BITS):
        middle = low + (high - low) // 2
        short = process.mvf(middle.view(np.float64)) < levels
        low = np.where(short, middle, low)
        high = np.where(short, high, middle)
    return np.sort(high.view(np.float64))


def _from_gaps(process: Process, end: float, most: int, rng: np.random.Generator) -> Array:
    gaps = np.empty(0)
    while len(gaps) < most and gaps.sum() <= end:
        batch = min(max(len(gaps), _FIRST_BATCH), most - len(gaps))
        numbers = len(gaps) + np.arange(1.0, batch + 1)
        more = process.unit * np.asarray(process.gap(numbers).isf(1 - rng.random(batch)))
        # The first gap that never ends is the end of the history.
        happens = np.logical_and.accumulate((more >= 0) & (more < np.inf))
        gaps = np.append(gaps, more[happens])
        if not happens.all():
            break
    times = np.cumsum(gaps)
    return times[times <= end]
