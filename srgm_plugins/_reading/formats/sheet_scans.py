"""What calamine does not tell of a sheet: its size beforehand, errors, and unsaved formulas.

`xlsx`, `ods` and `xls` each find these in one format. This module has what they share.
"""

from __future__ import annotations

from collections.abc import Callable
from dataclasses import dataclass, field
from datetime import datetime
from functools import cache
from typing import NamedTuple, TypeAlias
from xml.parsers import expat

from ..cells import Cell
from . import limits
from .grid import DAY_ZERO

# It is called with an element's tag, attributes and text.
Visitor: TypeAlias = Callable[[str, dict[str, str], str], None]

# Workbooks from old Macs count their days from here.
DAY_ZERO_1904 = datetime(1904, 1, 1)
# It stands for any error whose name is not known.
UNKNOWN_ERROR = "#N/A"
# However narrow a row is, it takes about as much memory as this many cells.
_LEAST_WIDTH = 8


class Merge(NamedTuple):
    """The first column of a range of merged cells."""

    row: int
    column: int
    last_row: int


@dataclass
class Scan:
    """Rows and columns are numbered from 0."""

    day_zero: datetime = DAY_ZERO
    height: int = 0
    width: int = 0
    # Cells that calamine would leave empty, or give as text.
    lost: dict[tuple[int, int], Cell] = field(default_factory=dict)
    # Numbers that it gets wrong if they are formatted as times.
    days: dict[tuple[int, int], float] = field(default_factory=dict)
    merged: list[Merge] = field(default_factory=list)

    def reach(self, row: int, column: int) -> None:
        """Grow to take in a cell."""
        if row >= self.height:
            self.height = row + 1
        if column >= self.width:
            self.width = column + 1


def check_area(scans: list[Scan]) -> None:
    """Calamine fills the rectangle around a sheet's cells, and aborts if memory runs out."""
    far = max(scans, key=lambda scan: scan.height * scan.width, default=Scan())
    remedy = f"delete what is stray or not needed, out to row {far.height:,}, column {far.width:,}"
    area = sum(scan.height * max(scan.width, _LEAST_WIDTH) for scan in scans)
    limits.check(area, limits.MAX_HELD, "cells in the range that is used", remedy)


def walk(xml: bytes, visit: Visitor) -> None:
    """Visit each element as it ends, with its attributes and text, and without prefixes."""
    open_attributes: list[dict[str, str]] = []
    text: list[str] = []

    @cache
    def without_prefix(name: str) -> str:
        return name.rpartition(":")[2]

    def start(_: str, attributes: dict[str, str]) -> None:
        open_attributes.append(attributes)
        text.clear()
        if len(open_attributes) > limits.MAX_NESTING:
            raise RecursionError

    def end(name: str) -> None:
        visit(without_prefix(name), open_attributes.pop(), "".join(text))

    def refuse(*_: object) -> None:
        raise expat.ExpatError  # No workbook declares entities, which can expand without end.

    parser = expat.ParserCreate()
    parser.StartElementHandler = start
    parser.CharacterDataHandler = text.append
    parser.EndElementHandler = end
    parser.EntityDeclHandler = refuse
    parser.Parse(xml, True)
