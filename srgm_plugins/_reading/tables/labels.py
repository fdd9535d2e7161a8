"""The order of labels such as "Week 3" or "Oct 19"."""

from __future__ import annotations

import re
from collections.abc import Sequence
from itertools import takewhile

import numpy as np

from ..._history.cells import Cell, fold, text_of
from ..._history.failures import Array
from ..date_cells import parse_date
from ..date_words import english_month, months_named
from ..words import any_of, is_english
from .numbers import loosely

_NUMBERED = re.compile(r"(?P<words>[^\W\d]+(?:[ -][^\W\d]+){0,5})[ #.-]*(?P<number>\d{1,9})")
# Chinese, Japanese and Korean put the word after the number, as in "第3週" and "3주차".
_NUMBERED_BEFORE = r"[^\W\d]? ?(?P<number>\d{1,9}) ?(?P<words>[^\W\d\x00-\u2e7f]{1,3})"
_RANGE = re.compile(rf"(\d+(?:\.\d+)?) ?(?:[-–]|{any_of('within.range')}) ?(\d+(?:\.\d+)?)")
_WORD = re.compile(r"[^\W\d_]{3,}")
_DAY = re.compile(r"(?<!\d)\d\d?(?!\d)")
# Only the order of days matters here, so every month is given the same length.
_MONTH = 31.0
_YEAR = 12 * _MONTH


def label_numbers(cells: Sequence[Cell]) -> Array | None:
    """The numbers in labels that are all like "Week 3", "W3" or "App sprint 3"."""
    matches = [_numbered(fold(cell)) for cell in cells]
    found = [match for match in matches if match]
    if len(found) < len(matches) or len({match["words"] for match in found}) != 1:
        return None
    return np.array([float(match["number"]) for match in found])


def _numbered(label: str) -> re.Match[str] | None:
    match = _NUMBERED.fullmatch(label)
    if match or label.isascii():
        return match
    return re.fullmatch(_NUMBERED_BEFORE, label)


def range_ends(cells: Sequence[Cell]) -> Array | None:
    """The ends, from 0, of ranges that follow on: 0-40 and 40-75, or inclusively 1-7 and 8-14."""
    found = list(takewhile(bool, (_RANGE.fullmatch(fold(cell)) for cell in cells)))
    if len(found) < max(len(cells), 2):
        return None
    lows, highs = np.array([match.groups() for match in found if match], dtype=float).T
    steps = set(lows[1:] - highs[:-1])
    if steps not in ({0}, {1}):
        return None
    return highs - max(lows[0] - min(steps), 0)


def steps_of(cells: Sequence[Cell]) -> Array:
    """How far each label, number or date is after the one before; NaN where that is unknown."""
    numbers = label_numbers(cells)
    if numbers is not None:
        return np.diff(numbers)
    dates = [parse_date(text_of(cell), None) for cell in cells]
    if all(dates):
        return np.diff([float(day.toordinal()) for day in dates if day])
    labels = [fold(cell) for cell in cells]
    months = _months_of(labels)
    if months is None:
        return np.diff(loosely(cells))
    days = list(map(_day_of_year, labels, months))
    # The year is not given, so each step is taken the shorter way round.
    return (np.diff(days) + _YEAR / 2) % _YEAR - _YEAR / 2


def _months_of(labels: list[str]) -> list[int] | None:
    """The month in each label, if all name one in the same language."""
    said = [_WORD.findall(label) for label in labels]
    if not all(said):
        return None
    names = [found[0] for found in said]
    english = [month for month in map(english_month, names) if month]
    if len(english) == len(names):
        return english
    if any(len(found) > 1 for found in said) or any(map(is_english, names)):
        return None
    for code in months_named(names[0]):
        if all(code in months_named(name) for name in names):
            return [months_named(name)[code] for name in names]
    return None


def _day_of_year(label: str, month: int) -> float:
    """Roughly where a label such as "Oct 19" or "October" falls in the year."""
    if day := _DAY.search(label):
        return _MONTH * month + int(day[0])
    return _MONTH * month


def runs_backwards(cells: Sequence[Cell]) -> bool:
    return len(cells) > 1 and bool((steps_of(cells) < 0).all())


def is_sequence(cells: Sequence[Cell], step: int | None = 1) -> bool:
    """Whether the cells only rise. Bare numbers must also do so by `step`, if one is given."""
    if len(cells) < 2:
        return False
    steps = steps_of(cells)
    bare = not np.isnan(loosely(cells[:1])).all()
    if bare and step is not None:
        return bool((steps == step).all())
    return bool((steps > 0).all())
