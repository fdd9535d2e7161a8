"""The top of a source's table, to show beside its readings or its refusal."""

from __future__ import annotations

from contextlib import suppress
from typing import Any, NamedTuple

from .._errors import DataError
from . import headers_known
from .cells import text_of
from .formats import open_source
from .options import check
from .tables import to_table
from .tables.filters import filter_rows
from .tables.sheets import choose

# As many rows, and letters of a cell, as fit in a small table on the page.
_ROWS = 8
_LETTERS = 60


class Preview(NamedTuple):
    """Each column's header and first cells, under the key by which an option names it."""

    sheets: list[str]
    sheet: str
    columns: dict[str, list[str]]
    rows: int


def preview(source: Any, **options: Any) -> Preview:
    """As much as can be opened: `read` says why the rest cannot."""
    checked = check(**options)
    sheets = []
    sheet = ""
    table = None
    with suppress(DataError):
        book = open_source(source, checked)
        sheets = [name for name in book.grids if name]
        sheet, _ = choose(book, checked.sheet, headers_known(options))
        table = to_table(book.grids[sheet](), headers_known(options), checked.date_format)
        table = filter_rows(table, checked.where)
    if not table:
        return Preview(sheets, sheet, {}, 0)
    columns = {}
    for column in table.columns:
        cells = [column.name or str(column), *column.head[:_ROWS]]
        columns[str(column.key)] = [text_of(cell)[:_LETTERS] for cell in cells]
    return Preview(sheets, sheet, columns, len(table))
