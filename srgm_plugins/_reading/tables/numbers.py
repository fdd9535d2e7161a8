"""Numbers as people write them: decimal commas, thousands separators, units, durations."""

from __future__ import annotations

import math
import re
from collections.abc import Sequence

import numpy as np
from numpy.typing import NDArray

from ..._history.cells import LARGEST_WHOLE, Cell, blank, text_of
from ..._history.failures import Array
from ..._messages import Remedy, say
from ..._messages.errors import DataError
from ..number_cells import DURATION, is_duration, parse_number
from ..units import SECONDS
from .decimals import MARK_NAMES, OTHER_MARK, decimal_mark, likelier_mark
from .table import Column, Table

_IN_BRACKETS = re.compile(r"[(\[](.+)[)\]]")


def loosely(cells: Sequence[Cell], decimal: str | None = None) -> Array:
    """Numbers, with NaN for anything else: enough to tell what a column is for."""
    mark = decimal or likelier_mark(cells)
    values = np.array([parse_number(cell, mark)[0] for cell in cells], dtype=float)
    return np.where(np.isfinite(values), values, np.nan)


def read_numbers(
    table: Table, column: Column, decimal: str | None, *, last_negative: bool = False
) -> tuple[Array, str | None]:
    """A column as finite numbers, none negative, and their unit if one is stated."""
    mark = decimal
    if mark is None:
        mark, note = decimal_mark(table, column)
        if note:
            table.notes.append(note)
    parsed = [parse_number(cell, mark) for cell in column.cells]
    if last_negative and (inside := _IN_BRACKETS.fullmatch(text_of(column.cells[-1]))):
        # SRTAT puts the failure-free time at the end in brackets.
        value, unit = parse_number(inside[1], mark)
        parsed[-1] = -value, unit
    values = np.array([value for value, _ in parsed], dtype=float)
    bad = np.flatnonzero(~np.isfinite(values))
    if len(bad):
        raise _not_a_number(table, column, bad.tolist(), mark)
    _refuse_negative(table, column, values, last_negative)
    return _in_one_unit(table, column, values, [unit for _, unit in parsed])


def _refuse_negative(table: Table, column: Column, values: Array, last_negative: bool) -> None:
    why = "is negative"
    if last_negative:
        why += "; only the last gap may be, to mark failure-free time"
        if len(values) > 1:
            values = values[:-1]
    _refuse_first(table, column, values < 0, why)


def _refuse_first(table: Table, column: Column, bad: NDArray[np.bool_], why: str) -> None:
    if bad.any():
        raise table.bad(column, int(bad.argmax()), f"{why}: correct it")


def _not_a_number(table: Table, column: Column, bad: Sequence[int], mark: str) -> DataError:
    cell = column.cells[bad[0]]
    other = OTHER_MARK[mark]
    if blank(cell):
        why = "should hold a number: fill it in or remove the row"
    elif math.isfinite(parse_number(cell, other)[0]):
        why = f"is not a number with a decimal {MARK_NAMES[mark]}: correct it"
        if all(math.isfinite(parse_number(each, other)[0]) for each in column.cells):
            why = say(why, ", or give ", Remedy({"decimal": other}))
    elif is_duration(f"{cell}:00"):
        why = "could be hours and minutes or minutes and seconds: write it as h:mm:ss"
    else:
        why = "is not a finite number: correct it or remove the row"
    if len(bad) > 1:
        why = say(why, f". Check {table.where(bad[1:])} too")
    return table.bad(column, bad[0], why)


def _in_one_unit(
    table: Table, column: Column, values: Array, units: list[str | None]
) -> tuple[Array, str | None]:
    stated = column.unit
    typed = list(dict.fromkeys(unit for unit in units if unit is not None))
    if not typed:
        return values, stated
    target = stated or _shortest(typed)
    if None in units and (DURATION in typed or (not stated and len(typed) > 1)):
        raise table.bad(column, units.index(None), "has no unit, unlike other cells: add one")
    for unit in typed:
        if unit == target:
            continue
        given_in = "seconds" if unit == DURATION else unit
        if target not in SECONDS or given_in not in SECONDS:
            raise table.bad(column, units.index(unit), f"is not in {target}: use one unit")
        chosen = np.array([own == unit for own in units])
        with np.errstate(over="ignore"):
            values[chosen] = values[chosen] * SECONDS[given_in] / SECONDS[target]
        converted = "durations" if unit == DURATION else unit
        table.notes.append(f"Converted {converted} in {column} to {target}.")
    return values, target


def _shortest(units: list[str]) -> str:
    """The shortest of some units, of which durations count as hours."""
    named = ["hours" if unit == DURATION else unit for unit in units]
    return min(named, key=lambda unit: SECONDS.get(unit, math.inf))


def read_counts(table: Table, column: Column, decimal: str | None) -> Array:
    """A column as whole numbers."""
    counts, _ = read_numbers(table, column, decimal)
    _refuse_first(table, column, counts % 1 != 0, "is not a whole number of failures")
    _refuse_first(table, column, counts > LARGEST_WHOLE, "is past the limit on failures")
    return counts
