"""A table with one row for each period of test time."""

from __future__ import annotations

from dataclasses import replace

import numpy as np
from numpy.typing import NDArray

from ..._history.cells import fold
from ..._history.failures import Array, FailureCounts
from ..._messages import Option, say
from ..number_cells import is_number
from ..options import Options
from ..role_table import COUNTED, Role
from ..roles.shapes import unit_since_1970
from ..tables import Column, Table
from ..tables.labels import label_numbers, range_ends, runs_backwards
from ..tables.marks import read_flags
from ..tables.numbers import read_numbers
from ..words import has_stem
from .amounts import added_by, counts_of, disagreement, first, measures_of, refuse_unlabelled_total
from .closed_counts import closings_of_periods
from .epoch import refuse_moments

# What a note calls the column that measures the periods.
_AXIS_NAMES = {Role.ENDS: "end", Role.LENGTHS: "length", Role.PERIODS: "number or name"}
# The numbers after which a period's number starts again at 1.
_LAST_OF_THE_YEAR = {"weeks": (52, 53), "months": (12,), "quarters": (4,)}
# A number of years above this is a year of the calendar.
_EARLIEST_YEAR = 1900
# In a label such as 202401, the last two digits number the period within its year.
_YEAR_FACTOR = 100


def read_intervals(table: Table, options: Options) -> tuple[FailureCounts, Table]:
    """The history, and the table whose notes say how it was read."""
    table = _oldest_first(table)
    counts, phrase = counts_of(table, options)
    count = table.one(*COUNTED)
    assert count is not None
    axis = table.one(Role.ENDS, Role.LENGTHS, Role.PERIODS)
    if axis is None:
        refuse_unlabelled_total(table, count, counts, options)
        ends = np.arange(1.0, len(counts) + 1)
        unit = count.unit
        table.notes.append(f"Read {phrase}; with no column of time, each period has length 1.")
    else:
        role = table.roles[axis.position]
        if role is Role.PERIODS:
            ends, unit = _ends_from_labels(table, axis, options)
        else:
            ends, unit = _ends_from_time(table, axis, options)
        table.notes.append(f"Read {phrase}, and {axis} as the {_AXIS_NAMES[role]} of each period.")
    counts = _with_marked_failures(table, counts)
    kept = _rows_with_time(table, axis or count, ends, counts)
    measures = measures_of(table, options, lambda values: values[kept])
    data = FailureCounts(ends[kept], counts[kept], unit=unit, **measures)
    return replace(data, closings=closings_of_periods(table, options, ends, counts)), table


def _oldest_first(table: Table) -> Table:
    # Lengths may fall, so they do not show that the newest row is first.
    guide = table.one(Role.ENDS, Role.PERIODS)
    if guide and runs_backwards(guide.cells):
        note = f"The {table.noun}s run from last to first, so they were reversed."
        return table.take(reversed(range(len(table))), note)
    return table


def _with_marked_failures(table: Table, counts: Array) -> Array:
    """The counts, with the failures that a column of marks puts at the very end of a period."""
    marks = table.one(Role.FAILED)
    if marks is None:
        return counts
    at_end = read_flags(table, marks)
    if not at_end.any():
        return counts
    table.notes.append(f"Added the failures that {marks} puts at the end of a period to it.")
    return counts + at_end


def _rows_with_time(table: Table, column: Column, ends: Array, counts: Array) -> NDArray[np.bool_]:
    """A row with no test time, such as the origin or a day off, is dropped if nothing failed."""
    with np.errstate(invalid="ignore"):
        kept = np.diff(ends, prepend=0.0) != 0
    impossible = first(~kept & (counts > 0))
    if impossible is not None:
        why = "leaves no test time for that row's failures: correct it, or merge two rows"
        raise table.bad(column, impossible, why)
    if not kept.all():
        skipped = table.where(np.flatnonzero(~kept))
        table.notes.append(f"Skipped {skipped}: no test time and no failures.")
    return kept


