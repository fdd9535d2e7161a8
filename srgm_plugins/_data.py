"""Failure histories: exact times, or counts per interval."""

from __future__ import annotations

from collections.abc import Mapping
from dataclasses import MISSING, dataclass, field, fields, replace
from typing import Any, TypeAlias

import numpy as np
from numpy.typing import ArrayLike, NDArray

from ._calendar import Calendar
from ._closings import Closings
from ._data_checks import (
    READ_FUNCTION,
    check_intervals,
    check_prefix,
    check_size,
    checked_column,
    checked_covariates,
    checked_cut,
    checked_per_interval,
    checked_time,
    refuse_first,
)
from ._errors import DataError
from ._messages import Phrase, say

#: A NumPy array of 64-bit floats, such as the times that a plugin's hooks are given.
Array: TypeAlias = NDArray[np.float64]

_DEMONSTRATE = Phrase("srgm demonstrate", in_r="demonstrate()", on_page="The demonstration")
_FROM_GAPS = Phrase("from_gaps", in_r="`gaps =`")


@dataclass(frozen=True)
class Source:
    """Where a history came from and how it was read.

    `cautions` are the choices that the reader could not be sure of, to be shown beside any answer.
    `filters` chose its rows, and are like "Priority=Blocker" or "Status!=Duplicate".
    """

    name: str
    sha256: str | None = None
    notes: tuple[str, ...] = ()
    cautions: tuple[str, ...] = ()
    filters: tuple[str, ...] = ()


@dataclass(frozen=True, eq=False, repr=False, kw_only=True)
class _History:
    unit: str | None = None
    calendar: Calendar | None = None
    source: Source | None = None
    # Unless an end of testing was given, these may run on past the end of the failures.
    closings: Closings | None = None

    def __setstate__(self, state: dict[str, Any]) -> None:
        # A history that an earlier version pickled lacks the fields that were added since.
        for each in fields(self):
            if each.default_factory is not MISSING:
                vars(self)[each.name] = each.default_factory()
            elif each.default is not MISSING:
                vars(self)[each.name] = each.default
        vars(self).update(state)

    def _closings_at(self, time: float) -> Closings | None:
        if self.closings is None:
            return None
        return self.closings.until(time)


@dataclass(frozen=True, eq=False, repr=False)
class FailureTimes(_History):
    """The time of each failure, observed from 0 to `end`.

    Build one with `from_gaps` or `from_times`. Both pass on the keywords `unit`, `calendar`,
    `source` and `closings`. A test with no failure yet is `from_times([], end)`.
    """

    times: Array
    end: float
    # Kept beside the times because differences of a running sum are not the gaps to the last bit.
    gaps: Array = field(kw_only=True)

    @classmethod
    def from_gaps(cls, gaps: ArrayLike, quiet: float = 0.0, **about: Any) -> FailureTimes:
        """From times between failures; `quiet` is failure-free time after the last one."""
        quiet = checked_time(quiet, "quiet")
        gaps = checked_column(gaps, "gap", may_be_empty=quiet > 0)
        with np.errstate(over="ignore"):
            times = np.cumsum(gaps)
        return cls(times, _last(times) + quiet, gaps=gaps, **about)

    @classmethod
    def from_times(cls, times: ArrayLike, end: float | None = None, **about: Any) -> FailureTimes:
        """From cumulative failure times; observation ends at `end`, or at the last failure."""
        times = checked_column(times, "time", may_be_empty=end is not None)
        gaps = np.diff(times, prepend=0.0)
        remedy = say("sort the times, or use ", _FROM_GAPS, " if they are gaps")
        refuse_first(gaps < 0, times, "time", say("is before the one above it: ", remedy))
        if end is None:
            end = times[-1]
        return cls(times, checked_time(end, "end"), gaps=gaps, **about)

    def __post_init__(self) -> None:
        check_size(self.n_failures)
        if self.end < _last(self.times):
            raise DataError(
                f"end is {self.end:g}, before the last failure at {self.times[-1]:g}: "
                "give the time at which observation stopped."
            )
        if self.end == 0 and self.n_failures == 0:
            raise DataError("There is no failure and no test time: give the time that passed.")
        if self.end == 0:
            raise DataError("All failures are at time 0: give the test time that passed.")
        if not np.isfinite(self.end):
            raise DataError("The gaps add up to infinity: use a larger unit of time.")
        self.times.flags.writeable = False
        self.gaps.flags.writeable = False

    @property
    def n_failures(self) -> int:
        return len(self.times)

    @property
    def quiet(self) -> float:
        """Failure-free time after the last failure."""
        return self.end - _last(self.times)

    def cumulative(self) -> tuple[Array, Array]:
        """Times, and the number of failures seen by each."""
        return self.times, np.arange(1.0, self.n_failures + 1)

    def first(self, n: int) -> FailureTimes:
        """The history as it stood at failure `n`."""
        check_prefix(n, self.n_failures, "failures")
        return self._cut(n, float(self.times[n - 1]))

    def until(self, time: float) -> FailureTimes:
        """The history as it stood at `time`."""
        time = checked_cut(time, self.end)
        n = int(np.searchsorted(self.times, time, side="right"))
        if n == 0 and time == 0:
            raise DataError(
                "No test time had passed by 0: choose a later time.",
                option="until",
            )
        return self._cut(n, time)

    def _cut(self, n: int, end: float) -> FailureTimes:
        closings = self._closings_at(end)
        return replace(self, times=self.times[:n], gaps=self.gaps[:n], end=end, closings=closings)

    def in_units_of(self, unit: float) -> FailureTimes:
        """The same failures with every time divided by `unit`."""
        return FailureTimes(self.times / unit, self.end / unit, gaps=self.gaps / unit)

    def __eq__(self, other: object) -> bool:
        return (
            isinstance(other, FailureTimes)
            and self.end == other.end
            and np.array_equal(self.times, other.times)
        )

    def __repr__(self) -> str:
        return f"FailureTimes({self.n_failures} failures, end={self.end:g})"


