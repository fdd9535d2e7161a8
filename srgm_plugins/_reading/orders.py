"""How the values of a column stand to a bound: as dates, numbers, versions or grades."""

from __future__ import annotations

import math
import re
from collections.abc import Sequence
from contextlib import suppress
from datetime import UTC, date, datetime, time, tzinfo
from functools import cache
from itertools import pairwise, product
from typing import Any

from .._history.cells import Cell, fold, show, text_of
from .._history.rows import Order
from .._messages import Option, say
from .._messages.errors import DataError, suggest
from .date_cells import from_iso
from .number_cells import is_number, parse_number
from .options import Options
from .tables import Column
from .tables.dates import read_dates
from .tables.decimals import decimal_mark
from .words import has_stem, in_order, section

_ISO_DAY = re.compile(r"\d{4}-\d\d-\d\d")
_VERSION = re.compile(r"v?(?P<numbers>\d{1,20}(?:\.\d{1,20})*)")
# A grade with its code, such as "P1 - High" or "2: Major".
_CODED_GRADE = re.compile(r"(?P<code>[a-z]?\d+) ?[-–:.] ?(?P<word>\D+)")


def order_of(columns: Sequence[Column], bound: Cell, options: Options) -> Order:
    """The bound shows which kind of order is meant."""
    if day := date_in(bound):
        return _Dates(columns, day, options)
    if has_stem(fold(columns[0].name), "version") and _version(bound):
        return _Versions(columns, bound)
    if is_number(bound):
        return _Numbers(columns[0], bound, options)
    if _names_of_grade(bound):
        return _Grades(bound)
    raise DataError(
        say(
            Option("where"),
            f" compares {columns[0]} with {show(bound)}, which is not a number, a date such as "
            f"2024-03-31, or a known grade.{suggest(fold(bound), _lower_grades())} Name the "
            "values to keep with = instead.",
        )
    )


def date_in(bound: Cell) -> date | None:
    text = text_of(bound)
    if _ISO_DAY.match(text):
        with suppress(ValueError):
            return from_iso(text)
    return None


def share_a_scale(values: set[str]) -> bool:
    return any(values <= scale for scale in section("scales").values())


def _sign(value: Any, bound: Any) -> int:
    return (value > bound) - (value < bound)


class _Dates:
    """A bound with no time of day stands for its whole day."""

    kind = "a date"
    is_of_dates = True

    def __init__(self, columns: Sequence[Column], bound: date, options: Options) -> None:
        self._zone = _zone_of(bound, options.start, options.end)
        self._bound = bound
        self._stamps: dict[Cell, date | None] = {}
        for column in columns:
            stamps, _ = read_dates(column.table, column, options.date_order, None, months=False)
            self._stamps.update(zip(column.cells, stamps, strict=True))

    def sign(self, cell: Cell) -> int | None:
        stamp = self._stamps.get(cell)
        if stamp is None:
            return None
        if isinstance(self._bound, datetime):
            return _sign(self._local(stamp), self._local(self._bound))
        return _sign(self._local(stamp).date(), self._bound)

    def _local(self, stamp: date) -> datetime:
        if not isinstance(stamp, datetime):
            return datetime.combine(stamp, time())
        if stamp.tzinfo:
            return stamp.astimezone(self._zone).replace(tzinfo=None)
        return stamp


def _zone_of(*moments: object) -> tzinfo:
    """As for the history itself, days are those of UTC unless an offset was given."""
    zones = (moment.tzinfo for moment in moments if isinstance(moment, datetime))
    return next(filter(None, zones), UTC)


