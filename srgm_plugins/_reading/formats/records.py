"""Tables in nested lists and mappings, as JSON and R hold them."""

from __future__ import annotations

import re
from collections.abc import Iterator
from typing import Any

from ..._history.cells import Cell, show
from ..._messages.errors import DataError
from ..._messages.lists import listing
from .grid import Grid, keep_all
from .sizes import MARGIN, check_cells, check_columns, check_rows

# The field that stands for a nested object, such as a label, an author or a status.
# GraphQL wraps a list of such objects in "nodes".
_LABELS = ("name", "login", "displayName", "title", "value", "nodes")
# Keys that only wrap a record's fields, in Jira's and GitHub's APIs.
_WRAPPERS = ("fields", "node")
# Azure DevOps names a field "System.CreatedDate" or "Microsoft.VSTS.Common.Severity".
_NAMESPACE = re.compile(r"^(System|Custom|Microsoft\.VSTS\.\w+)\.")


def from_nested(value: Any, name: str) -> Grid:
    """The table in a value. `name` is the header where that is a plain list."""
    if isinstance(value, dict):
        return _from_mapping(value)
    if not isinstance(value, list) or not value:
        raise DataError("It holds no list of numbers, dates or records: check the export.")
    check_rows(len(value), MARGIN)
    if all(isinstance(item, list) for item in value):
        # A single row is a list of values, which may be longer than a table is wide.
        if len(value) > 1:
            check_columns(max(map(len, value)))
        return Grid([list(map(_cell, row)) for row in value])
    check_rows(len(value))
    if any(isinstance(item, dict) for item in value):
        return _from_records(value)
    return Grid.of([(name, list(map(_cell, value)))], "value")


def _from_records(records: list[Any]) -> Grid:
    columns: dict[str, list[Cell]] = {}
    for i, record in enumerate(records):
        if not isinstance(record, dict):
            raise DataError(f"Record {i + 1}, {show(str(record))}, is not an object like the rest.")
        for key, cell in keep_all(list(_flatten(record, ""))).items():
            if key not in columns:
                check_columns(len(columns) + 1)
                check_cells((len(columns) + 1) * len(records))
                columns[key] = [None] * len(records)
            columns[key][i] = cell
    if not columns:
        raise DataError("Its records are empty: check the export.")
    return Grid.of(columns.items(), "record")


def _from_mapping(mapping: dict[Any, Any]) -> Grid:
    lists = {key: value for key, value in mapping.items() if isinstance(value, list)}
    if not lists:
        return _from_mapping_without_lists(mapping)
    # DataFrame.to_json(orient="split") gives the header and the rows apart.
    is_split = "columns" in lists and "data" in lists
    if is_split and all(isinstance(row, list) for row in lists["data"]):
        return from_nested([lists["columns"], *lists["data"]], "")
    tables = [key for key, value in lists.items() if value and isinstance(value[0], dict)]
    if len(tables) == 1:
        return from_nested(lists[tables[0]], "")
    if tables:
        raise DataError(f"It has several lists of records, {listing(map(show, tables))}: keep one.")
    return _from_columns(lists, list(mapping))


def _from_mapping_without_lists(mapping: dict[Any, Any]) -> Grid:
    values = list(mapping.values())
    if values and all(isinstance(value, dict) for value in values):
        first = values[0]
        if _is_numbered(first) and all(value.keys() == first.keys() for value in values):
            # DataFrame.to_json keys each column's cells by their row.
            columns = {}
            for name, cells in mapping.items():
                columns[name] = [cells[row] for row in first]
            return _from_columns(columns, list(mapping))
        if len(values) == 1:
            return from_nested(first, "")
        return from_nested(values, "")
    if values and _is_numbered(mapping):
        return from_nested(values, "")
    return from_nested([mapping], "")


def _is_numbered(mapping: dict[Any, Any]) -> bool:
    return all(str(key).isdigit() for key in mapping)


def _from_columns(lists: dict[Any, list[Any]], all_keys: list[Any]) -> Grid:
    """Lists side by side. A note names those of `all_keys` that give no column."""
    length = max(map(len, lists.values()))
    check_rows(length)
    check_cells(length * len(lists))
    if length == 0:
        raise DataError("Its lists are empty: check the export.")
    columns = {}
    for key, values in lists.items():
        if len(values) > 1 or length == 1:
            padding = [None] * (length - len(values))
            columns[str(key)] = [*map(_cell, values), *padding]
    unused = [show(key) for key in all_keys if str(key) not in columns]
    if unused:
        return Grid.of(columns.items(), "row", f"Did not use the single values {listing(unused)}.")
    return Grid.of(columns.items(), "row")


def _flatten(record: dict[str, Any], prefix: str) -> Iterator[tuple[str, Cell]]:
    """Each field, and the fields of an object one level down under names like "status.name"."""
    for key, value in record.items():
        name = key
        if "." in name:
            name = _NAMESPACE.sub("", name)
        name = prefix + name
        if not isinstance(value, dict | list):
            yield name, value
        elif isinstance(value, list) or prefix:
            yield name, _cell(value)
        elif key in _WRAPPERS:
            yield from _flatten(value, "")
        else:
            yield name, _cell(value)
            yield from _flatten(value, f"{name}.")


def _cell(value: Any) -> Cell:
    if isinstance(value, list):
        return tuple(map(_cell, value))
    if not isinstance(value, dict):
        return value
    for key in _LABELS:
        if key in value:
            return _cell(value[key])
    return "(object)"
