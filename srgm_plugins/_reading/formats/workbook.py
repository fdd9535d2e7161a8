"""Workbooks (.xlsx, .xls and .ods), and the other files that come in their containers."""

from __future__ import annotations

import io
import zipfile
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from datetime import date, datetime, time, timedelta
from functools import partial
from typing import Any

from ..._errors import DataError
from ..cells import Cell, Formula, blank, plural
from ..number_cells import is_number
from .grid import Grid
from .limits import check_bytes, check_cells
from .ods import scan_ods
from .sheet_scans import Merge, Scan, check_area
from .xls import scan_xls
from .xlsx import XlsxScanner

PASTE = "copy its table, paste it into a spreadsheet, and save that as .xlsx or CSV"
_RESAVE = "open it in a spreadsheet and save it as .xlsx or CSV"
_LOCKED = "protected by a password: open it and save a copy without one"
# The other files, known by the name of a member or by OpenDocument's media type.
_OTHERS = {
    "word/document.xml": f"a Word document: {PASTE}",
    "WordDocument": f"a Word document: {PASTE}",
    "application/vnd.oasis.opendocument.text": f"a Word or Writer document (.odt): {PASTE}",
    "ppt/presentation.xml": f"a PowerPoint presentation: {PASTE}",
    "PowerPoint Document": f"a PowerPoint presentation: {PASTE}",
    "application/vnd.oasis.opendocument.presentation": f"a presentation (.odp): {PASTE}",
    "EncryptedPackage": _LOCKED,
    "encrypted-package": _LOCKED,
    "xl/workbook.bin": f"a binary workbook (.xlsb): {_RESAVE}",
    "Index/Document.iwa": "an Apple Numbers or Pages file: export its table as .xlsx or CSV",
}
# The first bytes of a zip archive, of an empty one, and of Microsoft's compound file.
_SIGNATURES = (b"PK\3\4", b"PK\5\6", b"\xd0\xcf\x11\xe0")
# The bit that marks a member of a zip archive as encrypted.
_ENCRYPTED = 1
# Under h:mm:ss, 30 hours is a date just after day zero. No real date comes before this year.
_FIRST_YEAR_OF_DATES = 1910
# Excel counts a 29 February 1900, so its dates before this one are a day out.
_AFTER_THE_FALSE_LEAP_DAY = datetime(1900, 3, 1)


def is_workbook(content: bytes) -> bool:
    return content.startswith(_SIGNATURES)


def read_workbook(content: bytes) -> dict[str, Callable[[], Grid]]:
    from python_calamine import CalamineWorkbook, SheetTypeEnum

    with _guarded():
        scanner = _scanner(content)
        book = CalamineWorkbook.from_filelike(io.BytesIO(content))
    return {
        sheet.name: partial(_grid, book, scanner, index)
        for index, sheet in enumerate(book.sheets_metadata)
        if sheet.typ == SheetTypeEnum.WorkSheet
    }


@contextmanager
def _guarded() -> Iterator[None]:
    try:
        yield
    except (DataError, KeyboardInterrupt, SystemExit):
        raise
    except BaseException as error:  # Damage gives any type of error, even a panic in Rust.
        kind = type(error).__name__
        if kind == "PasswordError":
            raise DataError(f"It is {_LOCKED}.") from None
        raise DataError(f"It cannot be read as a workbook ({kind}): {_RESAVE}.") from None


def _scanner(content: bytes) -> Callable[[int], Scan]:
    """A function that gives the scan of a sheet from its index."""
    if content.startswith(b"PK"):
        archive = _checked_archive(content)
        if "[Content_Types].xml" in archive.namelist():
            return XlsxScanner(archive).scan
        scans = _ods_scans(archive)
    else:
        scans = _xls_scans(content)
    # Calamine lays out every sheet of these two formats as it opens the file.
    check_area(scans)
    return scans.__getitem__


def _checked_archive(content: bytes) -> zipfile.ZipFile:
    archive = zipfile.ZipFile(io.BytesIO(content))
    # zipfile never yields more than a member's declared size, so the sum is a true bound.
    check_bytes(sum(member.file_size for member in archive.infolist()), "Unpacked, it")
    if any(member.flag_bits & _ENCRYPTED for member in archive.infolist()):
        raise DataError(f"It is {_LOCKED}.")
    names = archive.namelist()
    if "mimetype" in names:
        names.append(archive.read("mimetype").decode())
    _refuse_others(names)
    return archive


