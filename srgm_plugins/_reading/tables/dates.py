"""Dates as trackers and spreadsheets write them."""

from __future__ import annotations

import re
from collections.abc import Callable, Iterable, Sequence
from datetime import date, timedelta

from ..._history.cells import Cell, Misfit, blank, show, tidy
from ..._messages import Option, say
from ..date_cells import (
    ISO,
    LONGEST_DATE,
    NUMERIC,
    ORDERS,
    at_time,
    date_of_number,
    is_date,
    is_english_date,
    parse_date,
    parse_day,
    parse_english,
    split_clock,
    time_of_day,
)
from ..date_words import in_english
from ..options import Ambiguous
from .month_names import translated
from .table import Column, Table

# Exports write a missing date as the first or last day that their system knows.
_YEARS = range(1950, 2201)
_UNIX_ZERO = date(1970, 1, 1).toordinal()
# Such as "2024-03", "Mar 2024" and "2024 Mar".
_MONTH = re.compile(r"\d{4}[/-]\d\d|\D+\d{4}|\d{4}\D+")
# Such as "R6.3.4", which could as well be a release. No format can give the year of an era.
_ERA_BY_INITIAL = re.compile(r"[RHS令平昭]\d\d?[./年-]\d\d?[./月-]\d")

_NO_DAY = "is a month with no day: add the day, or give each month one row with a count"

# For each order, the days that some texts stand for, with None where that order cannot read one.
_Days = dict[str, list[date | None]]
# Gives a cell with the words of its date in English.
_English = Callable[[Cell], Cell]


def _order(table: Table, column: Column, english: _English) -> str | None:
    """The one order of day, month and year that the whole column allows, if any cell needs one."""
    rows = _rows_in_doubt(map(english, column.cells))
    texts = list(rows)
    read = {order: [parse_day(text, order) for text in texts] for order in ORDERS}
    usable = [i for i in range(len(texts)) if any(read[order][i] for order in ORDERS)]
    if not usable:
        return None
    fits = [order for order in ORDERS if all(read[order][i] for i in usable)]
    fits = _credible(fits, read, [texts[i] for i in usable])
    if not fits:
        best = max(("dmy", "mdy"), key=lambda order: sum(map(bool, read[order])))
        i = next(i for i in usable if not read[best][i])
        why = f"is not in the order {ORDERS[best]}: write all dates one way, and name the order "
        raise table.bad(column, rows[texts[i]], say(why, "with ", Option("date_order")))
    for i in usable:
        days = [read[order][i] for order in fits]
        if len(set(days)) > 1:
            error = table.bad(column, rows[texts[i]], f"could be {' or '.join(map(str, days))}")
            raise Ambiguous(error.cause, [{"date_order": order} for order in fits])
    return fits[0]


def _rows_in_doubt(cells: Iterable[Cell]) -> dict[str, int]:
    """The days that are written like 03/04/24, each with the first row that has it."""
    first: dict[str, int] = {}
    for i, cell in enumerate(cells):
        if isinstance(cell, Misfit):
            continue
        if isinstance(cell, str) and len(cell) <= LONGEST_DATE and not ISO.match(cell):
            day, _ = split_clock(tidy(cell))
            first.setdefault(day, i)
    return {day: i for day, i in first.items() if _needs_order(day)}


def _needs_order(day: str) -> bool:
    match = NUMERIC.fullmatch(day)
    return match is not None and len(match["first"]) <= len("31")


def _credible(fits: list[str], read: _Days, texts: list[str]) -> list[str]:
    """Of the orders that can read all the texts, those in which people write such dates."""
    usual = [order for order in fits if order != "ymd"]
    # Nearly any 13/04/24 could be in 2013. That is a rival only if it packs the dates closer.
    if "ymd" in fits and any(_span(read["ymd"]) >= _span(read[order]) for order in usual):
        fits = usual
    # This is more likely a slip in one cell than a file that puts the year first.
    if fits == ["ymd"] and any(m["mark"] != "-" for m in map(NUMERIC.fullmatch, texts) if m):
        return []
    # No locale puts the month first and separates with points.
    if fits == ["dmy", "mdy"] and all("." in text for text in texts):
        return ["dmy"]
    return fits


