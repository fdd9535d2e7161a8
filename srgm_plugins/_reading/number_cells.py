"""One cell as a number: decimal commas, thousands separators, units, durations."""

from __future__ import annotations

import math
import re
from datetime import time, timedelta

from .._history.cells import Cell, fold, tidy
from .units import SECONDS, unit_named
from .words import words

YES = words("cells.yes")
NO = words("cells.no")
# The unit of a duration such as 1:30:00, which states none. Its value is in seconds.
DURATION = ""
# Longer text is not searched for a unit.
_LONGEST = 60
# A float holds no whole number beyond this.
_LARGEST = 1e308


def _pattern(decimal: str, group: str) -> re.Pattern[str]:
    """A number with these marks before its decimals and between its thousands."""
    whole = rf"\d+|[1-9]\d{{0,2}}(?:[{group} '’]\d{{3}})+"
    if group == ",":
        # Groups of two before the last three digits are the Indian style: 12,34,567.
        whole += r"|[1-9]\d?(?:,\d\d)+,\d{3}"
    return re.compile(
        rf"[+-]?(?:(?:{whole})(?:[{decimal}]\d*)?|[{decimal}]\d+)(?:[eE][+-]?\d+)?", re.ASCII
    )


# For each decimal mark, the form of a number, and what turns it into one that `float` takes.
FORMS = {".": _pattern(".", ","), ",": _pattern(",", ".")}
PLAIN = {
    ".": str.maketrans("", "", ", '’"),
    ",": str.maketrans(",", ".", ". '’"),
}
_WITH_UNIT = re.compile(r"(?P<figure>.*\d) ?(?P<unit>[^\W\d_]+)\.?")
_DURATION = re.compile(r"(\d{1,9}):([0-5]\d):([0-5]\d(?:[.,]\d+)?)", re.ASCII)


def split_unit(cell: str) -> tuple[str, str | None]:
    """A cell's figure, and the unit typed after it."""
    text = tidy(cell)
    if text[-1:].isdigit() or len(text) > _LONGEST:
        return text, None
    match = _WITH_UNIT.fullmatch(text)
    if match and (unit := unit_named(match["unit"])):
        return match["figure"], unit
    return text, None


def is_duration(cell: Cell) -> bool:
    if isinstance(cell, str):
        return bool(_DURATION.fullmatch(tidy(cell)))
    return isinstance(cell, timedelta | time)


def is_number(cell: Cell) -> bool:
    """Whether the cell is a number under either decimal mark."""
    if isinstance(cell, str):
        text = split_unit(cell)[0]
        return any(form.fullmatch(text) for form in FORMS.values()) or is_duration(cell)
    return isinstance(cell, int | float | timedelta | time) and not isinstance(cell, bool)


def parse_number(cell: Cell, mark: str) -> tuple[float, str | None]:
    """A value and its unit: NaN where there is no number, and the unit may be `DURATION`."""
    if isinstance(cell, str):
        if cell.isascii() and cell.isdigit():
            return float(cell), None
        text, unit = split_unit(cell)
        if FORMS[mark].fullmatch(text):
            return float(text.translate(PLAIN[mark])), unit
        if match := _DURATION.fullmatch(text):
            hours, minutes, seconds = match.groups()
            return _seconds(int(hours), int(minutes), float(seconds.replace(",", "."))), DURATION
    elif isinstance(cell, timedelta):
        return cell.total_seconds(), DURATION
    elif isinstance(cell, time):
        return _seconds(cell.hour, cell.minute, cell.second) + cell.microsecond / 1e6, DURATION
    elif isinstance(cell, float):
        return cell, None
    elif isinstance(cell, int) and not isinstance(cell, bool) and abs(cell) < _LARGEST:
        return float(cell), None
    return math.nan, None


def _seconds(hours: int, minutes: int, seconds: float) -> float:
    return hours * SECONDS["hours"] + minutes * SECONDS["minutes"] + seconds


def is_flag(cell: Cell) -> bool:
    """Whether the cell says yes or no."""
    return fold(cell) in words("cells.yes", "cells.no")
