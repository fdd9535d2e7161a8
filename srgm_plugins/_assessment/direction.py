"""Which way the rate has gone lately. Unlike the Laplace test, this allows for bursts.

The latest stretch is contrasted with the one before it, at six lengths. Shuffling the bins, which
keeps the bursts and loses the order, shows how large a contrast chance can give.
"""

from __future__ import annotations

from typing import Literal, NamedTuple

import numpy as np

from .._history.failures import Array, FailureData, FailureTimes
from .bins import Bins
from .breaks import find_break
from .fall import measure_fall

Direction = Literal["falling", "rising", "unclear"]
_BINS = 48
_FEWEST_BINS = 3
_SHUFFLES = 999
# Chance passes for a direction this often.
_FALSE_ALARMS = 0.05
# The lengths of the latest stretch, as shares of the history.
_STRETCHES = (1 / 12, 1 / 8, 1 / 6, 1 / 4, 1 / 3, 1 / 2)
# A long rise is over if its later half is less than this many times its earlier half.
_STILL_RISING = 1.15
# A rate that is still this share of its peak has not fallen to speak of.
_HARDLY_FALLEN = 0.95


class Course(NamedTuple):
    """Times are shares of the history.

    For a fall, the rate now is `ratio` times that at its peak at `then`. For a rise, the rate since
    `then` is `ratio` times that of the stretch before.
    """

    direction: Direction
    then: float = 0.0
    ratio: float = 1.0


_UNCLEAR = Course("unclear")


@np.errstate(all="ignore")
def course(data: FailureData) -> Course:
    if data.n_failures == 0:
        return _UNCLEAR
    bins = Bins.of(_without_closing_failure(data), _BINS)
    if len(bins) < _FEWEST_BINS:
        return _UNCLEAR
    length, contrast = _latest_news(bins)
    if not length:
        return _UNCLEAR
    found = _rise(bins, length) if contrast > 0 else _fall(bins)
    # An older rise or fall is no longer the news once the rate has jumped the other way.
    change = find_break(data)
    if change and change.is_rise != (found.direction == "rising"):
        return _UNCLEAR
    return found


def _without_closing_failure(data: FailureData) -> FailureData:
    """The failure that ends a history is not random within it."""
    if isinstance(data, FailureTimes) and not data.quiet and data.n_failures > 1:
        return FailureTimes.from_times(data.times[:-1], data.end)
    return data


def _latest_news(bins: Bins) -> tuple[int, float]:
    """The shortest stretch that stands out, in bins, and its contrast; 0 if none does."""
    lengths = [max(int(share * len(bins)), 1) for share in _STRETCHES]
    weights = np.array([_contrast(length, len(bins)) for length in lengths])
    residuals = _residuals(bins)
    shuffled = np.random.default_rng(0).permuted(np.tile(residuals, (_SHUFFLES, 1)), axis=1)
    orders = np.vstack([residuals, shuffled])
    # A contrast counts for more in a history that is smooth, but none is smoother than Poisson's.
    noise = np.sqrt(np.maximum((np.diff(orders) ** 2).mean(1) / 2, 1))
    contrasts = orders @ weights.T / noise[:, None]
    # The allowance is for rounding, which would otherwise settle ties.
    chance = np.quantile(np.abs(contrasts[1:]).max(1), 1 - _FALSE_ALARMS) + 1e-9
    for length, contrast in zip(lengths, contrasts[0], strict=True):
        if abs(contrast) > chance:
            return length, contrast
    return 0, 0.0


def _residuals(bins: Bins) -> Array:
    """The square roots of the counts, less their means under a steady rate.

    They are scaled so that the variance is about 1 for Poisson counts.
    """
    expected = bins.counts.sum() * bins.testing
    # The mean square root of a Poisson count, to within a hundredth.
    mean_roots = expected / np.sqrt(expected + 0.25 + 0.75 * np.exp(-0.58 * expected))
    return 2 * (np.sqrt(bins.counts) - mean_roots)


def _contrast(length: int, bins: int) -> Array:
    """The weights that set the last bins against up to twice as many before them."""
    weights = np.zeros(bins)
    weights[-3 * length : -length] = -1 / min(2 * length, bins - length)
    weights[-length:] = 1 / length
    return weights / np.linalg.norm(weights)


def _rise(bins: Bins, length: int) -> Course:
    end = len(bins)
    start, middle = end - length, end - length // 2
    ratio = float(np.divide(bins.rate(start, end), bins.rate(max(end - 3 * length, 0), start)))
    is_long = length > end // 6 + 1
    is_over = is_long and bins.rate(middle, end) < _STILL_RISING * bins.rate(start, middle)
    if is_over or not ratio > 1:
        return _UNCLEAR
    return Course("rising", bins.edges[start], ratio)


def _fall(bins: Bins) -> Course:
    peak, ratio = measure_fall(bins)
    if ratio > _HARDLY_FALLEN:
        return _UNCLEAR
    return Course("falling", peak, ratio)
