"""Numbers as people write them: decimal commas, thousands separators, units, durations."""

from __future__ import annotations

import math
import re
from collections import Counter
from collections.abc import Iterable, Sequence

import numpy as np

from ..._data import Array
from ..._errors import DataError
from ..._messages import Remedy, say
from ..._units import SECONDS
from ..cells import Cell, blank, show, text_of
from ..number_cells import FORMS, PLAIN, is_duration, is_number, parse_number, split_unit
from ..options import Ambiguous
from .table import Column, Table

_MARK_NAMES = {".": "point", ",": "comma"}


def loosely(cells: Sequence[Cell], decimal: str | None = None) -> Array:
    """Numbers, with NaN for anything else: enough to tell what a column is for."""
    votes = _votes(_figures(cells))[0]
    mark = decimal or max(".,", key=lambda mark: votes[mark])
    values = np.array([parse_number(cell, mark)[0] for cell in cells], dtype=float)
    return np.where(np.isfinite(values), values, np.nan)


def _figures(cells: Iterable[Cell]) -> list[str]:
    return [split_unit(cell)[0].strip("()") for cell in cells if isinstance(cell, str)]


def _votes(figures: Iterable[str]) -> tuple[Counter[str], list[str]]:
    """How many figures allow only one decimal mark, and those that allow both."""
    votes: Counter[str] = Counter()
    either = []
    for text in figures:
        if "," in text or "." in text:
            marks = [mark for mark, form in FORMS.items() if form.fullmatch(text)]
            if len(marks) == 1:
                votes[marks[0]] += 1
                if votes[marks[0]] > 1000:
                    break
            elif marks:
                either.append(text)
    return votes, either


def _decimal_mark(table: Table, column: Column) -> tuple[str, str | None]:
    """The column's decimal mark and, where that took judgement, a note."""
    whole = table.whole
    own = whole.at[column.position]
    figures = _figures(own.cells)
    votes, either = _votes(figures)
    if not votes and not either:
        return ".", None
    if not votes:
        # Only a comma counts from elsewhere: "1.2" in another column may be a version.
        for other in whole.columns:
            sample = other.sample
            if all(map(is_number, sample)):
                found = _votes(_figures(sample))[0]
                if found[","] or "," in either[0] or table.grid.delimiter != ";":
                    votes += found
        if len(votes) > 1:
            votes.clear()
    if votes:
        mark = max(".,", key=lambda mark: votes[mark])
        return mark, "Numbers have a decimal comma." if mark == "," else None

    # Every mark is followed by exactly three digits, as in 1,234.
    example = either[0]
    seen = "," if "," in example else "."
    plain = [len(text) for text in figures if text.isdigit()]
    plain += [len(str(int(c))) for c in own.cells if isinstance(c, int | float) and 0 <= c < 1e18]
    mixed = bool(plain) and max(plain) <= 3
    # Beside bare whole numbers, decimals would not keep trailing zeros or always have three places.
    grouped = mixed and (
        any(text.endswith("0") for text in either) or min(len(plain), len(either)) >= 3
    )
    usual = "," if table.grid.delimiter == ";" else "."
    alike = all(seen in text for text in either)
    if alike and seen == usual and not grouped:
        mark = usual
        if mark == "." and not mixed:
            return mark, None
    elif alike and plain and not mixed and seen == ".":
        mark = "."  # 1234 is written without a separator, so 1.234 has none either.
    elif alike and seen == "," and usual == "." and (mixed or table.grid.delimiter == ","):
        mark = "."
    else:
        i = next(i for i, c in enumerate(own.cells) if _figures([c]) == [example])
        why = f"could have a decimal {_MARK_NAMES[seen]} or a thousands separator"
        raise Ambiguous(whole.bad(own, i, why).cause, [{"decimal": mark} for mark in ".,"])
    other_mark = "," if mark == "." else "."
    return mark, (
        say(
            f"Took {show(example)} to be {example.translate(PLAIN[mark])}; ",
            Remedy({"decimal": other_mark}),
            " reads it the other way.",
        )
    )


def read_numbers(
    table: Table, column: Column, decimal: str | None, *, last_negative: bool = False
) -> tuple[Array, str | None]:
    """A column as finite numbers, none negative, and their unit if one is stated."""
    mark, note = (decimal, None) if decimal else _decimal_mark(table, column)
    if note:
        table.notes.append(note)
    parsed = [parse_number(cell, mark) for cell in column.cells]
    if last_negative and (inside := re.fullmatch(r"[(\[](.+)[)\]]", text_of(column.cells[-1]))):
        # SRTAT puts the failure-free time at the end in brackets.
        value, unit = parse_number(inside[1], mark)
        parsed[-1] = -value, unit
    values = np.array([value for value, _ in parsed], dtype=float)
    bad = np.flatnonzero(~np.isfinite(values))
    if len(bad):
        raise _not_a_number(table, column, bad.tolist(), mark)
    negative = np.flatnonzero((values[:-1] if last_negative and len(values) > 1 else values) < 0)
    if len(negative):
        only = "; only the last gap may be, to mark failure-free time" if last_negative else ""
        raise table.bad(column, int(negative[0]), f"is negative{only}: correct it")
    return _in_one_unit(table, column, values, [unit for _, unit in parsed])


def _not_a_number(table: Table, column: Column, bad: Sequence[int], mark: str) -> DataError:
    cell = column.cells[bad[0]]
    other = "," if mark == "." else "."
    if blank(cell):
        why = "should hold a number: fill it in or remove the row"
    elif math.isfinite(parse_number(cell, other)[0]):
        why = f"is not a number with a decimal {_MARK_NAMES[mark]}: correct it"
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
    target = stated or min((u or "hours" for u in typed), key=lambda u: SECONDS.get(u, math.inf))
    if None in units and ("" in typed or (not stated and len(typed) > 1)):
        raise table.bad(column, units.index(None), "has no unit, unlike other cells: add one")
    for unit in typed:
        if unit == target:
            continue
        if target not in SECONDS or (unit and unit not in SECONDS):
            raise table.bad(column, units.index(unit), f"is not in {target}: use one unit")
        chosen = np.array([own == unit for own in units])
        with np.errstate(over="ignore"):
            values[chosen] = values[chosen] * SECONDS[unit or "seconds"] / SECONDS[target]
        table.notes.append(f"Converted {unit or 'durations'} in {column} to {target}.")
    return values, target


def read_counts(table: Table, column: Column, decimal: str | None) -> Array:
    """A column as whole numbers."""
    counts, _ = read_numbers(table, column, decimal)
    if len(bad := np.flatnonzero(counts % 1)):
        raise table.bad(column, int(bad[0]), "is not a whole number of failures: correct it")
    if len(bad := np.flatnonzero(counts > 1e15)):
        raise table.bad(column, int(bad[0]), "is past the limit on failures: correct it")
    return counts
