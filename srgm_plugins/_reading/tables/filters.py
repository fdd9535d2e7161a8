"""Keep some of a table's rows, or split them into groups."""

from __future__ import annotations

import re
from collections.abc import Callable, Iterable, Iterator, Sequence, Sized
from dataclasses import replace
from functools import cache
from typing import NamedTuple

from ..._messages import Option, Remedy, say
from ..._messages.errors import DataError, suggest
from ..cells import Cell, blank, fold, listing, plural, show, text_of, words_of
from ..date_cells import is_value
from ..options import Condition
from ..words import words
from .pull_requests import PULL_FLAGS, without_pull_requests
from .table import Column, Table

# The values that are searched for a near miss, which is slow.
_SEARCHED = 1000


class Group(NamedTuple):
    """The rows that share a value, and a note that says so."""

    rows: list[int]
    note: str


def _key(cell: Cell) -> str:
    """Case, spacing and a closing full stop are slips of typing, not different values."""
    text = fold(cell)
    return text.rstrip(".") or text


def _labels(columns: Sequence[Column], i: int, split: bool = False) -> list[Cell]:
    """A row's values under one header, or the empty text if it has none.

    Jira repeats the column, GitHub nests a list, and others put commas or semicolons between them.
    """
    found: list[Cell] = []
    for column in columns:
        cell = column.cells[i]
        if isinstance(cell, tuple):
            found += cell
        elif split:
            found += _parts(cell)
        else:
            found.append(cell)
    return [cell for cell in found if not blank(cell)] or [""]


def _parts(cell: Cell) -> list[Cell]:
    if isinstance(cell, str) and ("," in cell or ";" in cell) and not is_value(cell):
        return re.split("[,;]", cell)
    return [cell]


def _lists_labels(columns: Sequence[Column]) -> bool:
    """Whether commas divide labels, unlike that of "Smith, Ann": then some also stand alone."""
    if not words("headers.labels").isdisjoint(words_of(columns[0].name)):
        return True
    texts = {cell for column in columns for cell in column.cells if isinstance(cell, str)}
    alone = set(map(_key, texts)) - {""}
    divided = (parts for parts in map(_parts, texts) if len(parts) > 1)
    return any(not alone.isdisjoint(map(_key, parts)) for parts in divided)


def _values(columns: Sequence[Column], i: int) -> list[Cell]:
    """What a condition can match in a row: each cell, and each label in it."""
    cells = _labels(columns, i)
    parts = _labels(columns, i, split=True)
    if len(parts) == len(cells):
        return cells
    return cells + parts


def _matches(cell: Cell, keys: set[str]) -> bool:
    if _key(cell) in keys:
        return True
    # As text, version 1.10 is not 1.1; a cell stored as a number has no such spelling.
    if isinstance(cell, float):
        return any(re.fullmatch(r"\d+\.\d*0", key) and float(key) == cell for key in keys)
    return isinstance(cell, str) and re.sub(r"^(\d+)\.0+$", r"\1", _key(cell)) in keys


def _refuse_block_labels(columns: Sequence[Column]) -> None:
    """Merged cells, once saved as text, leave a label in only the first row of its block."""
    column = columns[0]
    labels = [label for label in map(fold, column.head) if label]
    once = len(set(labels)) == len(labels) and 2 * len(labels) < len(column.head)
    if once and len(columns) == 1 and isinstance(column.head[0], str) and fold(column.head[0]):
        raise DataError(
            f"Each value in {column} stands once, over empty cells, as if it labelled a block: "
            "fill it in for every row that it covers."
        )


def filter_rows(table: Table, conditions: Sequence[Condition]) -> Table:
    """The rows that meet every condition, with a note on each."""
    everything = table
    if not any(fold(condition.column) in PULL_FLAGS for condition in conditions):
        table = without_pull_requests(table)
    for condition in conditions:
        table = _filtered(table, condition, everything)
    return table


def _filtered(table: Table, condition: Condition, everything: Table) -> Table:
    """Apply one condition. Slips in it are judged by `everything`, the table before any."""
    columns = table.find(condition.column, "where")
    originals = everything.find(condition.column, "where")
    keys = {_key(value) for value in condition.values}
    if not condition.negated and "" not in keys:
        _refuse_block_labels(originals)
    kept: list[int] = []
    dropped: list[int] = []
    for i in range(len(table)):
        if any(_matches(cell, keys) for cell in _values(columns, i)) != condition.negated:
            kept.append(i)
        else:
            dropped.append(i)

    labels = list(dict.fromkeys(c for i in range(len(everything)) for c in _values(originals, i)))
    values = list(dict.fromkeys(map(text_of, labels)))
    absent = [v for v in condition.values if not any(_matches(c, {_key(v)}) for c in labels)]
    hint = _hint(absent, values)
    test = _in_words(columns[0], condition)
    if not kept:
        why = say(f"No {table.noun} is left where {test}: check ", Option("where"), ".", hint)
        raise DataError(say(why, f" The values are {listing(map(show, values))}."), option="where")
    note = f"Kept the {plural(len(kept), table.noun)} where {test}"
    note += _left_out(columns, dropped, condition)
    if absent:
        note += f". No {table.noun} has {listing(map(show, absent))}"
    matched, unmatched = (dropped, kept) if condition.negated else (kept, dropped)
    cautions = [
        *_matched_as_labels(columns, matched, keys, condition),
        *_inside_other_cells(columns, unmatched, keys, condition),
    ]
    picked = table.picked
    if not condition.negated:
        picked |= {column.position for column in columns}
    filtered = table.take(kept, say(note, ".", hint))
    return replace(filtered, cautions=(*table.cautions, *cautions), picked=picked)


