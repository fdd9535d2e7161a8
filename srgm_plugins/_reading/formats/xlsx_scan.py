"""What the libraries do not tell of an .xlsx sheet.

Neither gives its true size before reading it, or tells a formula with no saved result from an empty
cell. Calamine gives an error as an empty cell too, and openpyxl's stream of rows omits merges.
"""

from __future__ import annotations

from collections import Counter
from collections.abc import Sequence
from dataclasses import dataclass, field
from functools import lru_cache
from typing import TypeAlias

from ..._history.cells import Cell, Formula
from . import sizes
from .elements import Attributes, walk
from .sheets import UNKNOWN_ERROR, Extent, Merge

# A row and a column, numbered from 0.
Place: TypeAlias = tuple[int, int]

# The rows of a sheet are counted up to here, which is well past the limit.
_MOST_ROWS_COUNTED = 1 << 22
# No sheet has a column with so many letters, and more would only take time to add up.
_MOST_LETTERS = 8
_LETTERS_IN_THE_ALPHABET = 26
# Libraries get a negative time wrong, and one on day 60, which is Excel's 29 February 1900.
_DOUBTFUL_AS_TIMES = ("-", "60")


@dataclass
class Scan:
    extent: Extent = field(default_factory=Extent)
    # Cells that a library would leave empty, or take for 0.
    lost: dict[Place, Cell] = field(default_factory=dict)
    # Numbers that it gets wrong if they are formatted as times.
    days: dict[Place, float] = field(default_factory=dict)
    merged: list[Merge] = field(default_factory=list)
    # The size of the shared texts, counted once for each cell that shows one.
    text_bytes: int = 0
    # The formulas whose saved 0 is believed, though the workbook asks to be calculated again.
    n_believed_zeros: int = 0


def scan_sheet(xml: bytes, text_sizes: Sequence[int], uncalculated: bool) -> Scan:
    """`text_sizes` are those of the shared texts. `uncalculated` is the workbook's own warning."""
    # Parsing a million rows takes long; counting those that hold a value does not.
    n_filled = sum(b"v>" in row or b"is>" in row for row in xml.split(b"row>", _MOST_ROWS_COUNTED))
    sizes.check_rows(n_filled, sizes.MARGIN)
    visitor = _SheetVisitor(text_sizes, uncalculated)
    walk(xml, visitor.visit)
    visitor.zeros.settle(visitor.scan)
    return visitor.scan


class _Zeros:
    """Tells a result of 0 from a placeholder, in a workbook that asks to be calculated again.

    XlsxWriter saves 0 for every formula whose result it is not given. So a 0 is a result only
    where other formulas of its series have results that are not 0.
    """

    def __init__(self) -> None:
        self._zeros: dict[Place, str] = {}
        self._results_in_row: Counter[int] = Counter()
        self._results_in_column: Counter[int] = Counter()

    def add(self, place: Place, formula: str, value: str | None) -> None:
        row, column = place
        if value == "0":
            self._zeros[place] = formula
        else:
            self._results_in_row[row] += 1
            self._results_in_column[column] += 1

    def settle(self, scan: Scan) -> None:
        zeros_in_column = Counter(column for _, column in self._zeros)
        for (row, column), formula in self._zeros.items():
            runs_down = self._results_in_column[column] > 0
            runs_across = self._results_in_row[row] > zeros_in_column[column]
            if runs_down or runs_across:
                scan.n_believed_zeros += 1
            else:
                scan.lost[row, column] = _unsaved(formula)


class _SheetVisitor:
    """Fills a scan from the elements of one sheet."""

    def __init__(self, text_sizes: Sequence[int], uncalculated: bool) -> None:
        self.scan = Scan()
        self.zeros = _Zeros()
        self._text_sizes = text_sizes
        self._uncalculated = uncalculated
        self._row = 0
        self._column = 0
        # The text of the present cell's value ("v"), formula ("f") and inline string ("is").
        self._parts: dict[str, str] = {}

    def visit(self, tag: str, attributes: Attributes, text: str) -> None:
        if tag == "c":
            reference = attributes.get("r")
            if reference:
                self._row, self._column = _place(reference)
            if self._parts:
                self._end_cell(attributes.get("t"))
                self._parts.clear()
            self._column += 1
        elif tag in ("v", "f", "is"):
            self._parts[tag] = text
        elif tag == "row":
            self._row = int(attributes.get("r", self._row + 1))
            self._column = 0
        elif tag == "mergeCell":
            corners = attributes["ref"].split(":")
            last_row, _ = _place(corners[-1])
            self.scan.merged.append(Merge(*_place(corners[0]), last_row))

    def _end_cell(self, kind: str | None) -> None:
        scan = self.scan
        place = (self._row, self._column)
        scan.extent.reach(self._row, self._column)
        value = self._parts.get("v")
        formula = self._parts.get("f")
        if formula is not None:
            is_empty_text = value == "" and kind == "str"
            if not (value or is_empty_text or "is" in self._parts):
                scan.lost[place] = _unsaved(formula)
                return
            if self._uncalculated:
                self.zeros.add(place, formula, value)
        if kind == "e":
            scan.lost[place] = value or UNKNOWN_ERROR
        elif value and kind == "s":
            scan.text_bytes += self._text_sizes[int(value)]
        elif value and kind in (None, "n") and value.startswith(_DOUBTFUL_AS_TIMES):
            scan.days[place] = float(value)


def _unsaved(formula: str) -> Formula:
    # A cell that shares another's formula has no text of its own.
    return Formula(f"={formula or '...'}")


def _place(reference: str) -> Place:
    letters = reference.rstrip("0123456789")
    return int(reference[len(letters) :]) - 1, _column_number(letters)


@lru_cache(sizes.MAX_COLUMNS)
def _column_number(letters: str) -> int:
    """0 for "A", 25 for "Z", and 26 for "AA"."""
    number = 0
    for letter in letters.upper()[:_MOST_LETTERS]:
        number = number * _LETTERS_IN_THE_ALPHABET + ord(letter) - ord("A") + 1
    return number - 1
