"""One cell as a date, as trackers and spreadsheets write them."""

from __future__ import annotations

import re
from datetime import UTC, date, datetime, time, timedelta, timezone
from functools import cache, lru_cache
from typing import Any

from .cells import Cell, Formula, tidy
from .number_cells import is_number

ISO = re.compile(r"\d{4}-\d\d-\d\d(?:[T ]\d\d:\d\d[\d:.,]*(?:Z|[+-]\d\d(?::?\d\d)?)?)?")
_CLOCK = re.compile(
    r"(?:^|T|[ ,]+(?:at )?)(\d{1,2}):(\d\d)(?::(\d\d)(?:[.,](\d+))?)?(?: ?([ap])\.? ?m\b\.?)?"
    r"(?: ?(?:(?:UTC|GMT) ?)?([+-])(\d\d?):?(\d\d)?(?: UTC)?| ?([a-z]{1,4})\b)?",
    re.I,
)
NUMERIC = re.compile(r"(\d{1,4}) ?([./年년-]) ?(\d\d?) ?[./月월-] ?(\d{1,4})[.日일]?")
_MONTH = re.compile(r"(\d{4})[/-](\d\d)")
_SERIAL = re.compile(r"\d+(?:[.,]\d+)?(?:[eE]\+?\d+)?")
_NAMED = re.compile(r"(?=.*\d)(?=.*[^\W\d]{3})[\w ,./'-]{5,40}")
# Abbreviations with one common meaning. CST and IST have several, so they are refused.
_ZONES = {"Z": 0, "UTC": 0, "GMT": 0, "BST": 1, "CET": 1, "CEST": 2, "EET": 2, "EEST": 3}
_ZONES |= {"JST": 9, "EST": -5, "EDT": -4, "CDT": -5, "MST": -7, "MDT": -6, "PST": -8, "PDT": -7}
# Jira writes month names in the user's language.
_MONTHS = (
    "januar janv janvier ene enero gen gennaio",
    "februar févr février fév febrero fev",
    "mär märz mrz mars marzo mrt",
    "avr avril abr abril",
    "mai mayo mag mei",
    "juni juin junio giu",
    "juli juil juillet julio lug",
    "août ago agosto",
    "septembre septiembre set",
    "okt oktober octobre octubre ott out",
    "novembre noviembre",
    "dez dezember déc décembre dic diciembre",
)
_DAY_ZERO = datetime(1899, 12, 30)
ORDERS = {"dmy": "day, month, year", "mdy": "month, day, year", "ymd": "year, month, day"}


@cache
def _parser() -> Any:
    from dateutil import parser

    months = [
        (*english, *more.split())
        for english, more in zip(parser.parserinfo.MONTHS, _MONTHS, strict=True)
    ]
    return parser.parser(type("Months", (parser.parserinfo,), {"MONTHS": months})())


@lru_cache(maxsize=65536)
def parse_day(text: str, order: str | None) -> date | None:
    try:
        if match := NUMERIC.fullmatch(text):
            order = "ymd" if len(match[1]) == 4 else order or "dmy"
            part = dict(zip(order, match.group(1, 3, 4), strict=True))
            year = int(part["y"])
            if len(part["y"]) == 2:
                year += 2000 if year < 69 else 1900
            elif len(part["y"]) != 4:
                return None
            return date(year, int(part["m"]), int(part["d"]))
        if match := _MONTH.fullmatch(text):
            return date(int(match[1]), int(match[2]), 1)
        if re.fullmatch(r"\d{4}-W\d\d", text):
            return date.fromisoformat(text)
        if _NAMED.fullmatch(text) and any(map(_parser().info.month, re.findall(r"[^\W\d]+", text))):
            # dateutil fills whatever is missing from a default, so two defaults expose it.
            first, second = (
                _parser().parse(text, default=default, yearfirst=order == "ymd", ignoretz=True)
                for default in (datetime(2000, 1, 1), datetime(2004, 3, 1))
            )
            return first.date() if first == second else None
    except (ValueError, OverflowError):
        return None
    return None


def _clock(match: re.Match[str]) -> time | None:
    hour, minute, second, fraction, half, sign, hours, minutes, name = match.groups()
    if half and not 0 <= int(hour) <= 12:
        return None
    if name and name.upper() not in _ZONES:
        return None
    try:
        zone = None
        if sign:
            offset = timedelta(hours=int(hours), minutes=int(minutes or 0))
            zone = timezone(offset if sign == "+" else -offset)
        elif name:
            zone = timezone(timedelta(hours=_ZONES[name.upper()]))
        return time(
            int(hour) % 12 + 12 * (half in "pP") if half else int(hour),
            int(minute),
            int(second or 0),
            int((fraction or "").ljust(6, "0")[:6]),
            zone,
        )
    except ValueError:
        return None


def split_clock(text: str) -> tuple[str, re.Match[str] | None]:
    """The day's text, and the time of day, which may come in the middle of it."""
    text = " ".join(text.split())
    match = _CLOCK.search(text)
    return (text[: match.start()] + text[match.end() :]).strip(" ,") if match else text, match


def time_of_day(cell: Cell) -> time | None:
    if isinstance(cell, str):
        match = _CLOCK.fullmatch(tidy(cell))
        return _clock(match) if match else None
    return cell if isinstance(cell, time) else None


def parse_date(text: str, order: str | None) -> date | None:
    if len(text) > 80:
        return None
    if ISO.fullmatch(text):
        try:
            return date.fromisoformat(text) if len(text) == 10 else datetime.fromisoformat(text)
        except ValueError:
            return None
    written, match = split_clock(text)
    day = parse_day(written, order)
    if day is None or match is None:
        return day
    clock = _clock(match)
    return None if clock is None else datetime.combine(day, clock)


def date_of_number(cell: Cell, day_zero: datetime = _DAY_ZERO) -> tuple[date, str] | None:
    """A number in a range where only one way of counting gives a plausible date."""
    if isinstance(cell, str) and _SERIAL.fullmatch(text := tidy(cell)):
        cell = float(text.replace(",", "."))
    if isinstance(cell, bool) or not isinstance(cell, int | float):
        return None
    if 25_000 <= cell < 80_000:
        moment = day_zero + timedelta(seconds=round(cell * 86400))
        return moment, f"a spreadsheet's day numbers, in the {max(day_zero.year, 1900)} date system"
    if 19_500_101 <= cell < 22_000_000 and cell % 1 == 0:
        digits = str(int(cell))
        day = parse_day(f"{digits[:4]}-{digits[4:6]}-{digits[6:]}", None)
        return (day, "YYYYMMDD") if day else None
    for per_second, unit in (1, "seconds"), (1000, "milliseconds"):
        if 3e8 * per_second <= cell < 5e9 * per_second:
            return datetime.fromtimestamp(cell / per_second, UTC), f"{unit} since 1970"
    return None


def month_named(word: str) -> int | None:
    return _parser().info.month(word)


def is_date(cell: Cell, *, numbers: bool = False) -> bool:
    """Whether the cell is a date in some order of day and month."""
    if isinstance(cell, date) or (numbers and date_of_number(cell)):
        return True
    return isinstance(cell, str) and any(parse_date(tidy(cell), order) for order in ORDERS)


def is_value(cell: Cell) -> bool:
    return is_number(cell) or is_date(cell) or isinstance(cell, Formula)


def is_time_of_day(cell: Cell) -> bool:
    return time_of_day(cell) is not None
