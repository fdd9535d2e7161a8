"""Rows that share an id are one failure, which came at the earliest of them."""

from __future__ import annotations

from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from ..._history.cells import fold
from ..._messages import Option, Remedy, say
from ..._messages.errors import DataError
from ..._messages.lists import plural
from ..options import Options
from ..role_table import COUNTED, MARKS, Role
from ..roles.other_rows import repeated_ids
from ..tables import Column, Table
from ..tables.numbers import read_numbers


class Ends(NamedTuple):
    """The earliest and the latest row of each failure, in the order of the earliest."""

    first: NDArray[np.intp]
    last: NDArray[np.intp]


def ends_of_each(table: Table, rows: NDArray[np.intp], times: NDArray[Any]) -> Ends:
    """`times` are those of all the table's rows. A row with no id is a failure of its own."""
    column = table.one(Role.ID)
    if column is None:
        return Ends(rows, rows)
    # Rows of one moment are in the order of the table, which may have its newest row first.
    way = -1 if times[0] > times[-1] else 1
    rows = rows[np.lexsort((way * rows, times[rows]))]
    first: dict[str | int, int] = {}
    last: dict[str | int, int] = {}
    for row in rows.tolist():
        key = fold(column.cells[row]) or row
        first.setdefault(key, row)
        last[key] = row
    return Ends(np.fromiter(first.values(), np.intp), np.fromiter(last.values(), np.intp))


def note_on_repeats(table: Table, column: Column, repeats: int) -> str:
    return (
        f"Counted the earliest {table.noun} of each value in {column}, and left out "
        f"{plural(repeats, f'later {table.noun}')}."
    )


def cautions_on_repeats(table: Table, options: Options) -> list[str]:
    """A caution if rows with one id were each counted as a failure."""
    if table.one(Role.ID, Role.GAPS, Role.SYSTEM, *COUNTED, *MARKS):
        return []
    ids = repeated_ids(c for c in table.columns if c.position not in table.roles and c.sample)
    if ids is None:
        return []
    use = {key: str(role) for key, role in options.use} | {ids.column.key: str(Role.ID)}
    counted = f"{ids}, and every {table.noun} was counted. With "
    return [say(counted, Remedy({"use": use}), " only the earliest of each is.")]


def earliest_of_each(table: Table, options: Options) -> Table:
    """A table of failure times, without the later rows of each id."""
    column = table.one(Role.ID)
    if column is None:
        return table
    time = table.one(Role.TIMES)
    if time is None or table.one(Role.GAPS, Role.SYSTEM):
        why = ", the role id needs dates or failure times, and no gaps or systems: drop one."
        raise DataError(say("In ", Option("use"), why), option="use")
    times, _ = read_numbers(table, time, options.decimal)
    first = ends_of_each(table, np.arange(len(table)), times).first
    return table.take(first.tolist(), note_on_repeats(table, column, len(table) - len(first)))
