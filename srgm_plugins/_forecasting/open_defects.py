"""The answers about the defects that are open: how many will be, and when few enough."""

from __future__ import annotations

import math
from dataclasses import dataclass, field
from functools import cached_property

import numpy as np

from .._history.closings import Closings, still_open
from .._history.failures import Array, FailureData
from .._history.history import part_of
from .._messages import Option, arguments, say
from .._messages.display import number
from .._messages.errors import DataError
from .answers import Chances, Quantity, TimeToTarget, spread_by
from .backlog import BacklogFutures, OpenCount, backlog_futures
from .futures import Futures
from .recent import day_of

# The days ahead at which the chance of a target is worked out. Between them it is interpolated.
_DAYS = np.append(0, np.geomspace(0.5, 1500, 56))


@dataclass(frozen=True, repr=False)
class Backlog(Quantity):
    """The defects that are open now, and a forecast of them, as `Analysis.backlog` returns it.

    "Now" is the end of the data, or the last opening or closing that the history records if that
    is later. Times are in the data's unit.

    Attributes:
        name: What is forecast, in words.
        median: The median number of defects that will be open after `horizon`. It includes those
            that have yet to be found.
        low: The lower end of its interval: the quantile at `(1 - level) / 2`.
        high: The upper end of its interval: the quantile at `(1 + level) / 2`.
        level: The least probability that the interval holds the number, such as 0.9.
        horizon: The further time that is forecast, from the end of the data.
        now: The number of defects that are open now.
        median_age: The median time for which those have been open. None if none is open, or if
            the history has only totals for each period.
        oldest_age: The longest time for which one has been open. None in the same cases.
        closing_rate: The defects closed per unit of time, in the last `closing_span`.
        closing_span: The time over which that rate is measured: eight weeks, or the whole history
            if that is shorter.

    Example:
        >>> import srgm_plugins as srgm
        >>> analysis = srgm.analyze(srgm.example("tracker"), ["goel-okumoto"])
        >>> backlog = analysis.backlog(horizon="8w")
        >>> backlog.now, round(backlog.median_age), backlog.horizon
        (37, 77, 56.0)
        >>> backlog.median < backlog.now
        True
    """

    horizon: float
    now: int
    median_age: float | None
    oldest_age: float | None
    closing_rate: float
    closing_span: float
    _distribution: OpenCount = field(compare=False)

    def probability_at_most(self, defects: float) -> float:
        """Give the probability that at most some number of defects is open after the horizon.

        Args:
            defects: That number, 0 or more.
        """
        return self._distribution.cdf(arguments.not_negative(defects, "defects"))

    def quantile(self, p: float) -> float:
        """Give the least number of open defects that is not exceeded with some probability.

        Args:
            p: That probability, between 0 and 1.
        """
        return self._distribution.quantile(arguments.probability(p, "p"))


def _closings_of(data: FailureData) -> Closings:
    if data.closings is None:
        advice = (
            "The data does not say when defects were closed. Export the closing dates too, or "
            "add a column of the defects fixed in each period. If the file has one, give it "
            "the role closed with "
        )
        raise DataError(say(advice, Option("use"), "."), option="target_open")
    return data.closings


def count_open(data: FailureData) -> int:
    return still_open(_closings_of(data))


def _last_record_of(data: FailureData) -> float:
    """The last opening or closing in the export, also in rows that were left out; or the end."""
    if data.closings is None:
        return data.end
    events = np.append(data.closings.opened, data.closings.closed)
    latest = max(data.end, part_of(data).last_record or 0.0)
    return float(events[np.isfinite(events)].max(initial=latest))


def lead_of(data: FailureData) -> float:
    """How long after its end a history still knows of defects being opened or closed."""
    return _last_record_of(data) - data.end


@dataclass(frozen=True)
class OpenDefects:
    """Further times count from the end of the data, as in every other answer.

    A history that ends at its last report may know of defects closed since. "Now" is then the last
    thing that it knows of, `lead` after its end.
    """

    closings: Closings
    end: float
    last_record: float
    day: float | None
    arrivals: Futures

    @classmethod
    def of(cls, data: FailureData, arrivals: Futures) -> OpenDefects:
        return cls(_closings_of(data), data.end, _last_record_of(data), day_of(data), arrivals)

    @property
    def lead(self) -> float:
        return self.last_record - self.end

    @cached_property
    def futures(self) -> BacklogFutures:
        """Their times count from now."""
        by_now = self.arrivals.expected(np.array([self.lead]))

        def expected(times: Array) -> Array:
            return self.arrivals.expected(self.lead + times) - by_now

        bursts = self.arrivals.burstiness
        return backlog_futures(self.closings, self.last_record, self.day, expected, bursts)

    def from_now(self, further: Array | float) -> Array:
        return np.maximum(np.subtract(further, self.lead), 0)

    def backlog(self, horizon: float, level: float) -> Backlog:
        if horizon < self.lead:
            later = OpenCount(self.closings.open_at([self.end + horizon]).astype(float))
        else:
            later = self.futures.at(horizon - self.lead)
        ages = self.end + self.lead - self.closings.opened[np.isinf(self.closings.closed)]
        has_ages = self.closings.ages_known and len(ages) > 0
        return Backlog(
            f"open defects after {number(horizon)}",
            *spread_by(later.quantile, level),
            horizon=horizon,
            now=self.futures.now,
            median_age=float(np.median(ages)) if has_ages else None,
            oldest_age=float(ages.max()) if has_ages else None,
            closing_rate=self.futures.pace,
            closing_span=self.futures.pace_span,
            _distribution=later,
        )

    def time_to(self, target: int, level: float, data: FailureData) -> TimeToTarget:
        """Whether the target holds now is a fact, so its probability now is 0 or 1."""
        ahead = _DAYS * self.futures.day
        held = self.futures.chance_of_at_most(target, ahead)
        times = self.lead + ahead

        def quantile(p: float) -> float:
            if not (held >= p).any():
                return math.inf
            first = int(np.argmax(held >= p))
            if first == 0:
                return 0.0
            around = [first - 1, first]
            return float(np.interp(p, held[around], times[around]))

        known_times, known = self._known(target)
        chances = Chances(np.append(known_times, times), np.append(known, held), data, len(known))
        return chances.answer(f"at most {target} open", quantile, level, self.arrivals.plan)

    def _known(self, target: int) -> tuple[Array, Array]:
        """Whether the target held from the end of the data until now, around each event."""
        if self.lead == 0:
            return np.empty(0), np.empty(0)
        events = np.r_[self.closings.opened, self.closings.closed, self.last_record]
        events = np.unique(events[np.isfinite(events) & (events > self.end)])
        times = np.union1d([self.end], np.append(events[:-1], np.nextafter(events, 0)))
        held = self.closings.open_at(times) <= target
        return times - self.end, held.astype(float)

    def speed_up_for(self, target: int, deadline: float, chance: float) -> float:
        """How many times as promptly defects must be closed for this chance; or infinity."""
        left = float(self.from_now(deadline))
        if left == 0:
            return math.inf
        return self.futures.factor_for(target, left, chance)

    def pace_with(self, speed_up: float, deadline: float) -> float:
        """The closings per unit of time that such a speed-up brings, from now to the deadline."""
        return self.futures.pace_until(float(self.from_now(deadline)), speed_up)
