"""Find the header in a grid of cells, below any titles."""

from __future__ import annotations

import re
from collections import Counter
from collections.abc import Callable, Sequence
from itertools import zip_longest
from typing import NamedTuple

from ..._history.cells import Cell, Row, blank, fold, text_of
from ..date_cells import is_date, is_value
from ..formats import MARGIN
from ..number_cells import is_number
from ..units import unit_named
from ..words import any_of, words
from .likeness import looks_like
from .table import cell_at, filled

# Signs for no value, infinity, and a spreadsheet's errors, such as #DIV/0!.
_MISSING = re.compile(r"[-–—?.]+|[+-]?inf(inity)?|#[a-z/0]+[!?]?")
# A number with something before or after it, such as "~12", "about 12" or "12x".
_DAMAGED = re.compile(rf"([~<>≈=+-]|{any_of('within.roughly')})? ?[\d.,]*\d\S{{0,3}}( ?\?)?")
_NO_UNIT = words("cells.no_unit") | {"", "-", "–", "—", "#", "1"}
_ALL_BRACKETED = re.compile(r"[(\[][^\d()]*[)\]]")
_BRACKETED = re.compile(r"[(\[]\D*[)\]]")
_RULED = re.compile(r":?[-=+]{3,}:?")
# A header's first value is within this many rows, below any units and bad values.
_ROWS_TO_FIRST_VALUE = 5
# So many rows that are laid out alike are data.
_RUN = 3
# A sheet holds data if it has this many rows of only values, or this many values along one row.
_ROWS_OF_VALUES = 2
_VALUES_ACROSS = 5


class Split(NamedTuple):
    """Which of the top rows is the header, if any is, and which is the first below it."""

    header: int | None
    first: int


def _bad_value(cell: Cell) -> bool:
    text = fold(cell)
    return text in words("cells.missing") or bool(
        _MISSING.fullmatch(text) or _DAMAGED.fullmatch(text)
    )


def is_units(row: Row, header: Row) -> bool:
    """Whether the row gives the units of the header above it."""
    if _ALL_BRACKETED.fullmatch(" ".join(fold(row[i]) for i in filled(row))):
        return True
    units = 0
    for i in filled(row):
        text = fold(row[i]).strip("()[] ")
        if blank(cell_at(header, i)) or is_number(row[i]):
            return False
        if unit_named(text):
            units += 1
        elif text not in _NO_UNIT and not _BRACKETED.fullmatch(fold(row[i])):
            return False
    # Under a single header, a dash is as likely to be a missing first value.
    return units > 0 or len(filled(header)) > 1


