"""Which system a row of a log is about, and whether it starts or ends testing."""

from __future__ import annotations

from collections.abc import Iterable
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from ..._history.cells import Cell, fold
from ..header_words import phrase_of, words_of
from ..tables import Column
from ..tables.marks import is_boundary, is_failure_word, is_plain_boundary, is_start
from ..words import words


class Boundaries(NamedTuple):
    """Which rows start observation, and which end it."""

    starts: NDArray[np.bool_]
    ends: NDArray[np.bool_]


def system_headed(column: Column) -> bool:
    said = set(words_of(column.name))
    beside = words("headers.system", "headers.numbering", "headers.beside_system")
    return not said.isdisjoint(words("headers.system")) and said <= beside


def is_coded(column: Column) -> bool:
    """Whether events are written as S, F and E. One such letter alone could be anything."""
    codes = words("tools.start_code", "tools.failure_code", "tools.end_code")
    if not column.sample or fold(column.sample[0]) not in codes:
        return False
    letters = set(map(fold, column.head))
    whole = set(map(fold, column.table.whole.at[column.position].head))
    return letters <= codes and words("tools.failure_code", "tools.end_code") <= whole


def holds_events(column: Column, cells: Iterable[Cell]) -> bool:
    """Whether some cells of a column show that it marks where testing starts or ends."""
    distinct = set(cells)
    boundaries = set(filter(is_boundary, distinct))
    if not boundaries:
        return is_coded(column)
    if any(map(is_plain_boundary, boundaries)) or phrase_of(column.name) in words("columns.event"):
        return True
    return any(map(is_failure_word, distinct))


def boundaries_of(events: Column | None, rows: int) -> Boundaries:
    """Without a column of events, none of the `rows` is a boundary."""
    if events is None:
        return Boundaries(np.zeros(rows, dtype=bool), np.zeros(rows, dtype=bool))
    if is_coded(events):
        starts = np.array([fold(cell) in words("tools.start_code") for cell in events.cells])
        ends = np.array([fold(cell) in words("tools.end_code") for cell in events.cells])
        return Boundaries(starts, ends)
    starts = np.array([is_start(cell) for cell in events.cells])
    return Boundaries(starts, np.array([is_boundary(cell) for cell in events.cells]) & ~starts)
