"""A table with one row for each failure, as gaps or as times since the start."""

from __future__ import annotations

from dataclasses import dataclass, replace
from itertools import product

import numpy as np
from numpy.typing import NDArray

from ..._history.failures import Array, FailureTimes
from ..._messages import Remedy, say
from ..._messages.errors import DataError
from ..options import Options
from ..role_table import COUNTED, Role
from ..roles.events import boundaries_of
from ..tables import Column, Table
from ..tables.numbers import loosely, read_numbers
from ..units import SECONDS
from .amounts import counts_of, disagreement, first, refuse_unlabelled_total
from .epoch import refuse_moments
from .ordering import in_order
from .results import marked_failures

# Gaps and times may be in different units. These are the ratios of one unit to another.
_RATIOS = np.array([a / b for a, b in product(SECONDS.values(), repeat=2)])
# Rounded gaps add up to the last time within this share of it.
_RATIO_TOLERANCE = 0.02
# Values with this many decimal places or more are taken to be unrounded.
_MOST_PLACES = 7
# A decimal fraction differs from its nearest double by less than this share of it.
_REPRESENTATION_ERROR = 1e-13
# The share of the last time by which sums of unrounded gaps may drift.
_DRIFT = 1e-9
# The role that a column of time has when the rows are periods, and not failures.
_AS_PERIODS = {Role.GAPS: Role.LENGTHS, Role.TIMES: Role.ENDS}


@dataclass(frozen=True)
class _Agreement:
    """How a column of times fits a column of gaps."""

    # The first row whose time is not the sum of the gaps, up to rounding.
    wrong_row: int | None
    # The number of units of the times in one unit of the gaps.
    ratio: float


def read_times(table: Table, options: Options) -> tuple[FailureTimes, Table]:
    """The history, and the table whose notes say how it was read."""
    table = in_order(table)
    gap = table.one(Role.GAPS)
    time = table.one(Role.TIMES)
    if gap and time and _share_a_clock(table, gap, time, options):
        table.notes.append(f"The gaps in {gap} run from failures that were left out.")
        gap = None
    values, unit = _values(table, gap, time, options)
    failed = failing_rows(table, options, values)
    if gap:
        refuse_moments(table, gap, values)
    # By Musa's convention, a negative last value is time that ended with no failure.
    if values[-1] < 0:
        values[-1] = -values[-1]
        failed[-1] = False
    if not failed.all():
        table.notes.append(f"Took {table.where(np.flatnonzero(~failed))} as failure-free time.")
    if gap and not time:
        values = _chained(table, gap, values, options)
        if failed.all():
            refuse_unlabelled_total(table, gap, values, options)
    if gap:
        data = _from_gaps(values, failed)
    else:
        assert time is not None
        data = _from_times(table, time, values, failed)
    return replace(data, unit=unit), table


def origin_of(table: Table, options: Options) -> float:
    """The time in a first row that is marked as the start of testing."""
    events = table.one(Role.EVENTS)
    time = table.one(Role.TIMES)
    if events and time and boundaries_of(events, len(table)).starts[0]:
        times, _ = read_numbers(table, time, options.decimal, last_negative=True)
        return float(times[0])
    return 0.0


def _values(
    table: Table, gap: Column | None, time: Column | None, options: Options
) -> tuple[Array, str | None]:
    """The gaps or, if there are none, the times; and their unit. Where both exist, they agree."""
    column = gap or time
    assert column is not None
    values, unit = read_numbers(table, column, options.decimal, last_negative=True)
    what = "times between failures" if gap else "failure times since the start"
    if gap and time:
        times, time_unit = read_numbers(table, time, options.decimal, last_negative=True)
        agreement = _agreement(np.abs(values), np.abs(times))
        i = agreement.wrong_row
        if i is not None:
            before = times[i - 1] if i > 0 else 0
            raise disagreement(table, i, time, gap, before + agreement.ratio * abs(values[i]))
        what += f" (it agrees with {time})"
        if not unit and agreement.ratio == 1:
            unit = time_unit
    if table.noun == "value" and not column.name:
        table.notes.append(f"Read the values as {what}.")
    else:
        table.notes.append(f"Read {column} as {what}.")
    return values, unit


def failing_rows(table: Table, options: Options, values: Array) -> NDArray[np.bool_]:
    """Which rows end in a failure. `values` are their gaps or their times."""
    failed = marked_failures(table)
    if counts := table.one(*COUNTED):
        failed &= _single_failures(table, counts, options)
        table.notes.append(f"Read {counts} for which {table.noun}s end in a failure.")
    if number := table.one(Role.NUMBER):
        origins = (loosely(number.cells) == 0) & (values == 0)
        if origins.any():
            rows = table.where(np.flatnonzero(origins))
            table.notes.append(f"Failure number 0 at time 0, in {rows}, is only the origin.")
            failed &= ~origins
    return failed


def _single_failures(table: Table, column: Column, options: Options) -> NDArray[np.bool_]:
    """Which rows have a count of 1. A greater count shows that the rows are periods."""
    counts, _ = counts_of(table, options)
    several = first(counts > 1)
    if several is None:
        return counts == 1
    use: dict[str | int, str] = {}
    for role, role_for_periods in _AS_PERIODS.items():
        axis = table.one(role)
        if axis:
            use[axis.key] = str(role_for_periods)
    use[column.key] = str(table.roles[column.position])
    why = say("adds several failures: for periods, give ", Remedy({"use": use}))
    raise table.bad(column, several, why)


