"""One cell as a number: decimal commas, thousands separators, units, durations."""

from __future__ import annotations

import math
import re
from datetime import time, timedelta

from .._units import unit_named
from .cells import Cell, fold, tidy

YES = ("1", "1.0", "true", "t", "yes", "y")
NO = ("0", "0.0", "false", "f", "no", "n")


def _pattern(decimal: str, group: str) -> re.Pattern[str]:
    # Groups of two before the last three digits are the Indian style: 12,34,567.
    whole = rf"\d+|[1-9]\d{{0,2}}(?:[{group} '’]\d{{3}})+|[1-9]\d?(?:{group}\d\d)+{group}\d{{3}}"
    whole = whole if group == "," else whole.rsplit("|", 1)[0]
    return re.compile(
        rf"[+-]?(?:(?:{whole})(?:[{decimal}]\d*)?|[{decimal}]\d+)(?:[eE][+-]?\d+)?", re.ASCII
    )


FORMS = {".": _pattern(".", ","), ",": _pattern(",", ".")}
PLAIN = {
    ".": str.maketrans("", "", ", '’"),
    ",": str.maketrans(",", ".", ". '’"),
}
_WITH_UNIT = re.compile(r"(.*\d) ?([A-Za-z]+)\.?")
_DURATION = re.compile(r"(\d{1,9}):([0-5]\d):([0-5]\d(?:[.,]\d+)?)", re.ASCII)


def split_unit(cell: str) -> tuple[str, str | None]:
    """A cell's figure, and the unit typed after it."""
    text = tidy(cell)
    if text[-1:].isdigit() or len(text) > 60:
        return text, None
    match = _WITH_UNIT.fullmatch(text)
    unit = unit_named(match[2]) if match else None
    return (match[1], unit) if match and unit else (text, None)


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
    """A value and its unit: NaN where there is no number, and unit "" for a duration in seconds."""
    if isinstance(cell, str):
        if cell.isascii() and cell.isdigit():
            return float(cell), None
        text, unit = split_unit(cell)
        if FORMS[mark].fullmatch(text):
            return float(text.translate(PLAIN[mark])), unit
        if match := _DURATION.fullmatch(text):
            return int(match[1]) * 3600 + int(match[2]) * 60 + float(match[3].replace(",", ".")), ""
    elif isinstance(cell, timedelta):
        return cell.total_seconds(), ""
    elif isinstance(cell, time):
        return cell.hour * 3600 + cell.minute * 60 + cell.second + cell.microsecond / 1e6, ""
    elif isinstance(cell, float):
        return cell, None
    elif isinstance(cell, int) and not isinstance(cell, bool) and abs(cell) < 1e308:
        return float(cell), None
    return math.nan, None


def is_flag(cell: Cell) -> bool:
    """Whether the cell says yes or no."""
    return fold(cell) in YES or fold(cell) in NO
