"""Columns that say which rows end in a failure."""

from __future__ import annotations

import numpy as np
from numpy.typing import NDArray

from ..._history.cells import Cell, fold
from ..number_cells import NO, YES
from ..words import pattern, words
from .numbers import loosely
from .table import Column, Table

_START = pattern("test_start")
_STOP = pattern("test_end")


def is_start(cell: Cell) -> bool:
    return _START.fullmatch(fold(cell)) or fold(cell) in words("cells.resume")


def is_boundary(cell: Cell) -> bool:
    """Whether a word marks its row as the start or the end of testing, and so as no failure."""
    return is_plain_boundary(cell) or fold(cell) in words("cells.pause", "cells.resume")


def is_plain_boundary(cell: Cell) -> bool:
    """Whether it does so in any column. "Suspended" and "Restart" may also describe a failure."""
    text = fold(cell)
    return _START.fullmatch(text) or _STOP.fullmatch(text)


def is_failure_word(cell: Cell) -> bool:
    """Whether an event is called a failure, with or without its number."""
    known = words("cells.failed", "cells.defect_type", "cells.failure_event", "tools.failure_code")
    return fold(cell).rstrip("0123456789 #") in known


def read_flags(table: Table, column: Column) -> NDArray[np.bool_]:
    answers = dict.fromkeys(YES, 1.0) | dict.fromkeys(NO, 0.0)
    flags = loosely([answers.get(fold(cell), cell) for cell in column.cells])
    bad = np.flatnonzero(~np.isin(flags, (0, 1)))
    if len(bad):
        raise table.bad(column, int(bad[0]), "is neither 1 nor 0: correct it")
    return flags == 1
