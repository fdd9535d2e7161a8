"""The clock on which testing is counted: plain time, or time weighted by the effort spent."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass, replace
from functools import cached_property
from typing import Any

import numpy as np

from .._history.failures import Array, FailureCounts, FailureData
from .experience import learned
from .points import ranks
from .timeline import DECIMALS, Past
from .weighing import DRIFTS, weigh

# Failures are also logged in periods with no effort, which count as this share of the mean.
_IDLE = 0.02
# The powers of effort that are weighed: from no effect at all to a little over proportional.
EXPONENTS = np.linspace(0, 1.2, 13)
# The doubt about that power is carried by so many values of it.
_POWERS = 16
# Enough bins to keep most histories' periods apart, since effort differs from one to the next.
_FINE_BINS = 96
# In history lengths: further than any question reaches.
_FOR_EVER = 1e12


@dataclass(frozen=True)
class Plan:
    """The time ahead against the clock, from 0 to far out of sight. Between `times` all is linear.

    Nobody knows exactly what more or less effort does, so the clocks have a row for each of some
    equally likely powers of it.

    Attributes:
        testing: The clock by which failures are found.
        progress: The clock by which the program gets better. It never runs ahead of the effort.
        effort: The effort spent, where the history has any.
    """

    times: Array
    testing: Array
    progress: Array
    effort: Array | None = None

    @classmethod
    def steady(cls, end: float, level: float | None = None) -> Plan:
        """Testing goes on as it has lately, with this `level` of effort."""
        far = np.array([0, _FOR_EVER * end])
        return cls(far, far[None], far[None], None if level is None else far * level)

    def taken(self, progress: Array | float) -> Any:
        """The further time until so much progress is made, by the middle power of effort."""
        middle = self.progress[len(self.progress) // 2]
        return np.interp(progress, middle, self.times)

    def spent(self, time: float) -> float | None:
        """The effort in this further time."""
        if self.effort is None:
            return None
        return float(np.interp(time, self.times, self.effort, right=np.inf))


@dataclass(frozen=True)
class Clock:
    """The clock of a history without effort: it shows the history's own time."""

    data: FailureData

    @property
    def tested(self) -> FailureData:
        """The history on this clock. The models are fitted to it."""
        return self.data

    def when(self, clock: Array | float) -> Array:
        """The time in the history at which the clock showed this."""
        return np.asarray(clock)

    def plan(self, amounts: Sequence[float] | None) -> Plan:
        return Plan.steady(self.data.end)


@dataclass(frozen=True)
class EffortClock(Clock):
    """Failures come in proportion to effort to the power `exponent`.

    A level of effort is per unit of time. The clock keeps time at the `recent` level.
    """

    data: FailureCounts
    levels: Array
    exponent: float
    # Equally likely values of that power.
    exponents: Array
    # The log of how much likelier the counts are with that power than with none.
    support: float

    @cached_property
    def recent(self) -> float:
        """The mean over the last quarter of the time with any effort: a holiday is no new level."""
        worked = np.where(self.levels > 0, _widths(self.data), 0)[::-1]
        within_quarter = np.minimum(np.cumsum(worked), worked.sum() / 4)
        return float(np.average(self.levels[::-1], weights=np.diff(within_quarter, prepend=0)))

    @cached_property
    def period(self) -> float:
        """The usual length of a period."""
        return float(np.median(_widths(self.data)))

    def speed(self, levels: Array, exponent: Array | float) -> Array:
        """How fast the clock runs at these levels of effort."""
        floor = _IDLE * self.levels.mean()
        return (np.maximum(levels, floor) / max(self.recent, floor)) ** exponent

    @cached_property
    def tested(self) -> FailureCounts:
        """The history, with each period as long as its testing would take at the recent level."""
        ends = np.cumsum(_widths(self.data) * self.speed(self.levels, self.exponent))
        return replace(self.data, ends=ends, calendar=None)

    def when(self, clock: Array | float) -> Array:
        return np.asarray(np.interp(clock, np.r_[0, self.tested.ends], np.r_[0, self.data.ends]))

    def plan(self, amounts: Sequence[float] | None) -> Plan:
        """`amounts` are for each period to come, and the last goes on; None is the recent level."""
        if amounts is None:
            return Plan.steady(self.data.end, self.recent)
        levels = np.divide(amounts, self.period)
        widths = np.append(np.full(len(levels) - 1, self.period), _FOR_EVER * self.data.end)
        speeds = self.speed(levels, self.exponents[:, None])
        # Failures still trickle in with little or no effort. But a target must not come nearer
        # by waiting, so less effort brings no more than its share of the progress.
        gains = np.minimum(speeds, levels / self.recent)
        return Plan(
            times=_running_total(widths),
            testing=_running_total(widths * speeds),
            progress=_running_total(widths * gains),
            effort=_running_total(widths * levels),
        )


def clock_of(data: FailureData, prior: Array | None = None) -> Clock:
    """`prior` is the mean and the spread of the power of effort; by default the learned ones."""
    if not isinstance(data, FailureCounts) or data.effort is None:
        return Clock(data)
    mean, spread = learned().exponent if prior is None else prior
    levels = data.effort / _widths(data)
    likelihood = evidence(data, levels)
    belief = likelihood - ((EXPONENTS - mean) / spread) ** 2 / 2
    belief = np.exp(belief - belief.max())
    belief /= belief.sum()
    exponent = float(belief @ EXPONENTS)
    exponents = np.interp(ranks(_POWERS), np.cumsum(belief) - belief / 2, EXPONENTS)
    support = float(np.interp(exponent, EXPONENTS, likelihood) - likelihood[0])
    return EffortClock(data, levels, exponent, exponents, support)


def in_effort(data: FailureCounts) -> FailureCounts:
    """The history against its effort. A period without any joins its neighbour."""
    assert data.effort is not None
    spent = np.cumsum(data.effort)
    ends = np.unique(spent[spent > 0])
    counts = np.bincount(np.searchsorted(ends, spent), data.counts)
    unit = f"{data.effort_unit or 'units'} of effort"
    return FailureCounts(ends, counts, unit=unit, source=data.source)


def evidence(data: FailureCounts, levels: Array) -> Array:
    """The log likelihood of each of `EXPONENTS`, where the rate also drifts and has bursts."""
    past = Past.of(data, _FINE_BINS)
    tested = _widths(data) * np.maximum(levels / levels.mean(), _IDLE) ** EXPONENTS[:, None]
    firsts = np.searchsorted(
        np.round(data.ends / data.end, DECIMALS), past.edges[:-1], side="right"
    )
    shares = np.add.reduceat(tested, firsts, axis=1) / tested.sum(1, keepdims=True)
    # No curve is fitted here, so the drift must also carry the trend, and is given twice the room.
    logs = weigh(shares, past, 2 * DRIFTS).log_evidence
    return np.logaddexp.reduce(logs.reshape(len(logs), -1), axis=1)


def _running_total(steps: Array) -> Array:
    return np.insert(steps.cumsum(-1), 0, 0, axis=-1)


def _widths(data: FailureCounts) -> Array:
    return np.diff(data.ends, prepend=0)
