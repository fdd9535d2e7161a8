"""The rows that a history was read from, and the values under each of their headers."""

from __future__ import annotations

import re
from collections.abc import Callable, Iterable, Sequence, Set
from dataclasses import dataclass, field
from functools import cached_property
from typing import Protocol, TypeAlias

import numpy as np
from numpy.typing import NDArray

from .._messages.lists import spans
from .cells import Cell, Row, blank, fold, text_of
from .column_names import ColumnNames
from .conditions import COMPARISONS, Condition

# One truth value for each row of the table.
Flags: TypeAlias = NDArray[np.bool_]
# The cells that one row has under a header. Jira repeats a header for each label.
Cells: TypeAlias = tuple[Cell, ...]

# The name of the group of the rows that have nothing in the column.
EMPTY_GROUP = "(empty)"
_BETWEEN_LABELS = re.compile("[,;]")
_ENDS_IN_ZERO = re.compile(r"\d+\.\d*0")
_WHOLE_WITH_DECIMALS = re.compile(r"^(\d+)\.0+$")


class Order(Protocol):
    """How the values of a column stand to one bound."""

    @property
    def kind(self) -> str:
        """What a value must be in order to be compared, such as "a date"."""

    @property
    def is_of_dates(self) -> bool: ...

    def sign(self, cell: Cell) -> int | None:
        """-1, 0 or 1 for a value below, at or above the bound. None if it cannot be compared."""


class Meanings(Protocol):
    """What only the reader knows of cells, since it has the languages and the formats."""

    def is_value(self, cell: Cell) -> bool:
        """Whether the cell is a number or a date, whose commas divide no labels."""

    def heads_labels(self, header: str) -> bool:
        """Whether a column with this header lists labels."""

    def share_a_scale(self, values: set[str]) -> bool:
        """Whether some folded values are all grades on one known scale."""

    def order(self, positions: tuple[int, ...], bound: Cell) -> Order:
        """The order of some columns' values. A bound that has none is refused."""


@dataclass(frozen=True, eq=False)
class Rows:
    """The rows of data in a table.

    Attributes:
        cells: Every row of the source, also its titles and totals.
        places: Where in `cells` each row of data is.
        first: The number by which the user knows the first of `cells`.
        noun: What the user calls a row.
    """

    names: ColumnNames
    cells: Sequence[Row]
    places: NDArray[np.intp]
    first: int
    noun: str
    meanings: Meanings
    _fields: dict[tuple[int, ...], Field] = field(default_factory=dict, init=False)

    def __len__(self) -> int:
        return len(self.places)

    def named(self, rows: Flags) -> str:
        """Some of the rows by their numbers in the file, such as "rows 2 and 5-9"."""
        return spans(self.noun, (self.places[rows] + self.first).tolist())

    def under(self, column: str | int, option: str) -> Field:
        """The values under a header. `option` is blamed if there is no such column."""
        positions = self.names.with_renamed_repeats(self.names.find(column, option))
        if positions not in self._fields:
            self._fields[positions] = Field(self, positions)
        return self._fields[positions]

    def tested_by(self, condition: Condition) -> Field:
        return self.under(condition.column, "by" if condition.is_group else "where")

    def meeting(self, condition: Condition) -> Flags:
        return self.tested_by(condition).meeting(condition)


