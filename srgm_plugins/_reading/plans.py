"""A plan: one amount of effort for each period to come."""

from __future__ import annotations

from typing import Any

from .._messages.errors import DataError, reworded
from .formats import name_of, open_source
from .number_cells import is_number
from .options import Options
from .roles import looks_like_effort, says_of
from .roles.headers import Says
from .tables import Column, Table, to_table
from .tables.numbers import read_numbers
from .tables.sheet_choice import choose


def read_plan(source: Any) -> list[float]:
    """From the column of numbers that is headed as effort, or else from the only one."""
    try:
        book = open_source(source, Options())
        sheet, _ = choose(book, None, _is_known)
        table = to_table(book.grids[sheet](), _is_known)
        amounts, _ = read_numbers(table, _column_of_amounts(table), None)
    except DataError as error:
        place = f"The plan {name_of(source)}: "
        raise reworded(error, place, " Or give plain amounts, as 60 or 20,60.") from None
    return list(amounts.tolist())


def _is_known(header: str) -> bool:
    return says_of(header) is not None or looks_like_effort(header)


def _column_of_amounts(table: Table) -> Column:
    found = [c for c in table.columns if any(map(is_number, c.sample))]
    found = [c for c in found if says_of(c.name) not in (Says.PERIOD, Says.DATE, Says.NUMBER)]
    headed = [c for c in found if looks_like_effort(c.name)]
    if headed:
        found = headed
    if len(found) != 1:
        raise DataError(
            "A plan needs one column of amounts, with a row for each period to come: head it "
            f"'Effort', and remove any like it. The columns are {table.headers()}."
        )
    return found[0]
