"""The two layouts of CASRE's data files."""

from __future__ import annotations

import re
from collections.abc import Iterator
from itertools import accumulate, groupby, islice, pairwise
from typing import NamedTuple

from ..._history.cells import text_of
from .grid import Grid
from .sizes import check_rows

# The words that CASRE accepts as the first line of a file.
_UNITS = ("seconds", "minutes", "hours", "days", "weeks", "months", "years")
# People put a title above the unit, but not a long one.
_LINES_TO_THE_UNIT = 5
_NUMBER = r"(?:\d+\.?\d*|\.\d+)(?:[eE][+-]?\d+)?"
# A running number, one or two values, and a severity.
_ROW = re.compile(rf"\d+(?:\.0*)?(?: ?\| ?{_NUMBER}){{1,2}} ?\| ?\d(?:\.0*)?")
# A row of the layout for times has a number, a gap and a severity.
_WIDTH_OF_TIMES = 3


class _Interval(NamedTuple):
    """A row of the layout for counts."""

    number: float
    failures: float
    length: float
    severity: float | str


def as_casre(grid: Grid) -> Grid | None:
    """None unless a unit stands alone above rows that all keep to one layout."""
    # An empty cell inside a row leaves a mark, or the cells after it would move up.
    lines = filter(None, (text_of("|".join(row)).rstrip("| ") for row in grid.rows))
    unit = _take_unit(lines)
    if unit is None:
        return None
    rows = []
    for line in lines:
        if not _ROW.fullmatch(line):
            return None
        rows.append(list(map(float, line.split("|"))))
    check_rows(len(rows))
    if not _keep_to_a_layout(rows):
        return None
    if len(rows[0]) == _WIDTH_OF_TIMES:
        header = ["Failure number", f"Time between failures ({unit})", "Severity"]
        return Grid(rows, header, "failure", notes=("Read it as CASRE's times between failures.",))
    return _counts([_Interval(*row) for row in rows], unit)


def _take_unit(lines: Iterator[str]) -> str | None:
    """The unit, if it comes before any figures. The lines up to it are used up."""
    for line in map(str.lower, islice(lines, _LINES_TO_THE_UNIT)):
        if line in _UNITS:
            return line
        if line[0].isdigit():
            break
    return None


def _keep_to_a_layout(rows: list[list[float]]) -> bool:
    if len(set(map(len, rows))) != 1:
        return False
    numbers, values, *_, severities = zip(*rows, strict=True)
    if numbers[0] != 1:
        return False
    # A last column that adds up the second is a running total, and no severity.
    if len(rows) > 2 and severities == tuple(accumulate(values)):
        return False
    steps = {after - before for before, after in pairwise(numbers)}
    if len(rows[0]) == _WIDTH_OF_TIMES:
        return steps <= {1}
    # An interval may have a row for each severity.
    return steps <= {0, 1}


def _counts(rows: list[_Interval], unit: str) -> Grid | None:
    if not all(row.failures.is_integer() for row in rows):
        return None
    sums = []
    for number, same_number in groupby(rows, lambda row: row.number):
        group = list(same_number)
        if len({row.length for row in group}) > 1:
            return None
        # No sum keeps a severity, or choosing one would silently take the others with it.
        sums.append(_Interval(number, sum(row.failures for row in group), group[0].length, "all"))
    header = ["Interval number", "Failure count", f"Interval length ({unit})", "Severity"]
    note = "Read it as CASRE's failure counts."
    if len(sums) == len(rows):
        return Grid(rows, header, "interval", notes=(note,))
    added = "Added together each interval's rows, one for each severity."
    return Grid(sums, header, "interval", notes=(note, added))
