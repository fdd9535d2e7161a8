"""Workbooks (.xlsx, .xls and .ods), and the other files that come in their containers.

olefile opens the compound file around an .xls workbook. xlrd's own reader of those refuses one
with sectors of 4,096 bytes, and never returns from a short stream whose sectors form a loop.
"""

from __future__ import annotations

import io
import zipfile
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from functools import partial

from ..._messages.errors import DataError
from .grid import Grid
from .ods import read_ods
from .signs import PASTE
from .sizes import check_bytes
from .xls import XlsBook
from .xlsx import XlsxBook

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
# The bit that marks a member of a zip archive as encrypted.
_ENCRYPTED = 1
# xlrd has one type of error for everything, and tells this case only by its text.
_ENCRYPTED_XLS = "Workbook is encrypted"
# No sector of a sound compound file is read more than this many times.
_MOST_READINGS = 2


def read_workbook(content: bytes) -> dict[str, Callable[[], Grid]]:
    with _guarded():
        grids = _grids(content)
    return {name: partial(_guarded_grid, make) for name, make in grids.items()}


def _guarded_grid(make: Callable[[], Grid]) -> Grid:
    with _guarded():
        return make()


@contextmanager
def _guarded() -> Iterator[None]:
    try:
        yield
    except (DataError, KeyboardInterrupt, SystemExit):
        raise
    except BaseException as error:  # Damage gives any type of error, even a panic in Rust.
        if error.args == (_ENCRYPTED_XLS,):
            raise DataError(f"It is {_LOCKED}.") from None
        kind = type(error).__name__
        raise DataError(f"It cannot be read as a workbook ({kind}): {_RESAVE}.") from None


def _grids(content: bytes) -> dict[str, Callable[[], Grid]]:
    if not content.startswith(b"PK"):
        return XlsBook(_workbook_stream(content)).grids()
    archive = _checked_archive(content)
    if "[Content_Types].xml" in archive.namelist():
        return XlsxBook(content, archive).grids()
    if "content.xml" not in archive.namelist():
        raise DataError("It is a zip archive but not a workbook: unpack it.")
    if b"encryption-data" in archive.read("META-INF/manifest.xml"):
        raise DataError(f"It is {_LOCKED}.")
    return read_ods(archive)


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


class _MeteredFile(io.BytesIO):
    """A file that cannot be read without end.

    olefile follows a loop of sectors until it has as many bytes as the stream claims to hold.
    """

    def __init__(self, content: bytes) -> None:
        super().__init__(content)
        self._bytes_left = _MOST_READINGS * len(content)

    def read(self, size: int | None = -1, /) -> bytes:
        part = super().read(size)
        self._bytes_left -= len(part)
        if self._bytes_left < 0:
            raise DataError(f"It is damaged: {_RESAVE}.")
        return part


def _workbook_stream(content: bytes) -> bytes:
    """The part of a compound file that holds an .xls workbook."""
    import olefile

    storage = olefile.OleFileIO(_MeteredFile(content))
    _refuse_others([path[0] for path in storage.listdir()])
    # Excel 95 gave the stream its shorter name.
    name = "Workbook" if storage.exists("Workbook") else "Book"
    return storage.openstream(name).read()


def _refuse_others(names: list[str]) -> None:
    for name in names:
        if name in _OTHERS:
            raise DataError(f"It is {_OTHERS[name]}.")