def _matched_as_labels(
    columns: Sequence[Column], matched: list[int], keys: set[str], condition: Condition
) -> Iterator[str]:
    """A caution if some cells match only because they were split at commas or semicolons."""
    split = _rows_with(columns, matched, lambda cell: _has_label(cell, keys))
    if split:
        fate = "left out" if condition.negated else "kept"
        yield (
            f"{_split_cells(columns, split)}, and so {plural(len(split), 'more row')} "
            f"{_were(split)} {fate}: check that they are lists of labels."
        )


def _has_label(cell: str, keys: set[str]) -> bool:
    return not _matches(cell, keys) and any(_matches(part, keys) for part in _parts(cell))


def _split_cells(columns: Sequence[Column], split: dict[int, str]) -> str:
    example = show(next(iter(split.values())))
    return f"In {columns[0]}, cells such as {example} were split into labels"


def _inside_other_cells(
    columns: Sequence[Column], unmatched: list[int], keys: set[str], condition: Condition
) -> Iterator[str]:
    """A caution if a value stands, as a word of its own, in cells that did not match."""
    either = "|".join(map(re.escape, sorted(keys - {""})))
    if not either:
        return
    # "2.1" is not in "2.10" or "2.1.1", nor "bug" in "debug".
    word = re.compile(rf"(?<!\w)(?<!\d\.)(?:{either})(?!\w|\.\d)")
    holding = _rows_with(columns, unmatched, lambda cell: bool(word.search(fold(cell))))
    if not holding:
        return
    example = next(iter(holding.values()))
    value = next(v for v in condition.values if _key(v) == word.findall(fold(example))[0])
    fate = "kept" if condition.negated else "left out"
    test = "!=" if condition.negated else "="
    yield say(
        f"In {columns[0]}, {show(value)} also stands inside cells such as {show(example)}, in "
        f"{plural(len(holding), 'row')} that {_were(holding)} {fate} "
        f"({columns[0].table.where(holding)}). If it is meant there too, add each such cell, as ",
        Remedy({"where": f"{columns[0].key}{test}{example}"}),
        ".",
    )


def _rows_with(
    columns: Sequence[Column], rows: Iterable[int], test: Callable[[str], bool]
) -> dict[int, str]:
    """Those of some rows that have a text which passes a test, each with that text."""
    passes = cache(test)
    found = {}
    for i in rows:
        for column in columns:
            cell = column.cells[i]
            if isinstance(cell, str) and passes(cell):
                found[i] = text_of(cell)
    return found


def _were(rows: Sized) -> str:
    return "was" if len(rows) == 1 else "were"


def _in_words(column: Column, condition: Condition) -> str:
    wanted = " or ".join(map(show, condition.values))
    if condition.negated:
        return f"{column} is not {wanted}"
    return f"{column} is {wanted}"


def _hint(absent: list[Cell], values: list[str]) -> str:
    """What may have been meant by the first value that no row has."""
    if not absent:
        return ""
    wanted = text_of(absent[0])
    hint = suggest(wanted, values[:_SEARCHED])
    if "," in wanted:
        return say(hint, " For several values, repeat ", Option("where"), ".")
    return hint


def _left_out(columns: Sequence[Column], dropped: list[int], condition: Condition) -> str:
    if not dropped:
        return ""
    text = f"; left out {len(dropped):,} ({columns[0].table.where(dropped)})"
    if condition.negated:
        return text
    if bare := sum(_labels(columns, i) == [""] for i in dropped):
        text += f", {bare:,} of them with nothing in that column"
    return text


def split_rows(table: Table, by: str | int) -> dict[str, Group]:
    """The group of each value in a column. A row with two labels is in both groups."""
    columns = table.find(by, "by")
    _refuse_block_labels(columns)
    split = _lists_labels(columns)
    # A group is named by the first spelling of its value.
    names: dict[str, str] = {}
    members: dict[str, list[int]] = {}
    shared = 0
    for i in range(len(table)):
        labels = {_key(cell): text_of(cell) for cell in _labels(columns, i, split)}
        if len(labels) > 1:
            shared += 1
        for key, text in labels.items():
            name = names.setdefault(key, text or "(empty)")
            members.setdefault(name, []).append(i)
    groups = {}
    for name, rows in members.items():
        note = f"Took the {plural(len(rows), table.noun)} where {columns[0]} is {show(name)}."
        if shared:
            note += f" Groups overlap in {plural(shared, table.noun)} with several values."
        groups[name] = Group(rows, note)
    return groups


def cautions_on_groups(table: Table, by: str | int) -> Iterator[str]:
    """A caution if the groups come from cells that were split at commas or semicolons."""
    columns = table.find(by, "by")
    split = _rows_with(columns, range(len(table)), lambda cell: len(_parts(cell)) > 1)
    if split and _lists_labels(columns):
        yield (
            f"{_split_cells(columns, split)}, and so {plural(len(split), 'row')} may count in "
            "several groups: check that they are lists of labels."
        )