def _ods_scans(archive: zipfile.ZipFile) -> list[Scan]:
    if "content.xml" not in archive.namelist():
        raise DataError("It is a zip archive but not a workbook: unpack it.")
    if b"encryption-data" in archive.read("META-INF/manifest.xml"):
        raise DataError(f"It is {_LOCKED}.")
    return scan_ods(archive)


def _xls_scans(content: bytes) -> list[Scan]:
    import olefile

    storage = olefile.OleFileIO(io.BytesIO(content))
    _refuse_others([path[0] for path in storage.listdir()])
    # Excel 95 gave the stream its shorter name.
    name = "Workbook" if storage.exists("Workbook") else "Book"
    scans = scan_xls(storage.openstream(name).read())
    if scans is None:
        raise DataError(f"It is {_LOCKED}.")
    return scans


def _refuse_others(names: list[str]) -> None:
    for name in names:
        if name in _OTHERS:
            raise DataError(f"It is {_OTHERS[name]}.")


def _grid(book: Any, scanner: Callable[[int], Scan], index: int) -> Grid:
    with _guarded():
        scan = scanner(index)
        check_area([scan])
        sheet = book.get_sheet_by_index(index)
        rows: list[list[Cell]] = sheet.to_python(skip_empty_area=False)
        merged = scan.merged or _merges_of(sheet)
    for i, row in enumerate(rows):
        while row and row[-1] == "":
            row.pop()
        rows[i] = [_cell(cell, scan.day_zero) for cell in row]
    _restore(rows, scan)
    notes = _repeat_merged_labels(rows, merged)
    return Grid(rows, notes=notes, day_zero=scan.day_zero)


def _merges_of(sheet: Any) -> list[Merge]:
    ranges = sheet.merged_cell_ranges or ()
    return [Merge(row, column, last_row) for (row, column), (last_row, _) in ranges]


def _restore(rows: list[list[Cell]], scan: Scan) -> None:
    """Put right the cells that calamine left out or got wrong."""
    for (row, column), cell in scan.lost.items():
        _put(rows, row, column, cell)
    for (row, column), days in scan.days.items():
        if isinstance(_at(rows, row, column), time | timedelta):
            _put(rows, row, column, timedelta(days=days))


def _repeat_merged_labels(rows: list[list[Cell]], merged: list[Merge]) -> tuple[str, ...]:
    """Copy a label that spans several rows into each of them, and give a note if there was one."""
    labels = []
    for merge in merged:
        cell = _at(rows, merge.row, merge.column)
        if merge.last_row > merge.row and _is_label(cell):
            below = range(merge.row + 1, min(merge.last_row + 1, len(rows)))
            labels.append((below, merge.column, cell))
    if not labels:
        return ()
    check_cells(sum(len(below) for below, _, _ in labels))
    for below, column, cell in labels:
        for row in below:
            # A row with nothing of its own is only the lower part of a tall one.
            if rows[row]:
                _put(rows, row, column, cell)
    return (f"Repeated {plural(len(labels), 'merged label')} in each row.",)


def _is_label(cell: Cell) -> bool:
    """A merged number is not repeated, because that would count it several times."""
    if not isinstance(cell, str | date) or isinstance(cell, Formula):
        return False
    return not blank(cell) and not is_number(cell)


def _at(rows: list[list[Cell]], row: int, column: int) -> Cell:
    if row < len(rows) and column < len(rows[row]):
        return rows[row][column]
    return None


def _put(rows: list[list[Cell]], row: int, column: int, cell: Cell) -> None:
    while len(rows) <= row:
        rows.append([])
    cells = rows[row]
    cells.extend([None] * (column + 1 - len(cells)))
    cells[column] = cell


def _cell(cell: Cell, day_zero: datetime) -> Cell:
    if cell == "":
        return None
    if not isinstance(cell, date):
        return cell
    moment = cell if isinstance(cell, datetime) else datetime.combine(cell, time())
    if not day_zero.year <= moment.year < _FIRST_YEAR_OF_DATES:
        return moment
    duration = moment - day_zero
    if moment < _AFTER_THE_FALSE_LEAP_DAY:
        duration -= timedelta(days=1)
    return duration
