"""Futures of the number of open defects: those open now that stay open, and those yet to come."""

from __future__ import annotations

import math
from collections.abc import Callable
from dataclasses import dataclass
from functools import cache

import numpy as np
from numpy.typing import ArrayLike

from .._history.closings import Closings, still_open
from .._history.failures import Array
from . import ledger
from .closing import HABITS, ClosingRates, Habits, closing_rates, ledger_of
from .draws import count_at_rank, survivors_at_rank
from .points import lattice

# With this many futures a chance is right to about 0.01.
_FUTURES = 1024
# The time to come is cut into this many slices, narrowest for the reports that will be youngest.
_SLICES = 8
# The recent pace is that of this many days: enough to even out a team's sprints.
_RECENT_DAYS = 56
# A pace of closing more than this many times above today's, or below it, is not looked for.
_WIDEST_FACTOR = 1000.0
# The search for a factor halves its range this often, which finds it to a thousandth.
_HALVINGS = 14


@dataclass(frozen=True)
class OpenCount:
    """The distribution of the number open at one time. `draws` are sorted, and equally likely."""

    draws: Array

    def cdf(self, k: float) -> float:
        """The chance that at most `k` are open."""
        return float(np.mean(self.draws <= k))

    def quantile(self, p: float) -> int:
        """The least whole number that is not exceeded with probability `p`."""
        return int(np.quantile(self.draws, p, method="inverted_cdf"))


@dataclass(frozen=True)
class BacklogFutures:
    """Times count from the end of the data, in the history's unit, and must be finite.

    A `factor` multiplies every defect's rate of being closed. Each time is forecast by itself:
    the futures give no chance of something that concerns two times together.

    Attributes:
        now: The number open at the end of the data.
        pace: The defects closed per unit of time, in the last `pace_span`.
        pace_span: Eight weeks, or the whole history if that is shorter.
        day: The length of a day, as given or as assumed.
    """

    now: int
    pace: float
    pace_span: float
    day: float
    table: ledger.Ledger
    rates: ClosingRates
    expected: Callable[[Array], Array]
    burstiness: Array

    def at(self, time: float, factor: float = 1.0) -> OpenCount:
        """The distribution of the number open at `time`."""
        return OpenCount(np.sort(self._course([time]).open(factor)[0]))

    def quantiles(self, levels: ArrayLike, times: ArrayLike) -> Array:
        """The number open: a row for each level, and a column for each time."""
        draws = self._course(times).open(1.0)
        return np.quantile(draws, np.asarray(levels, dtype=float), axis=1, method="inverted_cdf")

    def chance_of_at_most(self, target: float, times: ArrayLike, factor: float = 1.0) -> Array:
        """The chance that at most `target` are open, at each time."""
        return np.mean(self._course(times).open(factor) <= target, axis=1)

    def factor_for(self, target: float, time: float, chance: float) -> float:
        """The least factor that gives this chance of at most `target` open at `time`.

        It is 0 if next to no closing is needed, and infinity if no pace within reason is enough.
        """
        course = self._course([time])

        def enough(factor: float) -> bool:
            return bool(np.mean(course.open(factor) <= target) >= chance)

        low = 1 / _WIDEST_FACTOR
        high = _WIDEST_FACTOR
        if enough(low):
            return 0.0
        if not enough(high):
            return math.inf
        for _ in range(_HALVINGS):
            middle = math.sqrt(low * high)
            if enough(middle):
                high = middle
            else:
                low = middle
        return high

    def pace_until(self, time: float, factor: float = 1.0) -> float:
        """The defects closed per unit of time from now to a later `time`, in the median future.

        This grows more slowly than `factor`, because a faster team runs out of defects to close.
        """
        course = self._course([time])
        closed = self.now + course.arrivals.sum(axis=-1) - course.expected_open(factor)
        return max(float(np.median(closed)), 0.0) / time

    def _course(self, times: ArrayLike) -> _Course:
        days = np.asarray(times, dtype=float).reshape(-1, 1) / self.day
        new_ages = ages_of_slices(days)
        reported = (days - new_ages) * self.day
        expected = self.expected(reported.ravel())
        # The given futures are sorted by rank, so rows at even steps stand for them all.
        rows = ((np.arange(_FUTURES) + 0.5) / _FUTURES * len(expected)).astype(int)
        by_edge = expected[rows].reshape(_FUTURES, *reported.shape).swapaxes(0, 1)

        ages = self.table.open_ages
        days_of_old = ledger.days_in_bands(ages[None], ages + days)
        days_of_new = ledger.days_in_bands(new_ages[:, :-1], new_ages[:, 1:])
        rates = self.rates.at_ranks(_ranks().pace)
        return _Course(
            counts=self.table.open_counts,
            old_hazards=rates @ days_of_old.swapaxes(1, 2),
            arrivals=(-np.diff(by_edge)).clip(min=0),
            slice_hazards=rates @ days_of_new.swapaxes(1, 2),
            bursts=(self.burstiness[rows] - 1).clip(min=0),
        )


