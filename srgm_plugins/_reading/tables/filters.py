"""Keep some of a table's rows, or split them into groups."""

from __future__ import annotations

import re
from collections.abc import Sequence

from ..._errors import DataError, suggest
from ..._messages import Option, say
from ..cells import Cell, blank, fold, listing, plural, show, text_of, words_of
from ..date_cells import is_value
from ..options import Condition
from .table import Column, Table

_PULL_FLAGS = ("pull_request", "ispullrequest", "is_pull_request", "pull_request.url")
_LISTS = {"label", "labels", "tag", "tags", "keywords", "components", "versions"}
_PULL_URL = re.compile(r"https?://[^/]+/[^/]+/[^/]+/pull/\d+")


def _key(cell: Cell) -> str:
    """Case, spacing and a closing full stop are slips of typing, not different values."""
    text = fold(cell)
    return text.rstrip(".") or text


def _labels(columns: Sequence[Column], i: int, split: bool = False) -> list[Cell]:
    """A row's values under one header.

    Jira repeats the column, GitHub nests a list, and others put commas or semicolons between them.
    """
    found: list[Cell] = []
    for column in columns:
        cell = column.cells[i]
        found += cell if isinstance(cell, tuple) else _parts(cell) if split else [cell]
    return [cell for cell in found if not blank(cell)] or [""]


def _parts(cell: Cell) -> list[Cell]:
    several = isinstance(cell, str) and ("," in cell or ";" in cell) and not is_value(cell)
    return re.split("[,;]", cell) if several else [cell]


def _lists_labels(columns: Sequence[Column]) -> bool:
    """Whether commas divide labels, unlike that of "Smith, Ann": then some also stand alone."""
    values = {cell for column in columns for cell in column.cells if isinstance(cell, str)}
    parts = {_key(part) for cell in values if len(_parts(cell)) > 1 for part in _parts(cell)}
    return bool(_LISTS & set(words_of(columns[0].name)) or parts & set(map(_key, values)) - {""})


def _values(columns: Sequence[Column], i: int) -> list[Cell]:
    """What a condition can match in a row: each cell, and each label in it."""
    cells, parts = _labels(columns, i), _labels(columns, i, split=True)
    return cells if len(parts) == len(cells) else cells + parts


def _matches(cell: Cell, keys: set[str]) -> bool:
    if _key(cell) in keys:
        return True
    # As text, version 1.10 is not 1.1; a cell stored as a number has no such spelling.
    if isinstance(cell, float) and not isinstance(cell, bool):
        return any(re.fullmatch(r"\d+\.\d*0", key) and float(key) == cell for key in keys)
    return isinstance(cell, str) and re.sub(r"^(\d+)\.0+$", r"\1", _key(cell)) in keys


def _refuse_block_labels(columns: Sequence[Column]) -> None:
    """Merged cells, once saved as text, leave a label in only the first row of its block."""
    column, labels = columns[0], [*filter(None, map(fold, columns[0].head))]
    once = len(set(labels)) == len(labels) and 2 * len(labels) < len(column.head)
    if once and len(columns) == 1 and isinstance(column.head[0], str) and fold(column.head[0]):
        raise DataError(
            f"Each value in {column} stands once, over empty cells, as if it labelled a block: "
            "fill it in for every row that it covers."
        )


def filter_rows(table: Table, conditions: Sequence[Condition]) -> Table:
    everything = table
    if not any(fold(condition.column) in _PULL_FLAGS for condition in conditions):
        table = _without_pull_requests(table)
    for condition in conditions:
        columns = table.find(condition.column, "where")
        keys = {_key(value) for value in condition.values}
        if not condition.negated and "" not in keys:
            _refuse_block_labels(everything.find(condition.column, "where"))
        hits = [
            any(_matches(cell, keys) for cell in _values(columns, i)) for i in range(len(table))
        ]
        kept = [i for i, hit in enumerate(hits) if hit != condition.negated]
        wanted = " or ".join(map(show, condition.values))
        test = f"{columns[0]} is {'not ' if condition.negated else ''}{wanted}"
        originals = everything.find(condition.column, "where")
        labels = [cell for i in range(len(everything)) for cell in _values(originals, i)]
        labels = list(dict.fromkeys(labels))
        values = list(dict.fromkeys(map(text_of, labels)))
        absent = [
            value
            for value in condition.values
            if not any(_matches(cell, {_key(value)}) for cell in labels)
        ]
        hint = suggest(text_of(absent[0]), values[:1000]) if absent else ""
        if absent and "," in text_of(absent[0]):
            hint = say(hint, " For several values, repeat ", Option("where"), ".")
        if not kept:
            raise DataError(
                say(
                    f"No {table.noun} is left where {test}: check ",
                    Option("where"),
                    ".",
                    hint,
                    f" The values are {listing(map(show, values))}.",
                ),
                option="where",
            )
        note = f"Kept the {plural(len(kept), table.noun)} where {test}"
        if dropped := [i for i, hit in enumerate(hits) if hit == condition.negated]:
            note += f"; left out {len(dropped):,} ({table.where(dropped)})"
            if not condition.negated and (
                bare := sum(_labels(columns, i) == [""] for i in dropped)
            ):
                note += f", {bare:,} of them with nothing in that column"
        if absent:
            note += f". No {table.noun} has {listing(map(show, absent))}"
        table = table.take(kept, say(note, ".", hint))
    return table


def _without_pull_requests(table: Table) -> Table:
    """GitHub's API lists pull requests among the issues."""
    pulls: set[int] = set()
    for column in table.columns:
        name = fold(column.name)
        if name in _PULL_FLAGS:
            pulls.update(
                i
                for i, cell in enumerate(column.cells)
                if fold(cell) not in ("", "false", "0", "na")
            )
        elif name in ("url", "html_url"):
            pulls.update(i for i, cell in enumerate(column.cells) if _PULL_URL.match(text_of(cell)))
    if not pulls:
        return table
    if len(pulls) == len(table):
        raise DataError(f"Every {table.noun} is a pull request, not a defect: export the issues.")
    kept = [i for i in range(len(table)) if i not in pulls]
    return table.take(kept, f"Left out {plural(len(pulls), 'pull request')}: {table.where(pulls)}.")


def split_rows(table: Table, by: str | int) -> dict[str, tuple[list[int], str]]:
    """Each value of a column with its rows and a note. A row with two labels is in both groups."""
    columns = table.find(by, "by")
    _refuse_block_labels(columns)
    names: dict[str, str] = {}
    members: dict[str, list[int]] = {}
    shared, split = 0, _lists_labels(columns)
    for i in range(len(table)):
        labels = {_key(cell): text_of(cell) for cell in _labels(columns, i, split)}
        shared += len(labels) > 1
        for key, text in labels.items():
            members.setdefault(names.setdefault(key, text or "(empty)"), []).append(i)
    overlap = f" Groups overlap in {plural(shared, table.noun)} with several values." * bool(shared)
    return {
        name: (
            rows,
            f"Took the {plural(len(rows), table.noun)} where {columns[0]} is {show(name)}."
            + overlap,
        )
        for name, rows in members.items()
    }
