"""How a part of a table stands to the clock that it shares with the other rows."""

from __future__ import annotations

from typing import NamedTuple

from ..._history.selection import Selection
from ..options import Options
from ..role_table import TIMED, Role
from ..roles.events import system_headed
from ..tables import Column, Table
from .failure_times import last_time_of_all


class Bounds(NamedTuple):
    """Whether conditions on the clock's own column remove the earliest rows, and the latest."""

    below: bool
    above: bool


def bounds_on(clock: Column, selection: Selection) -> Bounds:
    below = above = False
    for condition in selection.conditions:
        field = selection.rows.tested_by(condition)
        if clock.position not in field.positions or condition.is_negated:
            continue
        if not (field.meeting(condition) | field.empty).all():
            below |= not condition.test.startswith("<")
            above |= not condition.test.startswith(">")
    return Bounds(below, above)


def end_of_the_table(table: Table, options: Options, selection: Selection) -> float | None:
    """For some failures of an undated list, the time to which the other rows show testing."""
    clock = table.one(*TIMED)
    if clock is None or not selection.conditions or table.one(Role.EVENTS):
        return None
    tested = (selection.rows.tested_by(one).positions[0] for one in selection.conditions)
    # Each system runs on a clock of its own, even if the rows are sorted by time.
    if any(system_headed(table.at[position]) for position in tested):
        return None
    if bounds_on(table.one(Role.TIMES) or clock, selection).above:
        return None
    return last_time_of_all(table, options)