def backlog_futures(
    closings: Closings,
    end: float,
    day: float | None,
    expected: Callable[[Array], Array],
    burstiness: Array,
    habits: Habits = HABITS,
) -> BacklogFutures:
    """Forecast the open defects from what was known at `end`.

    Args:
        closings: When each defect was opened and closed.
        end: The end of the data.
        day: The length of a day in the history's unit, or None if it has no calendar.
        expected: The failures expected by each further time, with a row for each future.
        burstiness: The variance of those failures over their mean, in each future.
        habits: The constants that were learned from real trackers.
    """
    closings = closings.until(end)
    if day is None:
        day = ledger.assumed_day(closings, end)
    table = ledger_of(closings, end, day)
    span = ledger.recent_span(closings, end, _RECENT_DAYS * day)
    # The margin keeps a closing that lies on the span's first edge out of it, in any unit.
    recent = np.isfinite(closings.closed) & (end - closings.closed < span * (1 - 1e-9))
    return BacklogFutures(
        now=still_open(closings),
        pace=float(recent.sum() / span),
        pace_span=span,
        day=day,
        table=table,
        rates=closing_rates(table, habits),
        expected=expected,
        burstiness=burstiness,
    )


def ages_of_slices(days: Array) -> Array:
    """The ages of new reports after a column of `days`, at the edges of the slices."""
    return np.expm1(np.log1p(days) * np.linspace(0, 1, _SLICES + 1)).clip(max=days)


@dataclass(frozen=True)
class _Ranks:
    """Each future's luck, from 0 to 1, in three matters that are independent."""

    pace: Array
    survivors: Array
    newcomers: Array


@cache
def _ranks() -> _Ranks:
    # A lattice is spread evenly along its own order too, so no rank follows that of the arrivals.
    places = lattice(_FUTURES, 3).argsort(axis=0).argsort(axis=0)
    return _Ranks(*((places.T + 0.5) / _FUTURES))


@dataclass(frozen=True)
class _Course:
    """What each future holds until each time. The axes are time, future, and group or slice.

    A hazard is the rate of closing summed over time: a defect stays open with chance exp(-hazard).

    Attributes:
        counts: The defects open now, in each group.
        old_hazards: The hazard that each group meets.
        arrivals: The reports expected in each slice, the latest slice first.
        slice_hazards: The hazard that a new report meets as it ages through each slice.
        bursts: The variance of the arrivals over their mean, less the 1 of a Poisson count.
    """

    counts: Array
    old_hazards: Array
    arrivals: Array
    slice_hazards: Array
    bursts: Array

    def open(self, factor: float) -> Array:
        """The whole number open, for each time and future."""
        staying = np.exp(-factor * self.old_hazards)
        old = survivors_at_rank(_ranks().survivors, self.counts, staying)
        mean = self._newcomers(factor)
        # Closing thins out a burst, so what is left of it is nearer to a Poisson count.
        kept = mean / np.maximum(self.arrivals.sum(axis=-1), 1e-300)
        return old + count_at_rank(_ranks().newcomers, mean, mean * (1 + self.bursts * kept))

    def expected_open(self, factor: float) -> Array:
        return np.exp(-factor * self.old_hazards) @ self.counts + self._newcomers(factor)

    def _newcomers(self, factor: float) -> Array:
        """How many of the reports to come are expected to be open."""
        within = np.maximum(factor * self.slice_hazards, 1e-300)
        # A product with a triangle sums the slices before each, faster than `cumsum` does.
        before = within @ np.triu(np.ones((_SLICES, _SLICES)), 1)
        staying = np.exp(-before) * -np.expm1(-within) / within
        return np.einsum("tfs,tfs->tf", self.arrivals, staying)
