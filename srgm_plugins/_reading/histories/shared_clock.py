"""The end of a part of an undated table, where it shares a clock with the other rows."""

from __future__ import annotations

from ..._history.cells import fold
from ..._history.selection import Selection
from ..options import Options
from ..role_table import TIMED, Role
from ..roles.events import system_headed
from ..tables import Column, Table
from ..words import has_stem
from .failure_times import last_time_of_all


def end_of_the_table(table: Table, options: Options, selection: Selection) -> float | None:
    """For some failures of an undated list, the time to which the other rows show testing."""
    if table.one(*TIMED) is None or not selection.conditions or table.one(Role.EVENTS):
        return None
    for condition in selection.conditions:
        column = table.at[selection.rows.tested_by(condition).positions[0]]
        removes_the_latest = column.position in table.roles and not condition.test.startswith(">")
        if removes_the_latest or _names_clocks(column):
            return None
    return last_time_of_all(table, options)


def _names_clocks(column: Column) -> bool:
    """Each system, project or version runs on its own clock, even if all are sorted by time."""
    header = fold(column.name)
    return system_headed(column) or has_stem(header, "project") or has_stem(header, "version")