def _span(days: Iterable[date | None]) -> timedelta:
    found = [day for day in days if day]
    return max(found) - min(found)


def read_dates(
    table: Table, column: Column, order: str | None, clocks: Sequence[Cell] | None, months: bool
) -> tuple[list[date | None], list[str]]:
    """Every cell's datetime, date where it gives no time, or None where it is bad; and notes.

    `clocks` is a separate column with the times of day. With `months`, a
    column of nothing but months, like "Mar 2024", gives their first days.
    """
    whole = table.whole.at[column.position]
    english = translated(whole)
    months = months and all(_is_month(english(cell)) for cell in column.sample)
    notes = []
    if order is None:
        order = _order(table.whole, whole, english)
        if order:
            notes.append(f"Dates are in the order {ORDERS[order]}.")
    # Among written dates a number is a slip, such as a shifted ID, and not a day's number.
    numbered = not any(map(is_date, column.sample))
    systems: dict[str, None] = {}
    moments: list[date | None] = []
    for i, cell in enumerate(column.cells):
        moment: date | None
        if numbered and (found := date_of_number(cell, table.grid.day_zero)):
            moment = found.moment
            systems[found.system] = None
        else:
            moment = _written_date(english(cell), order, months)
        if moment and clocks is not None and not blank(clocks[i]):
            moment = at_time(moment, time_of_day(clocks[i]))
        if moment and not _plausible(moment):
            moment = None
        moments.append(moment)
    notes += [f"Took the numbers in {column} to be {system}." for system in systems]
    return moments, notes


def _written_date(cell: Cell, order: str | None, months: bool) -> date | None:
    if not isinstance(cell, str):
        return cell if isinstance(cell, date) else None
    if isinstance(cell, Misfit):
        return None
    moment = parse_english(tidy(cell), order)
    if moment and moment.day == 1 and not months and _is_month(cell):
        return None
    return moment


def _is_month(cell: Cell) -> bool:
    return isinstance(cell, str) and bool(_MONTH.fullmatch(tidy(cell)))


def _plausible(moment: date) -> bool:
    return moment.year in _YEARS and moment.toordinal() != _UNIX_ZERO


def why_not_a_date(cell: Cell, order: str | None, clock: Cell = None) -> str:
    """The end of a refusal that begins with the cell's place and text."""
    if blank(cell):
        return "should hold a date: fill it in or remove the row"
    if isinstance(cell, str) and _ERA_BY_INITIAL.match(tidy(cell)):
        return (
            "is not a date: name its era in full, as in 令和6年3月4日, or write it like 2024-03-04"
        )
    if isinstance(cell, Misfit):
        return say("is not a date in the format given: correct it, or ", Option("date_format"))
    if isinstance(cell, str) and parse_date(tidy(cell), order) and not is_english_date(tidy(cell)):
        if not any(_is_month(english) for _, english in in_english(tidy(cell))):
            return "is not in the language of the other dates: write all dates one way"
        return _NO_DAY
    if _is_month(cell) and is_date(cell):
        return _NO_DAY
    moment = _written_date(cell, order, months=True)
    if isinstance(moment, date) and not _plausible(moment):
        return "looks like a stand-in for a missing date: correct it or remove the row"
    if isinstance(moment, date):
        return f"comes with {show(clock)}, which is not a time of day: correct it"
    if order and is_date(cell):
        return say(f"is not a date in the order {ORDERS[order]}: check ", Option("date_order"))
    return say(
        "is not a date: write it like 2024-03-31, 2024-03-31 17:00 or 2024-03-31T17:00+01:00, ",
        "or give the format of the dates with ",
        Option("date_format"),
    )
