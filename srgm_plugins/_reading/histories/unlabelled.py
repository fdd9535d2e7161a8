"""The rows that a filter leaves out only because their cell is empty, which may be open defects."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import replace
from typing import NamedTuple

import numpy as np

from ..._history.closings import Closings
from ..._messages.errors import DataError
from ..cells import blank, plural
from ..options import Condition
from ..tables import Table
from ..tables.filters import filter_rows


class Unlabelled(NamedTuple):
    """Some rows of a table, and in words the columns in which they have nothing."""

    rows: list[int]
    columns: str

    def cautions(self, closings: Closings) -> list[str]:
        """A caution if any of these rows, whose `closings` are given, is open."""
        still_open = int(np.isinf(closings.closed).sum())
        if not still_open:
            return []
        return [
            f"The filter leaves out {plural(still_open, 'open defect')} with nothing in "
            f"{self.columns}: fill that in, so that none is missed."
        ]


def rows_where(table: Table, conditions: Sequence[Condition]) -> list[int]:
    """The rows that meet the conditions, which may be none. Their columns must exist."""
    try:
        kept = set(filter_rows(table, conditions).places)
    except DataError as error:
        # With its columns known, the one fault that lies in a filter is that it keeps no row.
        if error.option != "where":
            raise
        return []
    return [i for i, place in enumerate(table.places) if place in kept]


def unlabelled(table: Table, conditions: Sequence[Condition]) -> Unlabelled:
    """The rows that would meet the conditions if their empty cells were filled in to suit."""
    widened = []
    names = []
    for condition in conditions:
        column = table.find(condition.column, "where")[0]
        if condition.negated or not any(map(blank, column.cells)):
            widened.append(condition)
        else:
            widened.append(replace(condition, values=(*condition.values, "")))
            names.append(str(column))
    if not names:
        return Unlabelled([], "")
    rows = set(rows_where(table, widened)) - set(rows_where(table, conditions))
    return Unlabelled(sorted(rows), " or ".join(names))
