"""The sheets of an .xlsx file.

Neither library will do alone. Calamine fills the whole rectangle around a sheet's cells, and copies
a shared text into every cell that shows it: a 5 kB file with a cell at XFD5000 takes 2.6 GB, and if
memory runs out, the process ends. openpyxl does neither, but it finds no sheet in Excel's Strict
format, and refuses a workbook for a flaw in its styles. So each sheet is scanned first, and only
the rare one that would be costly goes to openpyxl.
"""

from __future__ import annotations

import io
import re
import warnings
from collections.abc import Callable, Iterable, Sequence
from datetime import time, timedelta
from functools import cached_property, partial
from itertools import pairwise
from typing import Any
from zipfile import ZipFile

from ..._history.cells import Cell
from ..._messages.lists import plural
from . import sizes
from .elements import Attributes, walk
from .grid import DAY_ZERO, Grid
from .sheets import DAY_ZERO_1904, Extent, Sheet, check_extents, row_of
from .xlsx_scan import Scan, scan_sheet

# Calamine is given a sheet with up to this many needless cells, which take about 80 MB.
_SPARE_CELLS = 2_000_000
# It may also make this many bytes of needless copies of texts. It holds each about three times.
_SPARE_TEXT_BYTES = 30_000_000
# A copy of a short text costs no more than its cell does anyway, so this much of each is free.
_SHORT_TEXT_BYTES = 64
_SHARED_TEXT = re.compile(rb"<(?:[\w.-]+:)?si[\s/>]")


class XlsxBook:
    """A sheet is scanned and read only when it is asked for."""

    def __init__(self, content: bytes, archive: ZipFile) -> None:
        from python_calamine import CalamineWorkbook

        self._content = content
        self._archive = archive
        self._members = {name.lower().replace("\\", "/"): name for name in archive.namelist()}
        # For each tag in the workbook's own parts, the attributes of every element with it.
        self._elements: dict[str, list[Attributes]] = {}
        for name, member in self._members.items():
            if name.endswith(("/workbook.xml", "/workbook.xml.rels")):
                walk(archive.read(member), self._keep)
        self._paths = self._sheet_paths()
        self._day_zero = DAY_ZERO_1904 if self._is_set("workbookPr", "date1904") else DAY_ZERO
        self._calamine = CalamineWorkbook.from_filelike(io.BytesIO(content))
        # The extent of each sheet that has been read.
        self._held: list[Extent] = []

    def grids(self) -> dict[str, Callable[[], Grid]]:
        from python_calamine import SheetTypeEnum

        return {
            sheet.name: partial(self._grid, index, sheet.name)
            for index, sheet in enumerate(self._calamine.sheets_metadata)
            if sheet.typ == SheetTypeEnum.WorkSheet
        }

    def _keep(self, tag: str, attributes: Attributes, _: str) -> None:
        self._elements.setdefault(tag, []).append(attributes)

    def _sheet_paths(self) -> list[str]:
        targets = {link["Id"]: link["Target"] for link in self._elements["Relationship"]}
        paths = []
        for sheet in self._elements["sheet"]:
            for key, value in sheet.items():
                if key.endswith(":id"):
                    paths.append(targets.get(value, "?").lower().lstrip("./"))
        return paths

    def _is_set(self, tag: str, key: str) -> bool:
        return any(element.get(key) in ("1", "true") for element in self._elements.get(tag, []))

    def _part(self, path: str) -> bytes:
        """The member whose name ends so, or nothing if there is none."""
        for name, member in self._members.items():
            if name.endswith(path):
                return self._archive.read(member)
        return b""

    @cached_property
    def _text_sizes(self) -> list[int]:
        """What a copy of each shared text costs, in bytes, judged by the length of its XML."""
        xml = self._part("/sharedstrings.xml")
        starts = [match.start() for match in _SHARED_TEXT.finditer(xml)]
        sizes = (stop - start for start, stop in pairwise([*starts, len(xml)]))
        return [max(size - _SHORT_TEXT_BYTES, 0) for size in sizes]

    def _grid(self, index: int, name: str) -> Grid:
        uncalculated = self._is_set("calcPr", "fullCalcOnLoad")
        scan = scan_sheet(self._part(self._paths[index]), self._text_sizes, uncalculated)
        check_extents([*self._held, scan.extent])
        self._held.append(scan.extent)
        sheet = Sheet(day_zero=self._day_zero, merged=scan.merged)
        with warnings.catch_warnings():
            warnings.simplefilter("ignore")  # openpyxl warns of each feature that it would lose.
            rows = self._rows(index, name, scan)
            for cells, width in zip(rows, scan.extent.widths, strict=False):
                sheet.rows.append(row_of(cells[:width], self._day_zero))
        _restore(sheet, scan)
        return sheet.to_grid()

    def _rows(self, index: int, name: str, scan: Scan) -> Iterable[Sequence[Cell]]:
        extent = scan.extent
        if extent.height == 0:
            return []
        area = extent.height * extent.width
        is_sparse = area > min(2 * extent.n_cells + _SPARE_CELLS, sizes.MAX_HELD)
        repeats_texts = scan.text_bytes > sum(self._text_sizes) + _SPARE_TEXT_BYTES
        if is_sparse or repeats_texts:
            return self._openpyxl[name].iter_rows(
                min_row=1, max_row=extent.height, min_col=1, max_col=extent.width, values_only=True
            )
        return self._calamine.get_sheet_by_index(index).to_python(skip_empty_area=False)

    @cached_property
    def _openpyxl(self) -> Any:
        from openpyxl import load_workbook

        file = io.BytesIO(self._content)
        return load_workbook(file, read_only=True, data_only=True, keep_links=False)


def _restore(sheet: Sheet, scan: Scan) -> None:
    """Put right the cells that the library left out or got wrong."""
    for (row, column), cell in scan.lost.items():
        sheet.put(row, column, cell)
    for (row, column), days in scan.days.items():
        if isinstance(sheet.at(row, column), time | timedelta):
            sheet.put(row, column, timedelta(days=days))
    if scan.n_believed_zeros:
        sheet.notes.append(
            f"Took the saved result 0 of {plural(scan.n_believed_zeros, 'formula')}, though the "
            "workbook asks to be calculated again."
        )
