"""When each defect of a history was opened and closed."""

from __future__ import annotations

from dataclasses import dataclass, replace
from typing import Any

import numpy as np
from numpy.typing import ArrayLike, NDArray

from .._messages.errors import DataError

# `failures` holds the histories that carry these closings, so it cannot be imported here.
Array = NDArray[np.float64]


@dataclass(frozen=True, eq=False, repr=False)
class Closings:
    """One entry for each defect, on the time axis of its history.

    Attributes:
        opened: When it was reported. That is negative if it was before testing began.
        closed: When it was closed, or infinity if it is still open.
        ages_known: False where only totals were recorded. Which closing stands beside which
            opening then means nothing.
        problems: What may make the number open wrong, such as a faulty record of a closing, whose
            defect then counts as open, or open defects that were left out.
    """

    opened: Array
    closed: Array
    ages_known: bool = True
    problems: tuple[str, ...] = ()

    def __post_init__(self) -> None:
        opened = np.array(self.opened, dtype=float)
        closed = np.array(self.closed, dtype=float)
        if opened.ndim != 1 or opened.shape != closed.shape:
            raise DataError("Give one time of opening and one of closing for each defect.")
        _refuse(~np.isfinite(opened), "Defect {} has no time of opening: give it one.")
        _refuse(np.isnan(closed), "Defect {} has no time of closing: use infinity if it is open.")
        _refuse(closed < opened, "Defect {} is closed before it is opened: correct its times.")
        opened.flags.writeable = False
        closed.flags.writeable = False
        object.__setattr__(self, "opened", opened)
        object.__setattr__(self, "closed", closed)

    @classmethod
    def from_counts(cls, ends: ArrayLike, found: ArrayLike, closed: ArrayLike) -> Closings:
        """From the numbers found and closed in each period. Both count at the period's end."""
        ends = np.asarray(ends, dtype=float)
        if ends.ndim != 1 or not ends.shape == np.shape(found) == np.shape(closed):
            raise DataError("Give one end, one number found and one number closed for each period.")
        _refuse(np.diff(ends, prepend=-np.inf) <= 0, "Period {} ends too early: sort the periods.")
        found = _whole_numbers(found, "found")
        closed = _whole_numbers(closed, "closed")
        _refuse(
            np.cumsum(closed) > np.cumsum(found),
            "By period {}, more defects are closed than were found: "
            "add those that were open at the start to the first period.",
        )
        # Closing the oldest first is a pairing that is always possible.
        closing_times = np.full(found.sum(), np.inf)
        closing_times[: closed.sum()] = np.repeat(ends, closed)
        return cls(np.repeat(ends, found), closing_times, ages_known=False)

    def open_at(self, times: ArrayLike) -> NDArray[np.intp]:
        """How many are open at each time, after whatever happened at that very time."""
        # Even at an infinite time, a defect that was never closed is open.
        closed = np.sort(self.closed[np.isfinite(self.closed)])
        times = np.asarray(times, dtype=float)
        found = np.searchsorted(np.sort(self.opened), times, side="right")
        return found - np.searchsorted(closed, times, side="right")

    def until(self, time: float) -> Closings:
        """What was known at `time`: later reports are left out, and later closings undone."""
        known = self.opened <= time
        closed = np.where(self.closed <= time, self.closed, np.inf)
        return replace(self, opened=self.opened[known], closed=closed[known])

    def __eq__(self, other: object) -> bool:
        return (
            isinstance(other, Closings)
            and self.ages_known == other.ages_known
            and np.array_equal(self.opened, other.opened)
            and np.array_equal(self.closed, other.closed)
        )

    def __reduce__(self) -> tuple[type[Closings], tuple[Any, ...]]:
        # Unpickled arrays are writeable, unless they pass through the constructor again.
        return Closings, (self.opened, self.closed, self.ages_known, self.problems)

    def __repr__(self) -> str:
        return f"Closings({len(self.opened)} defects, {still_open(self)} open)"


def still_open(closings: Closings) -> int:
    """The number of defects that were never closed."""
    return int(np.isinf(closings.closed).sum())


def _whole_numbers(values: ArrayLike, what: str) -> NDArray[np.int64]:
    numbers = np.asarray(values, dtype=float)
    valid = np.isfinite(numbers) & (numbers >= 0) & (numbers == np.floor(numbers))
    _refuse(~valid, f"The number {what} in period {{}} must be a whole number, 0 or more.")
    return numbers.astype(np.int64)


def _refuse(bad: NDArray[np.bool_], template: str) -> None:
    """Name the first bad entry, counting from 1."""
    if bad.any():
        raise DataError(template.format(bad.argmax() + 1))
