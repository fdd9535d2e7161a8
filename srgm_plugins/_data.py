"""Failure histories: exact times, or counts per interval."""

from __future__ import annotations

from collections.abc import Mapping
from dataclasses import MISSING, dataclass, field, fields, replace
from typing import Any, TypeAlias

import numpy as np
from numpy.typing import ArrayLike, NDArray

from ._calendar import Calendar
from ._closings import Closings
from ._errors import DataError
from ._messages import Part, Phrase, say

Array: TypeAlias = NDArray[np.float64]

# A longer history is refused, so that time and memory stay bounded.
MAX_FAILURES = 1_000_000

_READ = Phrase("srgm.read", in_r="read_failures()")
_DEMONSTRATE = Phrase("srgm demonstrate", in_r="demonstrate()", on_page="The demonstration")
_FROM_GAPS = Phrase("from_gaps", in_r="`gaps =`")
# NumPy's codes for the types of durations, dates, truth values and complex numbers.
_NOT_PLAIN_NUMBERS = "mMbc"
# Its codes for signed, unsigned and floating-point numbers.
_PLAIN_NUMBERS = "iuf"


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
        quiet = _scalar(quiet, "quiet")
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
        _refuse(gaps < 0, times, "time", say("is before the one above it: ", remedy))
        if end is None:
            end = times[-1]
        return cls(times, _scalar(end, "end"), gaps=gaps, **about)

    def __post_init__(self) -> None:
        _check_size(self.n_failures)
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
        _check_prefix(n, self.n_failures, "failures")
        return self._cut(n, float(self.times[n - 1]))

    def until(self, time: float) -> FailureTimes:
        """The history as it stood at `time`."""
        time = _check_cut(time, self.end)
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
        _check_intervals(ends, counts)
        if effort is not None:
            effort = _beside(ends, effort, "effort value")
            if not effort.any():
                raise DataError("The effort is 0 in every interval: correct it, or leave it out.")
        measures = _checked_covariates(ends, covariates)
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
        _check_prefix(n, len(self.ends), "intervals")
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
        time = _check_cut(time, self.end)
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


FailureData: TypeAlias = FailureTimes | FailureCounts


def check_history(data: object, *, needs_failure: bool = True) -> None:
    """Refuse a bare list or table: it does not say whether it holds gaps, times or counts.

    With `needs_failure`, also refuse a history in which nothing has failed yet.
    """
    if not isinstance(data, FailureTimes | FailureCounts):
        raise DataError(
            say(
                f"Expected a failure history, not {type(data).__name__}: make one with ",
                _READ,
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


def checked_column(values: ArrayLike, what: str, *, may_be_empty: bool = False) -> Array:
    """A private copy of `values` as finite, non-negative numbers."""
    # The first test spares plain values the import of numpy.ma, which is slow.
    if hasattr(values, "mask") and np.ma.isMaskedArray(values):
        values = np.ma.filled(np.ma.asarray(values, dtype=float), np.nan)
    try:
        raw = np.asarray(values)
    except ValueError:
        # The rows are of different lengths.
        raw = None
    if raw is None or raw.ndim != 1:
        raise DataError(f"The {what}s must be one flat list or column of numbers.")
    if raw.size == 0 and not may_be_empty:
        raise DataError(f"The data is empty: give at least one {what}.")
    if raw.dtype.kind in _NOT_PLAIN_NUMBERS:
        raise DataError(
            say(
                f"The {what}s have type {raw.dtype}: convert them to real numbers in one unit, "
                "or let ",
                _READ,
                " take a table with dates.",
            )
        )
    if raw.dtype.kind in _PLAIN_NUMBERS:
        column = raw.astype(float)
    else:
        column = np.array([_number(v, f"{what} {i}") for i, v in enumerate(raw.tolist(), 1)])
    _refuse(~np.isfinite(column), column, what, "is not a finite number: correct or remove it")
    _refuse(column < 0, column, what, "is negative: correct or remove it")
    return column


def _check_intervals(ends: Array, counts: Array) -> None:
    if len(ends) != len(counts):
        raise DataError(
            f"There are {len(ends)} interval ends but {len(counts)} counts: "
            "give one count for each interval."
        )
    _refuse(
        np.diff(ends, prepend=0.0) <= 0,
        ends,
        "interval end",
        "is not after the interval's start: ends must rise, and the first interval starts at 0",
    )
    _refuse(counts % 1 != 0, counts, "count", "is not a whole number: count whole failures")
    # The largest is checked first, because the sum of huge counts could overflow.
    _check_size(counts.max())
    _check_size(counts.sum())


def _checked_covariates(
    ends: Array, covariates: Mapping[str, ArrayLike] | None
) -> dict[str, Array]:
    if covariates is None:
        return {}
    # A data frame is no Mapping, but it has items and serves as well.
    if not hasattr(covariates, "items"):
        raise DataError('covariates must map names to values, as in {"hours": [40, 35, 38]}.')
    return {
        str(name): _beside(ends, values, f"covariate {name!r} value")
        for name, values in covariates.items()
    }


def _beside(ends: Array, values: ArrayLike, what: str) -> Array:
    """A read-only column with one value for each interval."""
    column = checked_column(values, what)
    if len(column) != len(ends):
        raise DataError(
            f"There are {len(ends)} intervals but {len(column)} {what}s: give one for each."
        )
    column.flags.writeable = False
    return column


def _number(value: Any, what: str, option: str | None = None) -> float:
    try:
        return float(value)
    except (TypeError, ValueError, OverflowError):
        raise DataError(f"{what} ({value!r}) is not a number: correct it.", option=option) from None


def _scalar(value: float, what: str, option: str | None = None) -> float:
    """One time. An error calls it `what`, and blames `option` if one is given."""
    number = _number(value, what, option)
    if not 0 <= number < np.inf:
        raise DataError(
            f"{what} is {number:g}: it must be a finite time, 0 or more.", option=option
        )
    return number


def _refuse(bad: NDArray[np.bool_], values: Array, what: str, why: Part) -> None:
    """Name the first of the values that is bad, if any is."""
    if bad.any():
        i = int(bad.argmax())
        # R counts from 1, as the position does.
        index = Phrase(f" (index {i})", in_r="")
        raise DataError(
            say(f"The {what} at position {i + 1}", index, f", {values[i]:.15g}, ", why, ".")
        )


def _check_size(n: float) -> None:
    if n > MAX_FAILURES:
        raise DataError(
            f"There are more than {MAX_FAILURES:,} failures, which is the limit: "
            "analyse a part of the history."
        )


def _check_prefix(n: int, length: int, what: str) -> None:
    if not 1 <= n <= length:
        raise DataError(f"Cannot take the first {n} of {length} {what}: choose 1 to {length}.")


def _check_cut(time: float, end: float) -> float:
    time = _scalar(time, "until", option="until")
    if time > end:
        raise DataError(
            f"until is {time:g}, but the data ends at {end:g}: choose an earlier time, "
            "or record the later failure-free time in the data.",
            option="until",
        )
    return time