class Top:
    """The first rows that hold something, among which is the header, if there is one.

    `knows` says whether some text is a header that is understood.
    """

    # The rows that are looked at. The other half of the margin is for totals and footnotes.
    MOST = MARGIN // 2

    def __init__(self, rows: Sequence[Row], knows: Callable[[str], bool]) -> None:
        self.places: list[int] = []
        for place, row in enumerate(rows):
            if not all(map(blank, row)) and not is_rule(row):
                self.places.append(place)
                if len(self.places) == self.MOST:
                    break
        self.rows = [rows[place] for place in self.places]
        # For each row, where it has a number or a date.
        self.values = [_values_in(row) for row in self.rows]
        self.knows = knows
        # A row of nothing but numbers is data, so no header comes after it.
        self.limit = next(
            (k for k, row in enumerate(self.rows) if all(is_number(row[i]) for i in filled(row))),
            len(self.rows),
        )

    def named(self, k: int) -> list[int]:
        """Where row `k` has a header that is understood."""
        if self.values[k]:
            return []
        row = self.rows[k]
        return [i for i in filled(row) if self.knows(text_of(row[i]))]

    def known_header(self) -> int | None:
        """The first row with a header that is understood and has values under it."""
        for k in range(self.limit):
            named = self.named(k)
            if not named or self._is_title(k) or self._is_like_the_next(k):
                continue
            for below in range(k + 1, min(k + 1 + _ROWS_TO_FIRST_VALUE, len(self.rows))):
                if self._cannot_name(k, below):
                    break
                if self.values[below].intersection(named):
                    return k
                if self.named(below) and not is_units(self.rows[below], self.rows[k]):
                    break
        return None

    def _is_like_the_next(self, k: int) -> bool:
        return k + 1 < len(self.rows) and looks_like(self.rows[k], self.rows[k + 1])

    def _is_title(self, k: int) -> bool:
        """Whether the row is narrower than the one it would name, or set apart from a header."""
        if k + 1 == len(self.rows):
            return False
        own = filled(self.rows[k])
        below = filled(self.rows[k + 1])
        if self.values[k + 1]:
            wordy = len(fold(self.rows[k][own[0]]).split()) > 1
            lone_date = len(below) == 1 and is_date(self.rows[k + 1][below[0]])
            header_next = k + 2 < len(self.rows) and bool(self.named(k + 2))
            return len(own) == 1 and ((wordy and len(below) > 1) or (lone_date and header_next))
        if all(_bad_value(self.rows[k + 1][i]) for i in below):
            return False
        apart = self.places[k + 1] > self.places[k] + 1
        return len(below) > len(own) or (apart and len(below) == len(own))

    def first_data(self) -> int:
        """The first row whose values are laid out like those of the rows after it."""
        usual = Counter(len(filled(row)) for row in self.rows[len(self.rows) // 2 :])
        [(width, _)] = usual.most_common(1)
        for k in range(self.limit):
            run = self.values[k : k + _RUN]
            if set.intersection(*run) and 2 * len(filled(self.rows[k])) > width:
                return k
        return self.limit

    def header(self) -> Split:
        k = self.known_header()
        if k is not None:
            return Split(k, k + 1)
        first = self.first_data()
        if first == len(self.rows):
            # With no data below it, the header serves only to word the refusal.
            unlike = [k for k in range(first) if not looks_like(self.rows[k], self.rows[-1])]
            k = max(unlike or [0], key=lambda k: (len(self.named(k)), len(filled(self.rows[k]))))
            return Split(k, k + 1)
        if first > 0:
            return self._above(first)
        if self._has_numbers_for_headers():
            return Split(0, 1)
        return Split(None, 0)

    def _has_numbers_for_headers(self) -> bool:
        """Some headers are numbers: years, or the ",0" that pandas writes for a nameless column."""
        top = self.rows[0]
        below = self.values[1 : 1 + _RUN]
        if not below:
            return False
        if [text_of(cell) for cell in top] == ["", *map(str, range(len(top) - 1))]:
            return True
        over_values = set.intersection(*below).intersection(filled(top))
        return any(self.knows(text_of(top[i])) for i in over_values)

    def _above(self, first: int) -> Split:
        """The header that is not understood, but stands above the first row of data."""
        k = first - 1
        # A bad first value must be reported, not taken for the header.
        while k >= 0 and self._is_damaged(k, first):
            k -= 1
        if k > 0 and is_units(self.rows[k], self.rows[k - 1]) and not self._is_title(k - 1):
            k -= 1
        if k < 0 or self.values[k] or self._cannot_name(k, first):
            return Split(None, k + 1)
        phrase = len(self.rows[k]) == 1 and " " in fold(self.rows[k][0])
        if phrase and len(filled(self.rows[first])) > 2:
            return Split(None, k + 1)
        return Split(k, k + 1)

    def _cannot_name(self, k: int, below: int) -> bool:
        """One cell over several columns of values is a title or a legend, unless R wrote it."""
        wide_below = all(len(values) > 1 for values in self.values[below : below + _RUN])
        if len(self.rows[k]) > 1 or not wide_below:
            return False
        row = self.rows[below]
        adjacent = self.places[below] == self.places[k] + 1
        return not (adjacent and len(row) == 2 and fold(row[0]) == "1")

    def names(self, k: int) -> list[str]:
        """The headers in row `k`, completed by the line above where that makes them understood."""
        own = [text_of(cell) for cell in self.rows[k]]
        if k == 0 or self.values[k - 1] or self.places[k - 1] + 1 < self.places[k]:
            return own
        if len(filled(self.rows[k - 1])) < 2:
            return own
        names = []
        for above, name in zip_longest(self.rows[k - 1], own, fillvalue=""):
            both = f"{text_of(above)} {name}".strip()
            names.append(both if self.knows(both) else name)
        return names

    def holds_data(self) -> bool:
        """Whether this is a table, as opposed to notes or nothing."""
        if self.known_header() is not None:
            return True
        of_values = [row for row in self.rows if all(is_value(row[i]) for i in filled(row))]
        by_column = Counter(i for values in self.values for i in values)
        down = max(by_column.values(), default=0)
        across = max(map(len, self.values), default=0)
        return len(of_values) >= _ROWS_OF_VALUES or down >= _RUN or across >= _VALUES_ACROSS

    def _is_damaged(self, k: int, first: int) -> bool:
        """Whether row `k` is data like row `first`, but with a bad cell."""
        if looks_like(self.rows[k], self.rows[first]):
            return True
        cells = [cell_at(self.rows[k], i) for i in self.values[first]]
        if len(self.values[first]) > 1 and self.values[k] & self.values[first]:
            return len(filled(self.rows[k])) >= len(filled(self.rows[first])) - 1
        return any(_bad_value(cell) and not is_value(cell) for cell in cells)


def _values_in(row: Row) -> set[int]:
    return {i for i, cell in enumerate(row) if is_value(cell)}


def is_rule(row: Row) -> bool:
    """The line of dashes under the header of a Markdown or plain-text table."""
    return all(blank(cell) or _RULED.fullmatch(text_of(cell)) for cell in row)
