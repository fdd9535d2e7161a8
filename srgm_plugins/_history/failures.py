"""Failure histories: exact times, or counts per interval."""

from __future__ import annotations

from collections.abc import Mapping
from dataclasses import dataclass, field, replace
from typing import Any, TypeAlias

import numpy as np
from numpy.typing import ArrayLike, NDArray

from .._messages import Phrase, say
from .._messages.errors import DataError
from .checks import (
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
from .history import History

#: A NumPy array of 64-bit floats, such as the times that a plugin's hooks are given.
Array: TypeAlias = NDArray[np.float64]

_DEMONSTRATE = Phrase("srgm demonstrate", in_r="demonstrate()", on_page="The demonstration")
_FROM_GAPS = Phrase("from_gaps", in_r="`gaps =`")


@dataclass(frozen=True, eq=False, repr=False)
class FailureTimes(History):
    """A history with the time of each failure, observed from time 0 to `end`.

    Get one from `read`, or build one with `from_gaps` or `from_times`, which check the numbers.
    A history cannot be changed, and its arrays are read-only. Two histories are equal if they
    have the same times and the same end.

    Attributes:
        times: The time of each failure since testing began, in rising order.
        end: The time at which observation stopped. It is at or after the last failure.
        gaps: The times between failures. The first is the time from 0 to the first failure.
        unit: The name of the unit of time, such as "hours", or None. It only labels results.
        calendar: The `Calendar` that converts times to dates, or None if there are no dates.
        source: The `Source` that says where the history came from, or None.
        closings: When each defect was opened and closed, or None if that was not recorded. It has
            the arrays `opened` and `closed`, and `open_at(times)` counts the open defects.

    Example:
        >>> import srgm_plugins as srgm
        >>> data = srgm.FailureTimes.from_gaps([3, 7, 12, 30], quiet=20, unit="hours")
        >>> data
        FailureTimes(4 failures, end=72)
        >>> data.times.tolist()
        [3.0, 10.0, 22.0, 52.0]
        >>> data.until(25)
        FailureTimes(3 failures, end=25)
    """

    times: Array
    end: float
    # Kept beside the times because differences of a running sum are not the gaps to the last bit.
    gaps: Array = field(kw_only=True)

    @classmethod
    def from_gaps(cls, gaps: ArrayLike, quiet: float = 0.0, **about: Any) -> FailureTimes:
        """Build a history from the times between failures.

        Args:
            gaps: The time from each failure to the next, starting with the time to the first.
                Zeros are allowed. The list may be empty if `quiet` is above 0.
            quiet: The failure-free time after the last failure. With the default, observation
                ends at the last failure.
            **about: Any of the attributes `unit`, `calendar`, `source` and `closings`.

        Raises:
            DataError: A value is negative or is not a finite number, or no time has passed.
        """
        quiet = checked_time(quiet, "quiet")
        gaps = checked_column(gaps, "gap", may_be_empty=quiet > 0)
        with np.errstate(over="ignore"):
            times = np.cumsum(gaps)
        return cls(times, _last(times) + quiet, gaps=gaps, **about)

    @classmethod
    def from_times(cls, times: ArrayLike, end: float | None = None, **about: Any) -> FailureTimes:
        """Build a history from the time of each failure since testing began.

        Args:
            times: The failure times, in rising order. Ties are allowed. For a test with no
                failure yet, give an empty list and an `end`.
            end: The time at which observation stopped. The default is the last failure.
            **about: Any of the attributes `unit`, `calendar`, `source` and `closings`.

        Raises:
            DataError: A time is negative, out of order, after `end`, or not a finite number.

        Example:
            >>> import srgm_plugins as srgm
            >>> data = srgm.FailureTimes.from_times([3, 10, 22], end=40)
            >>> data.gaps.tolist(), data.quiet
            ([3.0, 7.0, 12.0], 18.0)
        """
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
        """The number of failures."""
        return len(self.times)

    @property
    def quiet(self) -> float:
        """The failure-free time from the last failure to `end`."""
        return self.end - _last(self.times)

    def cumulative(self) -> tuple[Array, Array]:
        """Return two arrays: the failure times, and the number of failures seen by each."""
        return self.times, np.arange(1.0, self.n_failures + 1)

    def first(self, n: int) -> FailureTimes:
        """Return the history as it stood at failure number `n`.

        Args:
            n: How many failures to keep, from 1 to `n_failures`. The last of them is the new end.

        Raises:
            DataError: `n` is out of that range.
        """
        check_prefix(n, self.n_failures, "failures")
        return self._cut(n, float(self.times[n - 1]))

    def until(self, time: float) -> FailureTimes:
        """Return the history as it stood at an earlier time.

        Args:
            time: The new end, in the history's unit. A failure at exactly this time is kept.

        Raises:
            DataError: `time` is after `end`, or the history would have no test time.
        """
        time = checked_cut(time, self.end)
        n = int(np.searchsorted(self.times, time, side="right"))
        if n == 0 and time == 0:
            raise DataError(
                "No test time had passed by 0: choose a later time.",
                option="until",
            )
        return self._cut(n, time)

    def _cut(self, n: int, end: float) -> FailureTimes:
        known = self._known_at(end)
        return replace(self, times=self.times[:n], gaps=self.gaps[:n], end=end, **known)

    def in_units_of(self, unit: float) -> FailureTimes:
        """Return the same failures on another scale of time.

        The result has no `unit`, `calendar`, `source` or `closings`, and cannot be filtered.

        Args:
            unit: The number by which every time is divided: 3600 turns seconds into hours.
        """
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
class FailureCounts(History):
    """A history of failures that were counted in consecutive intervals, such as weeks.

    Get one from `read`, or build one from lists or arrays. `ends` and `counts` are required, and
    the other attributes are optional keywords. A history cannot be changed, and its arrays are
    read-only. Two histories are equal if they have the same ends, counts, effort and covariates.

    Attributes:
        ends: The time at which each interval ends, in rising order. The first interval starts at
            0, and each later one starts where the one before it ends.
        counts: The number of failures in each interval. It is not a running total.
        effort: The testing done in each interval, such as hours or test cases, or None.
        effort_unit: The name of the unit of `effort`, or None. It only labels results.
        covariates: Further measures of the testing, by name. Each has a value of 0 or more for
            every interval.
        unit: The name of the unit of time, such as "weeks", or None. It only labels results.
        calendar: The `Calendar` that converts times to dates, or None if there are no dates.
        source: The `Source` that says where the history came from, or None.
        closings: When each defect was opened and closed, or None if that was not recorded. It has
            the arrays `opened` and `closed`, and `open_at(times)` counts the open defects.

    Raises:
        DataError: The lists differ in length, the ends do not rise, a count is not a whole number,
            or a value is negative or is not a finite number.

    Example:
        >>> import srgm_plugins as srgm
        >>> data = srgm.FailureCounts([1, 2, 3, 4], [14, 9, 6, 2], unit="weeks")
        >>> data
        FailureCounts(31 failures in 4 intervals, end=4)
        >>> ends, seen = data.cumulative()
        >>> seen.tolist()
        [14.0, 23.0, 29.0, 31.0]
        >>> data.first(2)
        FailureCounts(23 failures in 2 intervals, end=2)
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
        History.__init__(self, **about)
        counts = counts.astype(np.int64)
        ends.flags.writeable = False
        counts.flags.writeable = False
        vars(self).update(
            ends=ends, counts=counts, effort=effort, effort_unit=effort_unit, covariates=measures
        )

    @property
    def n_failures(self) -> int:
        """The number of failures in all the intervals together."""
        return int(self.counts.sum())

    @property
    def end(self) -> float:
        """The time at which the last interval ends."""
        return float(self.ends[-1])

    def cumulative(self) -> tuple[Array, Array]:
        """Return two arrays: the ends of the intervals, and the number of failures seen by each."""
        return self.ends, np.cumsum(self.counts, dtype=float)

    def first(self, n: int) -> FailureCounts:
        """Return the history as it stood at the end of interval number `n`.

        Args:
            n: How many intervals to keep, from 1 to the number that there are.

        Raises:
            DataError: `n` is out of that range.
        """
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
            **self._known_at(now),
        )

    def until(self, time: float) -> FailureCounts:
        """Return the intervals that had ended by an earlier time, and the closings known by then.

        Args:
            time: The time, in the history's unit. An interval that is under way then is left out.

        Raises:
            DataError: `time` is after `end`, or before the end of the first interval.
        """
        time = checked_cut(time, self.end)
        n = int(np.searchsorted(self.ends, time, side="right"))
        if n == 0:
            raise DataError(
                f"No interval had ended by {time:g}: the first ends at {self.ends[0]:g}.",
                option="until",
            )
        return self._cut(n, time)

    def in_units_of(self, unit: float) -> FailureCounts:
        """Return the same counts on another scale of time.

        The effort and the covariates are kept as they are. The result has no `unit`,
        `effort_unit`, `calendar`, `source` or `closings`, and cannot be filtered.

        Args:
            unit: The number by which every time is divided: 7 turns days into weeks.
        """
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
