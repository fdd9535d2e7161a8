"""Dates as trackers and spreadsheets write them."""

from __future__ import annotations

import re
from collections.abc import Iterable, Sequence
from datetime import date, datetime, timedelta

from ..._messages import Option, say
from ..cells import Cell, blank, show, tidy
from ..date_cells import (
    ISO,
    NUMERIC,
    ORDERS,
    date_of_number,
    is_date,
    parse_date,
    parse_day,
    split_clock,
    time_of_day,
)
from ..options import Ambiguous
from .table import Column, Table


def _span(days: Iterable[date | None]) -> timedelta:
    found = [day for day in days if day]
    return max(found) - min(found)


def _order(table: Table, column: Column) -> tuple[str | None, str | None]:
    """The one order of day, month and year that the whole column allows, and a note."""
    first: dict[str, int] = {}
    for i, cell in enumerate(column.cells):
        if isinstance(cell, str) and len(cell) <= 80 and not ISO.match(cell):
            first.setdefault(split_clock(tidy(cell))[0], i)
    texts = [t for t in first if (match := NUMERIC.fullmatch(t)) and len(match[1]) <= 2]
    read = {order: [parse_day(text, order) for text in texts] for order in ORDERS}
    usable = [i for i, days in enumerate(zip(*read.values(), strict=True)) if any(days)]
    if not usable:
        return None, None
    fits = [order for order in ORDERS if all(read[order][i] for i in usable)]
    # Nearly any 13/04/24 could be in 2013. That is a rival only if it packs the dates closer.
    if "ymd" in fits[1:] and _span(read["ymd"]) >= min(_span(read[o]) for o in fits[:-1]):
        fits.remove("ymd")
    if fits == ["ymd"] and any(NUMERIC.split(texts[i])[2] != "-" for i in usable):
        fits = []  # More likely a slip in one cell than a file that puts the year first.
    if fits == ["dmy", "mdy"] and all("." in texts[i] for i in usable):
        fits = ["dmy"]  # No locale puts the month first and separates with points.
    if fits and all(read[order] == read[fits[0]] for order in fits):
        return fits[0], f"Dates are in the order {ORDERS[fits[0]]}."
    if fits:
        i = next(i for i in usable if len({read[order][i] for order in fits}) > 1)
        why = f"could be {' or '.join(str(read[order][i]) for order in fits)}"
        choices = [{"date_order": order} for order in fits]
        raise Ambiguous(table.bad(column, first[texts[i]], why).cause, choices)
    best = max(("dmy", "mdy"), key=lambda order: sum(map(bool, read[order])))
    i = next(i for i in usable if not read[best][i])
    raise table.bad(
        column,
        first[texts[i]],
        say(
            f"is not in the order {ORDERS[best]}: write all dates one way, "
            "and name the order with ",
            Option("date_order"),
        ),
    )


def read_dates(
    table: Table, column: Column, order: str | None, clocks: Sequence[Cell] | None, months: bool
) -> tuple[list[date | None], list[str]]:
    """Every cell's datetime, date where it gives no time, or None where it is bad; and notes.

    `clocks` is a separate column with the times of day. With `months`, a
    column of nothing but months, like "Mar 2024", gives their first days.
    """
    months = months and all(map(_is_month, column.sample))
    notes: dict[str, None] = {}
    if order is None:
        order, note = _order(table.whole, table.whole.at[column.position])
        if note:
            notes[note] = None
    # Among written dates a number is a slip, such as a shifted ID, and not a day's number.
    numbered = not any(map(is_date, column.sample))
    moments: list[date | None] = []
    for i, cell in enumerate(column.cells):
        moment = cell if isinstance(cell, date) else None
        if numbered and (found := date_of_number(cell, table.grid.day_zero)):
            moment = found[0]
            notes[f"Took the numbers in {column} to be {found[1]}."] = None
        elif isinstance(cell, str):
            moment = parse_date(tidy(cell), order)
            if moment and moment.day == 1 and not months and _is_month(cell):
                moment = None
        if moment and clocks is not None and not blank(clocks[i]):
            clock = time_of_day(clocks[i])
            moment = None if clock is None else datetime.combine(moment, clock)
        moments.append(moment if moment and _plausible(moment) else None)
    return moments, list(notes)


def _is_month(cell: Cell) -> bool:
    pattern = r"\d{4}[/-]\d\d|\D+\d{4}|\d{4}\D+"
    return isinstance(cell, str) and bool(re.fullmatch(pattern, tidy(cell)))


def _plausible(moment: date) -> bool:
    """Exports write a missing date as the first or last day that their system knows."""
    return 1950 <= moment.year <= 2200 and (moment.year, moment.month, moment.day) != (1970, 1, 1)


def why_not_a_date(cell: Cell, order: str | None, clock: Cell = None) -> str:
    if blank(cell):
        return "should hold a date: fill it in or remove the row"
    if _is_month(cell) and is_date(cell):
        return "is a month with no day: add the day, or give each month one row with a count"
    moment = parse_date(tidy(cell), order) if isinstance(cell, str) else cell
    if isinstance(moment, date) and not _plausible(moment):
        return "looks like a stand-in for a missing date: correct it or remove the row"
    if isinstance(moment, date):
        return f"comes with {show(clock)}, which is not a time of day: correct it"
    if order and is_date(cell):
        return say(f"is not a date in the order {ORDERS[order]}: check ", Option("date_order"))
    return "is not a date: write it like 2024-03-31, 2024-03-31 17:00 or 2024-03-31T17:00+01:00"
