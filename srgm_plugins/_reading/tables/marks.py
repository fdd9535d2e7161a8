"""Columns that say which rows end in a failure."""

from __future__ import annotations

import numpy as np
from numpy.typing import NDArray

from ..._words import pattern
from ..cells import Cell, fold
from ..number_cells import NO, YES
from .numbers import loosely
from .table import Column, Table

_START = pattern("test_start")
_STOP = pattern("test_end")


def is_start(cell: Cell) -> bool:
    return _START.fullmatch(fold(cell))


def is_boundary(cell: Cell) -> bool:
    """Whether a word marks its row as the start or the end of testing, and so as no failure."""
    return is_start(cell) or _STOP.fullmatch(fold(cell))


def read_flags(table: Table, column: Column) -> NDArray[np.bool_]:
    answers = dict.fromkeys(YES, 1.0) | dict.fromkeys(NO, 0.0)
    flags = loosely([answers.get(fold(cell), cell) for cell in column.cells])
    bad = np.flatnonzero(~np.isin(flags, (0, 1)))
    if len(bad):
        raise table.bad(column, int(bad[0]), "is neither 1 nor 0: correct it")
    return flags == 1
