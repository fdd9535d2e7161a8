"""The one language in which a column names its months.

The column decides, and not each cell, since "lip" is July in Polish and June in Croatian.
"""

from __future__ import annotations

import re
from collections import Counter
from collections.abc import Callable
from functools import partial

from ..._history.cells import Cell, Misfit, tidy
from ..date_cells import is_english_date, parse_english
from ..date_words import english_month, in_english
from .table import Column

# A date without these is written like many others in its column. A month's number stays.
_FIGURES = re.compile(r"\d+(?![\d月월])")
_NO_DIGITS = str.maketrans("", "", "0123456789")
# The letters in the usual ways to write a time of day.
_OF_CLOCKS = ("t", "z", "am", "pm", "utc")
# The cells that are tried for each set of words, in case the first is a slip such as 31 February.
_TRIED = 3


def translated(column: Column) -> Callable[[Cell], Cell]:
    """A function that gives any cell of the column with the words of its date in English."""
    readings = _foreign_dates(column)
    if not readings:
        return _unchanged
    votes = Counter(code for found in readings.values() for code in found if code)
    most = max(votes.values(), default=0)
    fitting = [code for code in votes if votes[code] == most]
    language = column.table.language
    if language and language.code in fitting:
        fitting = [language.code]
    for row, found in readings.items():
        days = {parse_english(found[code], "dmy") for code in fitting if code in found}
        if len(days) > 1:
            either = " or ".join(sorted(map(str, days)))
            why = f"could be {either}, by its language: write the months in English or as numbers"
            raise column.table.bad(column, row, why)
    return partial(_in_english, next(iter(fitting), None))


def _unchanged(cell: Cell) -> Cell:
    return cell


def _foreign_dates(column: Column) -> dict[int, dict[str, str]]:
    """For a few rows with each set of words, their dates in English by each language's code."""
    if _has_only_english(column):
        return {}
    seen: Counter[str] = Counter()
    readings = {}
    for row, cell in enumerate(column.cells):
        if not isinstance(cell, str):
            continue
        wording = _FIGURES.sub("", cell)
        seen[wording] += 1
        if seen[wording] <= _TRIED and not is_english_date(tidy(cell)):
            found = {code: text for code, text in in_english(tidy(cell)) if is_english_date(text)}
            if found:
                readings[row] = found
    return readings


def _has_only_english(column: Column) -> bool:
    """A quick look at the whole column at once, which settles nearly every English one."""
    text = "\n".join(cell for cell in column.cells if isinstance(cell, str))
    if not text.isascii():
        return False
    wordings = "\n".join(set(text.translate(_NO_DIGITS).split("\n")))
    # Korean puts AM and PM before the time, even where it writes them so.
    if re.search("[AP]M :", wordings):
        return False
    said = re.findall("[a-z]+", wordings.lower())
    return all(word in _OF_CLOCKS or english_month(word) for word in said)


def _in_english(code: str | None, cell: Cell) -> Cell:
    if not isinstance(cell, str) or isinstance(cell, Misfit) or is_english_date(tidy(cell)):
        return cell
    return next((text for _, text in in_english(tidy(cell), code)), cell)
