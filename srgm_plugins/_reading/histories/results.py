"""Which rows are failures, by the columns that mark them with flags, results or events."""

from __future__ import annotations

import numpy as np
from numpy.typing import NDArray

from ..._history.cells import fold
from ..._messages import Option, say
from ..._messages.errors import DataError
from ..._messages.lists import plural
from ..number_cells import NO
from ..role_table import COUNTED, MARKS, Role
from ..roles.events import boundaries_of
from ..roles.other_rows import holds_exit_codes, is_exit_code, result_column
from ..tables import Column, Table
from ..tables.marks import read_flags
from ..words import words


def marked_failures(table: Table) -> NDArray[np.bool_]:
    """Which rows no mark rules out as a failure."""
    failed = np.ones(len(table), dtype=bool)
    for position, role in table.roles.items():
        if role in MARKS:
            column = table.at[position]
            failed &= _says_failure(table, column, role)
            table.notes.append(f"Read {column} for which {table.noun}s end in a failure.")
    return failed


def cautions_on_passes(table: Table) -> list[str]:
    """A caution if a stated reading counts runs that passed."""
    if table.one(*MARKS, *COUNTED):
        return []
    found = result_column(table, table.roles)
    if found is None:
        return []
    column, role = found
    try:
        passes = int((~_says_failure(table, column, role)).sum())
    except DataError:
        passes = sum(fold(cell) in words("cells.passed", "cells.not_run") for cell in column.cells)
    return [
        say(
            f"Every {table.noun} was counted, though {column} shows no failure in "
            f"{plural(passes, table.noun)}; ",
            Option("where"),
            " keeps only some.",
        )
    ]


def _says_failure(table: Table, column: Column, role: Role) -> NDArray[np.bool_]:
    no_failure = words("cells.passed", "cells.not_run")
    if role is Role.EVENTS:
        starts, ends = boundaries_of(column, len(table))
        return ~starts & ~ends & np.array([fold(cell) not in no_failure for cell in column.cells])
    if role is Role.CENSORED:
        return ~read_flags(table, column)
    if holds_exit_codes(column):
        return _exited_badly(table, column)
    results = no_failure | words("cells.failed")
    if not any(fold(cell) in results for cell in column.sample):
        return read_flags(table, column)
    cells = [fold(cell) for cell in column.cells]
    for i, cell in enumerate(cells):
        if cell not in results:
            raise table.bad(column, i, "is neither a pass nor a failure: correct it")
    return np.array([cell not in no_failure for cell in cells])


def _exited_badly(table: Table, column: Column) -> NDArray[np.bool_]:
    for i, cell in enumerate(column.cells):
        if not is_exit_code(cell):
            raise table.bad(column, i, "should be an exit code, which is 0 for a pass: correct it")
    return np.array([fold(cell) not in NO for cell in column.cells])