def _from_gaps(values: Array, failed: NDArray[np.bool_]) -> FailureTimes:
    """The time in a row with no failure is added to the gap of the next failure."""
    if not failed.any():
        return FailureTimes.from_times([], float(values.sum()))
    stops = np.flatnonzero(failed) + 1
    starts = np.concatenate([[0], stops[:-1]])
    with np.errstate(over="ignore"):
        gaps = np.add.reduceat(values[: stops[-1]], starts)
        quiet = float(values[stops[-1] :].sum())
        return FailureTimes.from_gaps(gaps, quiet)


def _from_times(
    table: Table, column: Column, values: Array, failed: NDArray[np.bool_]
) -> FailureTimes:
    steps = np.diff(values)
    i = first(steps < 0)
    # A single fall is more likely a slip than a list with the newest failure first.
    if (steps <= 0).all() and (steps < 0).sum() > 1:
        table.notes.append(f"The {table.noun}s run from last to first, so they were reversed.")
        values = values[::-1]
        failed = failed[::-1]
    elif i is not None:
        why = f"is earlier than the {values[i]:.12g} before it, as a failure time cannot be"
        raise table.bad(column, i + 1, f"{why}: correct it or sort the times")
    return FailureTimes.from_times(values[failed], float(values[-1]))


def _agreement(gaps: Array, times: Array) -> _Agreement:
    with np.errstate(all="ignore"):
        near = _RATIOS[np.isclose(_RATIOS, times[-1] / gaps.sum(), rtol=_RATIO_TOLERANCE, atol=0)]
        ratio = float(near[0]) if len(near) else 1.0
        errors = np.abs(np.diff(times, prepend=0.0) - ratio * gaps)
        return _Agreement(first(errors > _slack(gaps, times, ratio)), ratio)


def _slack(gaps: Array, times: Array, ratio: float) -> float:
    """How far rounding can part a gap from the difference of two times."""
    drift = _DRIFT * times.max()
    gap_places = _decimal_places(gaps)
    time_places = _decimal_places(times)
    if ratio == 1:
        if gap_places == time_places == 0:
            return drift
        # Beside decimals in the same unit, whole numbers are not taken to be rounded so coarsely.
        gap_places = max(gap_places, 1)
        time_places = max(time_places, 1)
    return drift + (0.5 * ratio * 10.0**-gap_places + 10.0**-time_places)


def _decimal_places(values: Array) -> int:
    for places in range(_MOST_PLACES):
        if np.allclose(values, values.round(places), rtol=_REPRESENTATION_ERROR, atol=0):
            return places
    return _MOST_PLACES


def _share_a_clock(table: Table, gap: Column, time: Column, options: Options) -> bool:
    """Whether a filter took some failures out of one history."""
    whole = table.whole
    if len(table) == len(whole):
        return False
    gaps = loosely(whole.at[gap.position].cells, options.decimal)
    times = loosely(whole.at[time.position].cells, options.decimal)
    if np.isnan(gaps + times).any():
        return False
    return _agreement(gaps, times).wrong_row is None


def _chained(table: Table, column: Column, gaps: Array, options: Options) -> Array:
    """A failure that is left out must not take with it the time that led up to it."""
    whole = table.whole
    if len(table) == len(whole):
        return gaps
    numbers = _numbers_in_one_history(table, options)
    if numbers is not None:
        number = table.one(Role.NUMBER)
        table.notes.append(
            f"By {number} it is one history, so each gap left out was added to the next."
        )
        places = np.searchsorted(whole.places, table.places)
        chosen = np.sort(numbers[places] - numbers.min()).astype(int)
        return np.diff(_times_of_all(whole, column, numbers, options)[chosen], prepend=0.0)
    if _is_scattered(table) and not (options.stated or options.kind):
        raise DataError(
            f"The chosen {table.noun}s lie among others, so the gaps in {column} may run from "
            "failures that were left out: unless they are a history of their own, add a column "
            "'Failure time' with their running sum."
        )
    table.notes.append("The time in the rows that were left out is not part of this history.")
    return gaps


def _is_scattered(table: Table) -> bool:
    places = np.searchsorted(table.whole.places, table.places)
    # Only CASRE's rows are called failures, and they are always one history.
    return bool(np.ptp(places) >= len(places)) or table.noun == "failure"


def _numbers_in_one_history(table: Table, options: Options) -> Array | None:
    """The number of every failure in the unfiltered table, if they show it to be one history."""
    number = table.one(Role.NUMBER)
    if number is None or options.kind is not None or not _is_scattered(table):
        return None
    numbers = loosely(table.whole.at[number.position].cells)
    return numbers if (np.diff(np.sort(numbers)) == 1).all() else None


def last_time_of_all(table: Table, options: Options) -> float | None:
    """The last time in the unfiltered table, if the chosen failures are on one clock with it."""
    whole = table.whole
    gap = table.one(Role.GAPS)
    time = table.one(Role.TIMES)
    if gap and not time:
        numbers = _numbers_in_one_history(table, options)
        if numbers is None:
            return None
        return float(_times_of_all(whole, gap, numbers, options)[-1])
    if time is None or (gap and not _share_a_clock(table, gap, time, options)):
        return None
    try:
        unfiltered = whole.at[time.position]
        times, unit = read_numbers(whole.cast({}), unfiltered, options.decimal, last_negative=True)
    except DataError:
        return None
    steps = np.diff(np.abs(times))
    in_order = (steps >= 0).all() or (steps <= 0).all()
    _, own_unit = read_numbers(table.cast({}), time, options.decimal, last_negative=True)
    return float(np.abs(times).max()) if in_order and unit == own_unit else None


def _times_of_all(whole: Table, column: Column, numbers: Array, options: Options) -> Array:
    """The time of every failure in the unfiltered table, in the order of their `numbers`."""
    unfiltered = whole.at[column.position]
    gaps, _ = read_numbers(whole.cast({}), unfiltered, options.decimal, last_negative=True)
    return np.cumsum(np.abs(gaps)[np.argsort(numbers)])