class Field:
    """The values under one header. Each different value is held, and tested, only once."""

    def __init__(self, rows: Rows, positions: tuple[int, ...]) -> None:
        self.positions = positions
        self.header = rows.names.headers[positions[0]]
        self.key = rows.names.key(positions[0])
        self._called = rows.names.called(positions[0])
        self._meanings = rows.meanings
        self._distinct, self._codes = _coded(rows, positions)
        # For some wanted values, whether each different value has one of them.
        self._matched: dict[frozenset[str], NDArray[np.bool_]] = {}
        self._signs: dict[Cell, tuple[Order, list[set[int | None]]]] = {}

    def __str__(self) -> str:
        return self._called

    def cells(self, row: int) -> Cells:
        return self._distinct[self._codes[row]]

    def labels(self, row: int) -> list[Cell]:
        return _labels(self.cells(row))

    def rows_with(self, test: Callable[[Cells], bool]) -> Flags:
        return self._for_each_row(map(test, self._distinct))

    def _for_each_row(self, of_distinct: Iterable[bool]) -> Flags:
        return np.fromiter(of_distinct, dtype=bool, count=len(self._distinct))[self._codes]

    @cached_property
    def empty(self) -> Flags:
        return self.rows_with(lambda cells: _labels(cells) == [""])

    def parts(self, cell: Cell) -> list[Cell]:
        """The labels in a cell that has commas or semicolons between them, or else the cell."""
        is_divided = isinstance(cell, str) and _BETWEEN_LABELS.search(cell)
        if is_divided and not self._meanings.is_value(cell):
            return _BETWEEN_LABELS.split(cell)
        return [cell]

    def _split_labels(self, cells: Cells) -> list[Cell]:
        return _labels(tuple(part for cell in cells for part in self.parts(cell)))

    @cached_property
    def _matchable(self) -> list[list[Cell]]:
        """What = and != can match in each different value: each cell, and each label in it."""
        found = []
        for cells in self._distinct:
            whole = _labels(cells)
            split = self._split_labels(cells)
            found.append(whole if len(split) == len(whole) else whole + split)
        return found

    @cached_property
    def values(self) -> list[str]:
        """All that can be matched, in the order of the rows."""
        return list(dict.fromkeys(text_of(cell) for cells in self._matchable for cell in cells))

    def has(self, values: Iterable[Cell]) -> Flags:
        """The rows that have any of the values."""
        keys = frozenset(map(key_of, values))
        if keys not in self._matched:
            found = (any(matches(cell, keys) for cell in cells) for cells in self._matchable)
            self._matched[keys] = np.fromiter(found, dtype=bool)
        return self._matched[keys][self._codes]

    def meeting(self, condition: Condition) -> Flags:
        if condition.is_group:
            return self._group(condition.values[0])
        if condition.is_comparison:
            accepted = set(COMPARISONS[condition.test])
            _, signs = self._compared_with(condition.values[0])
            return self._for_each_row(not accepted.isdisjoint(found) for found in signs)
        return self.has(condition.values) != condition.is_negated

    def order(self, bound: Cell) -> Order:
        return self._compared_with(bound)[0]

    def not_comparable(self, bound: Cell) -> Flags:
        """The rows that hold something, but nothing that can be compared with a bound."""
        _, signs = self._compared_with(bound)
        return self._for_each_row(found == {None} for found in signs)

    def is_silent_on(self, condition: Condition) -> Flags:
        """The rows that fail a condition only for want of a value, such as a grade among labels."""
        if condition.is_comparison:
            return self.empty | self.not_comparable(condition.values[0])
        return self.empty

    @property
    def is_headed_labels(self) -> bool:
        return self._meanings.heads_labels(self.header)

    def _compared_with(self, bound: Cell) -> tuple[Order, list[set[int | None]]]:
        if bound not in self._signs:
            order = self._meanings.order(self.positions, bound)
            signs = []
            for cells in self._distinct:
                labels = self._split_labels(cells) if self.lists_labels else _labels(cells)
                signs.append({order.sign(label) for label in labels if label != ""})
            self._signs[bound] = order, signs
        return self._signs[bound]

    @cached_property
    def lists_labels(self) -> bool:
        """Whether commas divide labels, unlike that of "Smith, Ann": then some also stand alone."""
        if self.is_headed_labels:
            return True
        texts = {cell for cells in self._distinct for cell in cells if isinstance(cell, str)}
        alone = set(map(key_of, texts)) - {""}
        divided = (parts for parts in map(self.parts, texts) if len(parts) > 1)
        return any(not alone.isdisjoint(map(key_of, parts)) for parts in divided)

    @cached_property
    def _groups_of_each(self) -> list[dict[str, str]]:
        """For each different value, the names of its groups under their keys."""
        found = []
        for cells in self._distinct:
            labels = self._split_labels(cells) if self.lists_labels else _labels(cells)
            names = (text_of(label) or EMPTY_GROUP for label in labels)
            found.append({key_of(name): name for name in names})
        return found

    @cached_property
    def _codes_by_group(self) -> dict[str, list[int]]:
        codes: dict[str, list[int]] = {}
        for code, groups in enumerate(self._groups_of_each):
            for key in groups:
                codes.setdefault(key, []).append(code)
        return codes

    def _group(self, name: str) -> Flags:
        is_member = np.zeros(len(self._distinct), dtype=bool)
        is_member[self._codes_by_group.get(key_of(name), [])] = True
        return is_member[self._codes]

    def groups(self, among: Flags) -> dict[str, int]:
        """The groups of some rows and their sizes. A group is named by its first spelling."""
        codes = self._codes[among]
        sizes = np.bincount(codes).tolist()
        names: dict[str, str] = {}
        found: dict[str, int] = {}
        for code in dict.fromkeys(codes.tolist()):
            for key, spelling in self._groups_of_each[code].items():
                name = names.setdefault(key, spelling)
                found[name] = found.get(name, 0) + sizes[code]
        return found

    @cached_property
    def in_several_groups(self) -> Flags:
        return self._for_each_row(len(groups) > 1 for groups in self._groups_of_each)


def _coded(rows: Rows, positions: tuple[int, ...]) -> tuple[list[Cells], NDArray[np.intp]]:
    """The different values in some columns, and for each row the place of its value among them."""
    is_data = np.zeros(len(rows.cells), dtype=bool)
    is_data[rows.places] = True
    codes = np.zeros(len(rows.cells), dtype=np.intp)
    seen: dict[Cells, int] = {}
    for place, (row, wanted) in enumerate(zip(rows.cells, is_data.tolist(), strict=True)):
        if wanted:
            cells = tuple([row[p - 1] if p <= len(row) else None for p in positions])
            codes[place] = seen.setdefault(cells, len(seen))
    return list(seen), codes[rows.places]


def _labels(cells: Cells) -> list[Cell]:
    """A row's values under one header, or the empty text if it has none. GitHub nests a list."""
    found: list[Cell] = []
    for cell in cells:
        if isinstance(cell, tuple):
            found += cell
        else:
            found.append(cell)
    return [cell for cell in found if not blank(cell)] or [""]


def key_of(cell: Cell) -> str:
    """Case, spacing and a closing full stop are slips of typing, not different values."""
    text = fold(cell)
    return text.rstrip(".") or text


def matches(cell: Cell, keys: Set[str]) -> bool:
    key = key_of(cell)
    if key in keys:
        return True
    # As text, version 1.10 is not 1.1; a cell stored as a number has no such spelling.
    if isinstance(cell, float):
        return any(_ENDS_IN_ZERO.fullmatch(other) and float(other) == cell for other in keys)
    return isinstance(cell, str) and _WHOLE_WITH_DECIMALS.sub(r"\1", key) in keys