class _Numbers:
    is_of_dates = False

    def __init__(self, column: Column, bound: Cell, options: Options) -> None:
        self._mark = options.decimal or decimal_mark(column.table, column)[0]
        # A bound is typed with a decimal point, unless it is written like the column's values.
        mark = self._mark if "," in text_of(bound) else "."
        self._bound, self._unit = parse_number(bound, mark)
        self._unit_of_column = column.unit
        self.kind = "a plain number"
        if self._unit is not None:
            self.kind = "a number in the unit of the bound"
        self._as_version = _version(bound) if _may_be_versions(column) else None
        if self._as_version is not None:
            self.kind = "plainly a number, as opposed to a version"
        if math.isnan(self._bound):
            why = f" compares {column} with {show(bound)}: write that with a decimal point."
            raise DataError(say(Option("where"), why))

    def sign(self, cell: Cell) -> int | None:
        value, unit = parse_number(cell, self._mark)
        in_one_unit = (unit or self._unit_of_column) == (self._unit or self._unit_of_column)
        if math.isnan(value) or not in_one_unit:
            return None
        sign = _sign(value, self._bound)
        if self._as_version is not None and (version := _version(cell)):
            return sign if sign == _sign(version, self._as_version) else None
        return sign


def _may_be_versions(column: Column) -> bool:
    """Nobody writes numbers as both 1.9 and 1.10."""
    decimals = {text_of(cell).partition(".")[2] for cell in set(column.cells)}
    has_a_tenth = any(len(text) == 1 for text in decimals)
    return has_a_tenth and any(len(text) > 1 and text.endswith("0") for text in decimals)


class _Versions:
    """Version 1.10 comes after 1.9, though as a number it would come before."""

    kind = "a version that is written as text, such as 2.1"
    is_of_dates = False

    def __init__(self, columns: Sequence[Column], bound: Cell) -> None:
        if isinstance(bound, float):
            why = (
                f" gives a version as the number {bound}, which loses any last 0: put it in quotes."
            )
            raise DataError(say(Option("where"), why))
        self._bound = _version(bound)
        cells = {cell for column in columns for cell in column.cells}
        versions = filter(None, map(_version, [bound, *cells]))
        # For each major version, the highest minor one.
        self._highest: dict[int, int] = {}
        for major, minor in (one[:2] for one in versions if len(one) > 1):
            self._highest[major] = max(minor, self._highest.get(major, 0))

    def sign(self, cell: Cell) -> int | None:
        version = _version(cell)
        if version is None:
            return None
        sign = _sign(version, self._bound)
        if isinstance(cell, float) and len(version) > 1:
            # A spreadsheet or pandas stores version 1.10 as the number 1.1.
            major, minor = version[0], 10 * version[1]
            may_exist = minor <= self._highest[major] + 1
            if may_exist and _sign((major, minor), self._bound) != sign:
                return None
        return sign


def _version(cell: Cell) -> tuple[int, ...] | None:
    match = _VERSION.fullmatch(fold(cell))
    if match is None:
        return None
    numbers = [int(number) for number in match["numbers"].split(".")]
    # 2.0 is 2.
    while len(numbers) > 1 and numbers[-1] == 0:
        numbers.pop()
    return tuple(numbers)


class _Grades:
    """The more severe grade is the higher. So P0 is above P1."""

    kind = "a grade on the same scale"
    is_of_dates = False

    def __init__(self, bound: Cell) -> None:
        self._bound = _names_of_grade(bound)

    def sign(self, cell: Cell) -> int | None:
        lower = _lower_grades()
        for grade, bound in product(_names_of_grade(cell), self._bound):
            if grade == bound:
                return 0
            is_above, is_below = bound in lower[grade], grade in lower[bound]
            if is_above != is_below:
                return 1 if is_above else -1
        return None


def _names_of_grade(cell: Cell) -> list[str]:
    """The known names of a grade: all its text, or its code and its word."""
    names = [fold(cell)]
    if coded := _CODED_GRADE.fullmatch(names[0]):
        names += coded.group("code", "word")
    return [name for name in names if name in _lower_grades()]


@cache
def _lower_grades() -> dict[str, set[str]]:
    """For each grade, those below it on any scale, or by way of a grade that two scales share.

    Teams mix the scales. Blocker is above Critical on one, and Critical above High on another.
    """
    lower: dict[str, set[str]] = {}
    for name in section("scales"):
        for higher, next_down in pairwise(in_order(f"scales.{name}")):
            lower.setdefault(higher, set()).add(next_down)
            lower.setdefault(next_down, set())
    for middle in lower:
        for grades in lower.values():
            if middle in grades:
                grades |= lower[middle]
    return lower
