"""Times that count from 1970 are moments, and say nothing of the years before the first."""

from __future__ import annotations

from dataclasses import replace

import numpy as np

from ..._history.days import distinct_values
from ..._history.failures import Array, FailureCounts, FailureData
from ..._messages import Option, say
from ..options import Options
from ..role_table import Role
from ..roles.headers import Says, says_of
from ..roles.shapes import unit_since_1970
from ..tables import Column, Table
from ..tables.numbers import loosely


def refuse_moments(table: Table, column: Column, values: Array) -> None:
    """Refuse to add up moments as if each were a stretch of test time."""
    unit = unit_since_1970(values, column.unit)
    in_order = (np.diff(values) >= 0).all() or (np.diff(values) <= 0).all()
    if unit and in_order and len(values) > 2 and says_of(column.name) is not Says.GAP:
        why = f"looks like a moment, in {unit} since 1970: read the column as times or ends"
        raise table.bad(column, 0, why)


def counted_from_1970(
    table: Table, options: Options, data: FailureData, start: float
) -> tuple[FailureData, float]:
    """The history and its start. Among moments, a `start` of 0 gives way to a likely one."""
    column = table.one(Role.TIMES, Role.ENDS, Role.PERIODS)
    if column is None:
        return data, start
    moments = distinct_values(np.append(data.cumulative()[0], data.end))
    unit = unit_since_1970(moments, data.unit)
    if unit is None or options.start == 0:
        return data, start
    note = say(f"Took the numbers in {column} to be {unit} since 1970.")
    if start == 0:
        start = _likely_start(table, options, data, moments)
        note = say(note, " ", Option("start"), " sets when testing began, in the same numbers.")
    table.notes.append(note)
    return replace(data, unit=unit), start


def _likely_start(table: Table, options: Options, data: FailureData, moments: Array) -> float:
    """The first row's own start; or its moment, if it has no failure; or else one step before."""
    if starts := table.one(Role.STARTS):
        return float(np.nanmin(loosely(starts.cells, options.decimal)))
    if isinstance(data, FailureCounts) and data.counts[0] == 0:
        return float(moments[0])
    # Failures come faster at first, so the first step is a safer guess than the mean one.
    return float(2 * moments[0] - moments[1])
