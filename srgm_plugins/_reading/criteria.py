"""The closings of the rows that an exit criterion is about, which may be few or none."""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from typing import NamedTuple

import numpy as np

from .._closings import Closings
from .._data import FailureData
from .._errors import DataError, reworded
from .._messages import Option, say
from .._words import section
from .cells import fold, show
from .choice import Choice
from .options import Condition
from .tables import Table
from .tables.filters import filter_rows


class Selected(NamedTuple):
    """Some defects' closings, and a caution for each wanted grade that no defect has."""

    closings: Closings
    cautions: tuple[str, ...]


def selected(choice: Choice, data: FailureData, conditions: Sequence[Condition]) -> Selected:
    """The closings of the rows of a history that meet some further conditions."""
    if data.closings is None:
        raise DataError(
            say(
                "No column says when defects were closed: export that date too, or give its "
                "column the role closed with ",
                Option("use"),
                ".",
            )
        )
    table = choice.builder.table
    cautions = [caution for each in conditions for caution in _absent_values(table.whole, each)]
    rows = _rows_where(table, conditions)
    if not rows:
        return Selected(Closings(np.empty(0), np.empty(0), data.closings.ages_known), (*cautions,))
    closings = choice.closings(rows, data.calendar)
    assert closings is not None
    return Selected(closings, tuple(cautions))


def _rows_where(table: Table, conditions: Sequence[Condition]) -> list[int]:
    try:
        kept = set(filter_rows(table, conditions).places)
    except DataError as error:
        # The columns are known to exist, so a fault in the filter is that it keeps no row.
        if error.option != "where":
            raise
        return []
    return [i for i, place in enumerate(table.places) if place in kept]


def _absent_values(export: Table, condition: Condition) -> Iterator[str]:
    """Refuse a value that no row has, unless it is a grade on the scale that its column uses.

    A misspelt value, or one of another tracker, would otherwise find no open defect, and pass.
    """
    columns = export.find(condition.column, "where")
    if condition.negated:
        return
    present = {fold(cell) for column in columns for cell in set(column.cells)} - {""}
    for value in condition.values:
        if fold(value) in present:
            continue
        try:
            filter_rows(export, [Condition(condition.column, (value,))])
        except DataError as error:
            grades = {*present, fold(value)}
            if not present or not any(grades <= scale for scale in section("scales").values()):
                raise reworded(
                    error, f"No defect has {show(value)}, which may be a slip. "
                ) from None
            yield f"No defect in the export has {show(value)} in {columns[0]}."
