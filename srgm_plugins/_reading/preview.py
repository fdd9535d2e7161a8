"""The top of a source's table and the values in its columns, for the page to show."""

from __future__ import annotations

from contextlib import suppress
from typing import Any, NamedTuple

from .._messages.errors import DataError
from .cells import text_of
from .formats import open_source
from .options import check
from .reader import headers_known
from .tables import Column, Table, to_table
from .tables.filters import filter_rows, split_rows
from .tables.sheet_choice import choose

# As many rows, and letters of a cell, as fit in a small table on the page.
_ROWS = 8
_LETTERS = 60
# A column sorts rows into kinds if it has a few values, or if its values repeat this often.
_FEW_VALUES = 5
_ROWS_TO_A_VALUE = 2
# What `split_rows` calls the group of the empty cells.
_EMPTY = "(empty)"


class Preview(NamedTuple):
    """
    Attributes:
        columns: Each column's header and first cells, under the key by which an option names it.
        kinds: The header of each column that is worth a filter, by the key that a filter uses.
        unfiltered: The whole table, if it could be opened.
    """

    sheets: list[str]
    sheet: str
    columns: dict[str, list[str]]
    rows: int
    kinds: dict[str, str]
    unfiltered: Table | None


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
        table = filter_rows(table, checked.where)
    columns = {}
    for column in table.columns:
        cells = [column.name or str(column), *column.head[:_ROWS]]
        columns[str(column.key)] = [text_of(cell)[:_LETTERS] for cell in cells]
    return Preview(sheets, sheet, columns, len(table), _kinds(unfiltered), unfiltered)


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


def values(table: Table, key: str, where: list[str]) -> list[Value]:
    """A column's values among the rows that the filters on other columns keep, commonest first."""
    columns = table.find(key, "where")
    others = [one for one in check(where=where).where if table.find(one.column, "where") != columns]
    kept = filter_rows(table, others)
    columns = kept.find(key, "where")
    found = []
    for name, group in split_rows(kept, key).items():
        # A filter is one line, and takes any run of spaces for one.
        text = " ".join(name.split())
        if name == _EMPTY and text_of(columns[0].cells[group.rows[0]]) != _EMPTY:
            text = ""
        found.append(Value(text, len(group.rows)))
    return sorted(found, key=lambda value: -value.rows)
