"""Scan the sheets of an .xlsx file."""

from __future__ import annotations

from collections import defaultdict
from functools import lru_cache
from zipfile import ZipFile

from ..cells import Formula
from . import limits
from .sheet_scans import DAY_ZERO_1904, UNKNOWN_ERROR, Scan, walk

# The rows of a sheet are counted up to here, which is well past the limit.
_MOST_ROWS_COUNTED = 1 << 22
# No sheet has a column with so many letters, and more would only take time to add up.
_MOST_LETTERS = 8
_LETTERS_IN_THE_ALPHABET = 26
# Calamine gets a negative time wrong, and one on day 60, which is Excel's 29 February 1900.
_DOUBTFUL_AS_TIMES = ("-", "60")


class XlsxScanner:
    """Scans a sheet only when it is asked for, as calamine reads it."""

    def __init__(self, archive: ZipFile) -> None:
        self._archive = archive
        self._members = {name.lower().replace("\\", "/"): name for name in archive.namelist()}
        # For each tag in the workbook's own parts, the attributes of every element with it.
        self._elements: dict[str, list[dict[str, str]]] = defaultdict(list)
        for name, member in self._members.items():
            if name.endswith(("/workbook.xml", "/workbook.xml.rels")):
                walk(archive.read(member), self._keep)
        self._paths = self._sheet_paths()

    def _keep(self, tag: str, attributes: dict[str, str], _: str) -> None:
        self._elements[tag].append(attributes)

    def _sheet_paths(self) -> list[str]:
        # A workbook without these is damaged, and the KeyError says so.
        elements = dict(self._elements)
        targets = {link["Id"]: link["Target"] for link in elements["Relationship"]}
        paths = []
        for sheet in elements["sheet"]:
            for key, value in sheet.items():
                if key.endswith(":id"):
                    paths.append(targets.get(value, "?").lower().lstrip("./"))
        return paths

    def _is_set(self, tag: str, key: str) -> bool:
        return any(attributes.get(key) in ("1", "true") for attributes in self._elements[tag])

    def scan(self, index: int) -> Scan:
        path = self._paths[index]
        member = next(member for name, member in self._members.items() if name.endswith(path))
        xml = self._archive.read(member)
        # Parsing a million rows takes long; counting those that hold a value does not.
        n_filled = sum(
            b"v>" in row or b"is>" in row for row in xml.split(b"row>", _MOST_ROWS_COUNTED)
        )
        limits.check_rows(n_filled, limits.MARGIN)
        scan = Scan()
        if self._is_set("workbookPr", "date1904"):
            scan.day_zero = DAY_ZERO_1904
        walk(xml, _SheetVisitor(scan, self._is_set("calcPr", "fullCalcOnLoad")).visit)
        return scan


class _SheetVisitor:
    """Fills a scan from the elements of one sheet."""

    def __init__(self, scan: Scan, uncalculated: bool) -> None:
        self._scan = scan
        self._uncalculated = uncalculated
        self._row = 0
        self._column = 0
        # The text of the present cell's value ("v"), formula ("f") and inline string ("is").
        self._parts: dict[str, str] = {}

    def visit(self, tag: str, attributes: dict[str, str], text: str) -> None:
        if tag == "c":
            place = attributes.get("r")
            if place:
                letters = place.rstrip("0123456789")
                self._row = int(place[len(letters) :]) - 1
                self._column = _column_number(letters)
            self._end_cell(attributes.get("t"))
            self._column += 1
            self._parts.clear()
        elif tag in ("v", "f", "is"):
            self._parts[tag] = text
        elif tag == "row":
            self._row = int(attributes.get("r", self._row + 1))
            self._column = 0

    def _end_cell(self, kind: str | None) -> None:
        parts = self._parts
        if parts:
            self._scan.reach(self._row, self._column)
        value = parts.get("v")
        if "f" in parts and not self._has_result(value, kind):
            self._scan.lost[self._row, self._column] = Formula(f"={parts['f'] or '...'}")
        elif kind == "e":
            self._scan.lost[self._row, self._column] = value or UNKNOWN_ERROR
        elif value and kind in (None, "n") and value.startswith(_DOUBTFUL_AS_TIMES):
            self._scan.days[self._row, self._column] = float(value)

    def _has_result(self, value: str | None, kind: str | None) -> bool:
        # XlsxWriter saves 0 for every result, and asks for them to be calculated on loading.
        if self._uncalculated and value == "0":
            return False
        is_empty_text = value == "" and kind == "str"
        return bool(value) or is_empty_text or "is" in self._parts


@lru_cache(limits.MAX_COLUMNS)
def _column_number(letters: str) -> int:
    """0 for "A", 25 for "Z", and 26 for "AA"."""
    number = 0
    for letter in letters.upper()[:_MOST_LETTERS]:
        number = number * _LETTERS_IN_THE_ALPHABET + ord(letter) - ord("A") + 1
    return number - 1
