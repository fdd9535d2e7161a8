"""What each row adds: its failures, effort and covariates, as they are or as running totals."""

from __future__ import annotations

from collections.abc import Callable
from typing import Any

import numpy as np
from numpy.typing import NDArray

from ..._history.failures import Array
from ..._messages.errors import DataError
from ..options import Options
from ..role_table import MEASURES, Role
from ..tables import Column, Table
from ..tables.numbers import loosely, read_counts, read_numbers

_EFFORTS = (Role.EFFORT, Role.CUMULATIVE_EFFORT)
_RUNNING_MEASURES = (Role.CUMULATIVE_EFFORT, Role.CUMULATIVE_COVARIATE)
# With fewer distinct values than this, the last may well be the sum of the rest by chance.
_DISTINCT_BEFORE_A_TOTAL = 5
# A spreadsheet's sum differs from ours only by rounding.
_SUM_TOLERANCE = 1e-9


def first(bad: NDArray[np.bool_]) -> int | None:
    """The index of the first true value, if there is one."""
    if bad.any():
        return int(bad.argmax())
    return None


def disagreement(table: Table, i: int, column: Column, other: Column, implied: float) -> DataError:
    return table.bad(
        column, i, f"disagrees with {other}, which makes it {implied:.12g}: correct one"
    )


def added_by(table: Table, column: Column, options: Options) -> Array | None:
    """What each chosen row adds to a column that runs on through the rows that were left out."""
    whole = table.whole
    if len(table) == len(whole):
        return None
    # Where periods repeat, the table holds several histories, each with its own running total.
    axis = table.one(Role.ENDS, Role.PERIODS, Role.DATES)
    if axis and len(set(whole.at[axis.position].cells)) < len(whole):
        return None
    totals = loosely(whole.at[column.position].cells, options.decimal)
    downwards = np.diff(totals, prepend=0.0)
    upwards = np.diff(totals[::-1], prepend=0.0)[::-1]
    for steps in downwards, upwards:
        if (steps >= 0).all():
            table.notes.append(f"Took from {column} only what the chosen {table.noun}s add to it.")
            return steps[np.searchsorted(whole.places, table.places)]
    return None


def steps_of_total(table: Table, column: Column, totals: Array, options: Options) -> Array:
    """What each row adds to a running total."""
    steps = np.diff(totals, prepend=0.0)
    falling = first(steps < 0)
    if falling is not None:
        raise table.bad(column, falling, "is less than the running total before it: correct it")
    added = added_by(table, column, options)
    if added is None:
        return steps
    return added


def counts_of(table: Table, options: Options) -> tuple[Array, str]:
    """Failures in each row, and a phrase for the notes."""
    count = table.one(Role.COUNTS)
    running = table.one(Role.CUMULATIVE)
    if count is None:
        assert running is not None
        counts = steps_of_total(
            table, running, read_counts(table, running, options.decimal), options
        )
        return counts, f"{running} as the running total of failures"
    counts = read_counts(table, count, options.decimal)
    if running is None:
        return counts, f"{count} as failures per period"
    totals = read_counts(table, running, options.decimal)
    added = added_by(table, running, options)
    wrong = first(np.cumsum(counts) != totals) if added is None else first(counts != added)
    if wrong is not None:
        raise disagreement(table, wrong, running, count, counts[: wrong + 1].sum())
    return counts, f"{count} as failures per period (it agrees with {running})"


def measures_of(table: Table, options: Options, gather: Callable[[Array], Array]) -> dict[str, Any]:
    """The keywords that give a history its effort and covariates. `gather` adds rows to periods."""
    covariates: dict[str, Array] = {}
    keywords: dict[str, Any] = {"covariates": covariates}
    for column, role in _measured_columns(table, options):
        values, unit = read_numbers(table, column, options.decimal)
        how = "in each period"
        if role in _RUNNING_MEASURES:
            values = steps_of_total(table, column, values, options)
            how = "as a running total"
        if role in _EFFORTS:
            table.notes.append(f"Read {column} as the effort {how}.")
            keywords["effort"] = gather(values)
            keywords["effort_unit"] = unit
            continue
        table.notes.append(f"Read {column} as a covariate {how}.")
        name = column.name or f"column {column.position}"
        if name in covariates:
            raise DataError(f"Two covariates are named like {column}: give each once.")
        covariates[name] = gather(values)
    return keywords


def _measured_columns(table: Table, options: Options) -> list[tuple[Column, Role]]:
    """Each column of effort or of a covariate, with its role."""
    asked: list[tuple[Column, Role]] = []
    # These keep the order in which they were given, and may hold the effort as well.
    for key in options.covariates:
        column = table.find_one(key, "covariates")
        if table.roles.get(column.position) in _RUNNING_MEASURES:
            asked.append((column, Role.CUMULATIVE_COVARIATE))
        else:
            asked.append((column, Role.COVARIATE))
    for position, role in table.roles.items():
        if role in MEASURES:
            asked.append((table.at[position], role))
    return list(dict.fromkeys(asked))


def refuse_unlabelled_total(table: Table, column: Column, values: Array, options: Options) -> None:
    """A last value that is the sum of many before it is a total more often than a failure."""
    if table.grid.header is not None or not _ends_in_a_total(values):
        return
    last = len(values) - 1
    if not (options.stated or options.kind):
        why = "is the sum of the values above it: if it is a total, label it 'Total' or remove it"
        raise table.bad(column, last, why)
    table.notes.append(f"Kept {table.where([last])}, though it is the sum of the rest.")


def _ends_in_a_total(values: Array) -> bool:
    above = values[:-1]
    if len(set(above[above > 0].tolist())) < _DISTINCT_BEFORE_A_TOTAL:
        return False
    with np.errstate(over="ignore"):
        total = above.sum()
    if not np.isclose(total, values[-1], rtol=_SUM_TOLERANCE, atol=0):
        return False
    # In a series that doubles, such as 1, 1, 2, 4, 8, every value is the sum of those before it.
    return not np.isclose(above[:-1].sum(), above[-1])