@dataclass(frozen=True, eq=False, repr=False, init=False)
class FailureCounts(_History):
    """Failures counted in consecutive intervals: the first starts at 0, each ends at `ends`.

    `effort` is the testing done in each interval, in `effort_unit`. `covariates` are further
    measures of each interval, by name.
    """

    ends: Array
    counts: NDArray[np.int64]
    effort: Array | None = None
    effort_unit: str | None = None
    covariates: Mapping[str, Array] = field(default_factory=dict)

    def __init__(
        self,
        ends: ArrayLike,
        counts: ArrayLike,
        *,
        effort: ArrayLike | None = None,
        effort_unit: str | None = None,
        covariates: Mapping[str, ArrayLike] | None = None,
        **about: Any,
    ) -> None:
        ends = checked_column(ends, "interval end")
        counts = checked_column(counts, "count")
        check_intervals(ends, counts)
        if effort is not None:
            effort = checked_per_interval(ends, effort, "effort value")
            if not effort.any():
                raise DataError("The effort is 0 in every interval: correct it, or leave it out.")
        measures = checked_covariates(ends, covariates)
        _History.__init__(self, **about)
        counts = counts.astype(np.int64)
        ends.flags.writeable = False
        counts.flags.writeable = False
        vars(self).update(
            ends=ends, counts=counts, effort=effort, effort_unit=effort_unit, covariates=measures
        )

    @property
    def n_failures(self) -> int:
        return int(self.counts.sum())

    @property
    def end(self) -> float:
        return float(self.ends[-1])

    def cumulative(self) -> tuple[Array, Array]:
        """Interval ends, and the number of failures seen by each."""
        return self.ends, np.cumsum(self.counts, dtype=float)

    def first(self, n: int) -> FailureCounts:
        """The history as it stood at the end of interval `n`."""
        check_prefix(n, len(self.ends), "intervals")
        return self._cut(n, float(self.ends[n - 1]))

    def _cut(self, n: int, now: float) -> FailureCounts:
        effort = None if self.effort is None else self.effort[:n]
        measures = {name: values[:n] for name, values in self.covariates.items()}
        return replace(
            self,
            ends=self.ends[:n],
            counts=self.counts[:n],
            effort=effort,
            covariates=measures,
            closings=self._closings_at(now),
        )

    def until(self, time: float) -> FailureCounts:
        """The intervals that had ended by `time`, and the closings that were known by then."""
        time = checked_cut(time, self.end)
        n = int(np.searchsorted(self.ends, time, side="right"))
        if n == 0:
            raise DataError(
                f"No interval had ended by {time:g}: the first ends at {self.ends[0]:g}.",
                option="until",
            )
        return self._cut(n, time)

    def in_units_of(self, unit: float) -> FailureCounts:
        """The same counts with every time divided by `unit`."""
        return FailureCounts(
            self.ends / unit, self.counts, effort=self.effort, covariates=self.covariates
        )

    def __eq__(self, other: object) -> bool:
        return (
            isinstance(other, FailureCounts)
            and np.array_equal(self.ends, other.ends)
            and np.array_equal(self.counts, other.counts)
            and np.array_equal(self.effort, other.effort)  # type: ignore[arg-type]
            and self.covariates.keys() == other.covariates.keys()
            and all(np.array_equal(v, other.covariates[k]) for k, v in self.covariates.items())
        )

    def __repr__(self) -> str:
        return (
            f"FailureCounts({self.n_failures} failures in {len(self.ends)} intervals, "
            f"end={self.end:g})"
        )


#: Either kind of failure history: a `FailureTimes` or a `FailureCounts`.
FailureData: TypeAlias = FailureTimes | FailureCounts


def check_history(data: object, *, needs_failure: bool = True) -> None:
    """Refuse a bare list or table: it does not say whether it holds gaps, times or counts.

    With `needs_failure`, also refuse a history in which nothing has failed yet.
    """
    if not isinstance(data, FailureTimes | FailureCounts):
        raise DataError(
            say(
                f"Expected a failure history, not {type(data).__name__}: make one with ",
                READ_FUNCTION,
                ", FailureTimes.from_gaps, FailureTimes.from_times or FailureCounts.",
            )
        )
    if needs_failure and data.n_failures == 0:
        raise DataError(
            say(
                "There is no failure yet, so there is no curve or trend to estimate. ",
                _DEMONSTRATE,
                " says what MTBF a test without failures shows.",
            )
        )


def _last(times: Array) -> float:
    """The time of the last failure, or 0 if there is none."""
    if len(times) == 0:
        return 0.0
    return float(times[-1])
