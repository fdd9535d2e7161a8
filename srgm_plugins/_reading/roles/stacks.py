"""Notice a table that holds several histories, one below another."""

from __future__ import annotations

from collections.abc import Iterable

import numpy as np

from ..._history.cells import text_of
from ..._messages import Remedy, say
from ..role_table import Role
from ..tables import Column, Table
from ..tables.numbers import loosely
from .candidate import Candidate
from .headers import Says, says_of

# With fewer rises than this, the values within each label may be in order by chance.
_RISES = 6


def stacked(table: Table, among: Iterable[Candidate], *roles: Role) -> str:
    """Advice, if a column in one of these roles starts again for each of some labels."""
    held = dict.fromkeys(pair for candidate in among for pair in candidate.roles.items())
    for position, role in held:
        column = table.at[position]
        if role not in roles or says_of(column.name) is Says.GAP:
            continue
        # Failure numbers and times also rise within each grade of severity, wherever it stands.
        mixed = role is not Role.GAPS and (role is not Role.COUNTS or bool(column.name))
        if labels := _restarts_by(table, column, mixed):
            return _advice(column, labels)
    return ""


def _advice(column: Column, labels: Column) -> str:
    why = f"The values in {column} start again for each value in {labels}"
    return say(why, ", so it holds several histories: ", ways_to_part(labels), ".")


def ways_to_part(labels: Column) -> str:
    """How to read the history of each label, or that of the first."""
    each = Remedy({"by": labels.key})
    first = Remedy({"where": f"{labels.key}={text_of(labels.head[0])}"})
    return say("read each with ", each, ", or one with ", first)


def _restarts_by(table: Table, column: Column, mixed: bool) -> Column | None:
    """A column of labels within each of which this one only rises, though overall it does not.

    With `mixed`, the rows of one label need not stand together.
    """
    values = loosely(column.head)
    if not (np.diff(values) < 0).any():
        return None
    for other in table.columns:
        if other is column or not other.sample:
            continue
        if not 1 < other.distinct <= len(values) / 2 or says_of(other.name) is Says.PERIOD:
            continue
        groups = np.array(other.groups)
        together = np.count_nonzero(np.diff(groups)) < other.distinct
        if mixed or together:
            order = np.argsort(groups, kind="stable")
            steps = np.diff(values[order])[np.diff(groups[order]) == 0]
            if (steps >= 0).all() and (steps > 0).sum() >= _RISES:
                return other
    return None