def _ends_from_time(table: Table, axis: Column, options: Options) -> tuple[Array, str | None]:
    """The ends of the periods and their unit, from a column of ends or of lengths."""
    values, unit = read_numbers(table, axis, options.decimal)
    if table.roles[axis.position] is Role.LENGTHS:
        refuse_moments(table, axis, values)
        with np.errstate(over="ignore"):
            return np.cumsum(values), unit
    i = first(np.diff(values) < 0)
    if i is not None:
        why = f"is before the {values[i]:.12g} above it, as the end of a period cannot be"
        raise table.bad(axis, i + 1, f"{why}: correct or sort it")
    lengths = added_by(table, axis, options)
    if lengths is not None:
        return np.cumsum(lengths), unit
    _check_against_ends(table, axis, values, options)
    return values, unit


def _check_against_ends(table: Table, axis: Column, ends: Array, options: Options) -> None:
    """A column of starts or of lengths must agree with the ends."""
    column = table.one(Role.STARTS, Role.LENGTHS)
    if column is None:
        return
    given, _ = read_numbers(table, column, options.decimal)
    due = np.append(0, ends[:-1])
    if table.roles[column.position] is Role.LENGTHS:
        due = ends - due
    if unit_since_1970(ends, axis.unit):
        # Testing did not start in 1970, so the first period is as its own row says.
        due[0] = given[0]
    # Whole days are often given inclusively, as 1-7 and 8-14.
    if np.array_equal(given, due + 1):
        return
    wrong = first(~np.isclose(given, due))
    if wrong is not None:
        raise disagreement(table, wrong, column, axis, due[wrong])


def _ends_from_labels(table: Table, axis: Column, options: Options) -> tuple[Array, str | None]:
    """The ends of the periods and their unit, from a column that numbers or names them."""
    unit = axis.unit
    if unit == "days" and has_stem(fold(axis.name), "working"):
        unit = "working days"
    ends = range_ends(axis.cells)
    if ends is not None:
        return ends, unit
    numbers = label_numbers(axis.cells)
    if numbers is None:
        if not any(map(is_number, axis.sample)):
            if len(set(map(fold, axis.cells))) < len(table):
                table.notes.append(f"Some labels in {axis} repeat; each is a period of its own.")
            return np.arange(1.0, len(table) + 1), unit
        numbers, _ = read_numbers(table, axis, options.decimal)
    steps = _steps_between(axis, numbers, unit)
    _check_steps(table, axis, steps)
    if _needs_renumbering(table, numbers, steps, unit, options):
        table.notes.append(f"Testing starts with period {numbers[0]:g} of {axis}.")
        return np.cumsum(np.append(steps.min(), steps)), unit
    return numbers, unit


def _steps_between(axis: Column, numbers: Array, unit: str | None) -> Array:
    """How many periods each row comes after the one above it, across any new year."""
    if has_stem(fold(axis.name), "quarter"):
        unit = "quarters"
    last_of_the_year = _LAST_OF_THE_YEAR.get(unit or "", ())
    has_year = numbers > _EARLIEST_YEAR * _YEAR_FACTOR
    within_year = np.where(has_year, numbers % _YEAR_FACTOR, numbers)
    new_year = (within_year[1:] == 1) & np.isin(within_year[:-1], last_of_the_year)
    steps = np.diff(numbers)
    steps[new_year] = 1
    return steps


def _check_steps(table: Table, axis: Column, steps: Array) -> None:
    bad = first(steps <= 0)
    if bad is not None:
        why = "does not come after the period above it: "
        if steps[bad] == 0:
            remedy = say("add the two up, or part them with ", Option("by"))
            raise table.bad(axis, bad + 1, say(why, remedy))
        raise table.bad(axis, bad + 1, why + "sort the rows")
    if len(steps) and steps.min() == 1 and steps.max() > 1:
        table.notes.append(
            f"Numbers are missing in {axis} before {table.where(np.flatnonzero(steps > 1) + 1)}, "
            "whose failures are spread over the periods skipped. If those had none, add rows of 0."
        )


def _needs_renumbering(
    table: Table, numbers: Array, steps: Array, unit: str | None, options: Options
) -> bool:
    """Whether the numbers are those of a calendar, which do not count from the start of testing."""
    if len(steps) == 0:
        return False
    by_year = unit == "years" and numbers[0] > _EARLIEST_YEAR
    if steps.min() != 1 and not by_year:
        return False
    if (np.diff(numbers) < 0).any():
        return True
    if numbers[0] == 0 and not table.one(Role.COUNTS):
        # A running total of 0 at period 0 is the origin.
        counts, _ = counts_of(table, options)
        return counts[0] != 0
    return numbers[0] != 1
