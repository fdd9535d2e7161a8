"""Checks of the numbers from which a failure history is built, and of where it is cut."""

from __future__ import annotations

from collections.abc import Mapping
from typing import Any

import numpy as np
from numpy.typing import ArrayLike, NDArray

from .._messages import Phrase, Piece, say
from .._messages.errors import DataError

# `_data` imports this module, so its alias cannot be imported here.
Array = NDArray[np.float64]

# A longer history is refused, so that time and memory stay bounded.
MAX_FAILURES = 1_000_000

READ_FUNCTION = Phrase("srgm.read", in_r="read_failures()")
# NumPy's codes for the types of durations, dates, truth values and complex numbers.
_NOT_PLAIN_NUMBERS = "mMbc"
# Its codes for signed, unsigned and floating-point numbers.
_PLAIN_NUMBERS = "iuf"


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
                READ_FUNCTION,
                " take a table with dates.",
            )
        )
    if raw.dtype.kind in _PLAIN_NUMBERS:
        column = raw.astype(float)
    else:
        column = np.array([_number(v, f"{what} {i}") for i, v in enumerate(raw.tolist(), 1)])
    refuse_first(~np.isfinite(column), column, what, "is not a finite number: correct or remove it")
    refuse_first(column < 0, column, what, "is negative: correct or remove it")
    return column


def check_intervals(ends: Array, counts: Array) -> None:
    if len(ends) != len(counts):
        raise DataError(
            f"There are {len(ends)} interval ends but {len(counts)} counts: "
            "give one count for each interval."
        )
    refuse_first(
        np.diff(ends, prepend=0.0) <= 0,
        ends,
        "interval end",
        "is not after the interval's start: ends must rise, and the first interval starts at 0",
    )
    refuse_first(counts % 1 != 0, counts, "count", "is not a whole number: count whole failures")
    # The largest is checked first, because the sum of huge counts could overflow.
    check_size(counts.max())
    check_size(counts.sum())


def checked_covariates(ends: Array, covariates: Mapping[str, ArrayLike] | None) -> dict[str, Array]:
    if covariates is None:
        return {}
    # A data frame is no Mapping, but it has items and serves as well.
    if not hasattr(covariates, "items"):
        raise DataError('covariates must map names to values, as in {"hours": [40, 35, 38]}.')
    return {
        str(name): checked_per_interval(ends, values, f"covariate {name!r} value")
        for name, values in covariates.items()
    }


def checked_per_interval(ends: Array, values: ArrayLike, what: str) -> Array:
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


def checked_time(value: float, what: str, option: str | None = None) -> float:
    """One time. An error calls it `what`, and blames `option` if one is given."""
    number = _number(value, what, option)
    if not 0 <= number < np.inf:
        raise DataError(
            f"{what} is {number:g}: it must be a finite time, 0 or more.", option=option
        )
    return number


def refuse_first(bad: NDArray[np.bool_], values: Array, what: str, why: Piece) -> None:
    """Name the first of the values that is bad, if any is."""
    if bad.any():
        i = int(bad.argmax())
        # R counts from 1, as the position does.
        index = Phrase(f" (index {i})", in_r="")
        raise DataError(
            say(f"The {what} at position {i + 1}", index, f", {values[i]:.15g}, ", why, ".")
        )


def check_size(n: float) -> None:
    if n > MAX_FAILURES:
        raise DataError(
            f"There are more than {MAX_FAILURES:,} failures, which is the limit: "
            "analyse a part of the history."
        )


def check_prefix(n: int, length: int, what: str) -> None:
    if not 1 <= n <= length:
        raise DataError(f"Cannot take the first {n} of {length} {what}: choose 1 to {length}.")


def checked_cut(time: float, end: float) -> float:
    time = checked_time(time, "until", option="until")
    if time > end:
        raise DataError(
            f"until is {time:g}, but the data ends at {end:g}: choose an earlier time, "
            "or record the later failure-free time in the data.",
            option="until",
        )
    return time
