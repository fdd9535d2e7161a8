"""The opinion that the last few weeks go on, for a history with dates.

The other opinions see a history in a few dozen bins. In a history of years a bin is months wide, so
they miss that reports doubled last month, and the next weeks depend on just that. This opinion has
almost no say in a short history, whose bins are fine enough, and none in the far future.
"""

from __future__ import annotations

from dataclasses import dataclass
from typing import Any, NamedTuple

import numpy as np

from .._history.failures import Array, FailureData, FailureTimes
from .._reading.spans import length_of
from .points import ranks

_WEEK = 7
# The last weeks have half the say in a history of this many days, whose bins are about a week.
_HALF_SAY_HISTORY = 180
# Their say is halved this many days ahead, which is twice as far as it has been tested.
_HALF_SAY_AHEAD = 365
# Older weeks than so many have next to no weight.
WEEKS = 52
# Added to the failures that were seen, as by Jeffreys' prior, so that a quiet spell has a rate.
_UNSEEN = 0.5
# Powers of the time ahead level off within about this many days.
_SOON = 14


@dataclass(frozen=True)
class Persistence:
    """How a rate of reports goes on. `python -m benchmarks.learn_closing` learns these.

    Attributes:
        memory: The days over which the weight of past reports halves.
        fading: The power of the time ahead with which the median rate falls.
        spread: The standard deviation of the log of the rate, at first.
        widening: The power of the time ahead with which that grows.
        burstiness: The variance of a count over its mean, less 1.
    """

    memory: float = 25.0
    fading: float = 0.088
    spread: float = 0.2
    widening: float = 0.1
    burstiness: float = 0.29


PERSISTENCE = Persistence()


class Weeks(NamedTuple):
    """The failures `found` in each week, the latest first, in a `history` of so many days."""

    found: Array
    history: float


def day_of(data: FailureData) -> float | None:
    """The length of a day in the history's unit, if it has a calendar."""
    week = length_of("weeks", data) if data.calendar else None
    return None if week is None else week / _WEEK


def last_weeks(data: FailureData, day: float) -> Weeks:
    times, seen = data.cumulative()
    edges = data.end - day * _WEEK * np.arange(WEEKS + 1)
    if isinstance(data, FailureTimes):
        totals = np.where(edges > 0, np.searchsorted(times, edges, side="right"), 0)
    else:
        totals = np.interp(edges, np.append(0, times), np.append(0, seen))
    return Weeks(-np.diff(totals).astype(float), data.end / day)


def blended(
    rates: Array,
    burstiness: Array,
    ahead: Array,
    weeks: Weeks,
    persistence: Persistence = PERSISTENCE,
    trust: float = 1.0,
    xp: Any = np,
) -> tuple[Array, Array]:
    """Futures and their burstiness, averaged on the log scale with those of the last weeks.

    `rates` are per day, so many days `ahead`, in rows from the lowest future to the highest. The
    say of the last weeks is multiplied by `trust`.
    """
    from scipy.special import ndtri

    days_ago = _WEEK * np.arange(WEEKS + 1)
    weights = 0.5 ** ((days_ago[:-1] + _WEEK / 2) / persistence.memory)
    seen = weights @ weeks.found + _UNSEEN
    rate = seen / (weights @ xp.diff(xp.minimum(days_ago, weeks.history)))

    distance = np.log1p(ahead / _SOON)
    drift = persistence.spread * xp.exp(persistence.widening * distance)
    spread = xp.sqrt(drift**2 + 1 / (seen + 1))
    scores = ndtri(ranks(len(rates)))[:, None]
    going_on = xp.log(rate) + spread * scores - persistence.fading * distance

    say_now = trust / (1 + (_HALF_SAY_HISTORY / weeks.history) ** 2)
    say = say_now / (1 + (ahead / _HALF_SAY_AHEAD) ** 2)
    rates = xp.exp((1 - say) * xp.log(xp.maximum(rates, 1e-30)) + say * going_on)
    return rates, burstiness ** (1 - say_now) * (1 + persistence.burstiness) ** say_now
