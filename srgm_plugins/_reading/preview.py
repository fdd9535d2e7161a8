"""The top of a source's table and the values in its columns, for the page to show."""

from __future__ import annotations

from contextlib import suppress
from typing import Any, NamedTuple

from .._history.cells import text_of
from .._history.conditions import conditions_of
from .._history.rows import EMPTY_GROUP, Rows
from .._history.selection import Selection
from .._messages.errors import DataError
from .export import rows_of
from .formats import open_source
from .options import check
from .reader import headers_known
from .tables import Column, Table, to_table
from .tables.pull_requests import without_pull_requests
from .tables.sheet_choice import choose

# As many rows, and letters of a cell, as fit in a small table on the page.
_ROWS = 8
_LETTERS = 60
# A column sorts rows into kinds if it has a few values, or if its values repeat this often.
_FEW_VALUES = 5
_ROWS_TO_A_VALUE = 2


class Preview(NamedTuple):
    """
    Attributes:
        columns: Each column's header and first cells, under the key by which an option names it.
        kinds: The header of each column that is worth a filter, by the key that a filter uses.
        unfiltered: All the rows, if the table could be opened.
    """

    sheets: list[str]
    sheet: str
    columns: dict[str, list[str]]
    rows: int
    kinds: dict[str, str]
    unfiltered: Rows | None


class Value(NamedTuple):
    """A value as a filter states it, and the number of rows that have it."""

    text: str
    rows: int


def preview(source: Any, **options: Any) -> Preview:
    """As much as can be opened: `read` says why the rest cannot."""
    checked = check(**options)
    sheets = []
    sheet = ""
    unfiltered = None
    with suppress(DataError):
        book = open_source(source, checked)
        sheets = [name for name in book.grids if name]
        sheet, _ = choose(book, checked.sheet, headers_known(options))
        unfiltered = to_table(book.grids[sheet](), headers_known(options), checked.date_format)
    if not unfiltered:
        return Preview(sheets, sheet, {}, 0, {}, None)
    table = unfiltered
    with suppress(DataError):
        table = without_pull_requests(table, checked.where)
    rows = rows_of(table, checked)
    with suppress(DataError):
        table = table.selected(Selection.of(rows).where(checked.where))
    columns = {}
    for column in table.columns:
        cells = [column.name or str(column), *column.head[:_ROWS]]
        columns[str(column.key)] = [text_of(cell)[:_LETTERS] for cell in cells]
    return Preview(sheets, sheet, columns, len(table), _kinds(unfiltered), rows)


def _kinds(table: Table) -> dict[str, str]:
    kinds = {}
    for column in table.columns:
        most = max(_FEW_VALUES, len(column.head) / _ROWS_TO_A_VALUE)
        if column.sample and column.distinct <= most:
            kinds[_filter_key(column)] = (column.name or str(column))[:_LETTERS]
    return kinds


def _filter_key(column: Column) -> str:
    """A repeated header stands for all of its columns, as Jira's labels need."""
    name = column.name
    is_misread = "=" in name or name.endswith(("<", ">", "!")) or not name.isprintable()
    if not name or is_misread:
        return str(column.position)
    return name


def values(rows: Rows, key: str, where: list[str]) -> list[Value]:
    """A column's values among the rows that the filters on other columns keep, commonest first."""
    field = rows.under(key, "where")
    others = [one for one in conditions_of(where) if rows.tested_by(one) is not field]
    kept = Selection.of(rows).where(others).kept
    found = []
    for name, size in field.groups(kept).items():
        is_empty = name == EMPTY_GROUP and (kept & field.empty).any()
        found.append(Value("" if is_empty else name, size))
    return sorted(found, key=lambda value: -value.rows)
