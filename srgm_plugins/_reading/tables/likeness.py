"""Whether a row looks like a row of data, though its date or its number cannot be read."""

from __future__ import annotations

import re

from ..._history.cells import Cell, Row, fold
from ..date_cells import is_value
from .table import cell_at, filled

# A date has at least this many numbers in it. A header such as "Q1" has fewer.
_NUMBERS_IN_A_DATE = 2


def looks_like(row: Row, data: Row) -> bool:
    """Whether the row is about as full as one of data, and has a cell of the same make."""
    own = filled(row)
    if len(own) < max(len(filled(data)) - 1, 1):
        return False
    if any(_like_a_date(row[i], cell_at(data, i)) for i in own):
        return True
    return len(own) > 1 and any(_like_a_key(row[i], cell_at(data, i)) for i in own)


def _like_a_date(cell: Cell, other: Cell) -> bool:
    """Such as "23/xyz/23 11:52 AM" and "4/mar/23 7:29 PM"."""
    shapes = [re.sub(r"[^\W\d]+\.?", "a", _without_numbers(one)) for one in (cell, other)]
    return shapes[0] == shapes[1] and shapes[0].count("0") >= _NUMBERS_IN_A_DATE


def _like_a_key(cell: Cell, other: Cell) -> bool:
    """Such as "APP-7" and "APP-12". Bare numbers are left out, since a year may be a header."""
    shape = _without_numbers(cell)
    return "0" in shape and shape == _without_numbers(other) and not is_value(cell)


def _without_numbers(cell: Cell) -> str:
    return re.sub(r"\d+", "0", fold(cell))
