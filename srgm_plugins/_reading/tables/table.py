"""Named columns, whose cells are fetched only if they are needed."""

from __future__ import annotations

import re
from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass, field, replace
from functools import cached_property
from itertools import islice

from ..._history.cells import (
    LONGEST_HEADER,
    Cell,
    Formula,
    Row,
    blank,
    fold,
    show,
    undotted,
)
from ..._history.column_names import ColumnNames
from ..._history.selection import Selection
from ..._messages import Option, say
from ..._messages.errors import DataError
from ..._messages.lists import listing, spans
from ..formats import Grid
from ..header_words import BRACKETS, words_of
from ..role_table import Role
from ..units import UNITS
from ..words import Language, language_of, words

# The rows by which a column is judged. Only a column that is read is seen whole.
HEAD = 1000
# The cells that show what sort of values a column has.
_SAMPLE = 200


def filled(row: Row) -> list[int]:
    """The indices of the cells that hold something."""
    return [i for i, cell in enumerate(row) if not blank(cell)]


def cell_at(row: Row, i: int) -> Cell:
    return row[i] if i < len(row) else None


class BadCell(DataError):
    """A refusal that points at one cell, of the column at `position`."""

    position = 0


@dataclass(frozen=True, eq=False)
class Column:
    table: Table
    name: str
    position: int

    def __str__(self) -> str:
        return self.table.column_names.called(self.position)

    @property
    def key(self) -> str | int:
        """How an option names it."""
        return self.table.column_names.key(self.position)

    @property
    def unit(self) -> str | None:
        stated = self.table.units.get(self.position)
        return stated or unit_of(self.name) or _unit_in(self.table.language, self.name)

    @cached_property
    def head(self) -> list[Cell]:
        return [cell_at(row, self.position - 1) for row in self.table.head]

    @cached_property
    def groups(self) -> list[int]:
        """For each cell of the head, a number from 0 that it shares with the cells like it."""
        seen: dict[str, int] = {}
        return [seen.setdefault(fold(cell), len(seen)) for cell in self.head]

    @cached_property
    def distinct(self) -> int:
        return max(self.groups, default=-1) + 1

    @cached_property
    def sample(self) -> list[Cell]:
        """The first cells that hold something."""
        if self.position > self.table.width:
            return []
        return list(islice((cell for cell in self.head if not blank(cell)), _SAMPLE))

    @cached_property
    def cells(self) -> list[Cell]:
        table = self.table
        i = self.position - 1
        if len(table) <= HEAD:
            return self.head
        if i not in table.fetched:
            table.fetched[i] = [row[i] if i < len(row) else None for row in table.grid.rows]
        return [*map(table.fetched[i].__getitem__, table.places)]


@dataclass(frozen=True, eq=False)
class Table:
    """Some rows of a grid, by their `places` in it. Columns are known by position, from 1."""

    grid: Grid
    places: Sequence[int]
    names: Mapping[int, str]
    units: Mapping[int, str | None] = field(default_factory=dict)
    notes: list[str] = field(default_factory=list)
    # The columns in which a filter named the values to keep.
    picked: frozenset[int] = frozenset()
    # What each column holds, once a reading has been chosen.
    roles: Mapping[int, Role] = field(default_factory=dict)
    # The table before any filter. Its cells settle number and date formats for every part.
    source: Table | None = None
    # Whole columns of the grid, shared by every part.
    fetched: dict[int, list[Cell]] = field(default_factory=dict)

    def __len__(self) -> int:
        return len(self.places)

    @cached_property
    def head(self) -> list[Row]:
        return [self.grid.rows[place] for place in self.places[:HEAD]]

    @cached_property
    def width(self) -> int:
        return max(map(len, self.head), default=0)

    @cached_property
    def at(self) -> dict[int, Column]:
        return {position: Column(self, name, position) for position, name in self.names.items()}

    @property
    def column_names(self) -> ColumnNames:
        return ColumnNames(self.names)

    @cached_property
    def language(self) -> Language | None:
        """The language of its headers, where that is known and is not English."""
        names = (name for name in self.names.values() if len(name) <= LONGEST_HEADER)
        return language_of(word for name in names for word in words_of(name))

    @property
    def columns(self) -> list[Column]:
        return list(self.at.values())

    @property
    def noun(self) -> str:
        return self.grid.noun

    @property
    def whole(self) -> Table:
        return self if self.source is None else self.source

    def one(self, *roles: Role) -> Column | None:
        """The column with the first of these roles that any has."""
        for role in roles:
            for position, own in self.roles.items():
                if own is role:
                    return self.at.get(position)
        return None

    def cast(self, roles: Mapping[int, Role]) -> Table:
        """This table under a reading, with notes of its own."""
        return replace(self, roles=roles, notes=[*self.notes], source=self.whole)

    def take(self, indices: Iterable[int], *notes: str) -> Table:
        """Some of the rows, with further notes."""
        places = [self.places[i] for i in indices]
        return replace(self, places=places, notes=[*self.notes, *notes], source=self.whole)

    def selected(self, selection: Selection) -> Table:
        """The rows that some conditions keep."""
        if not selection.conditions:
            return replace(self, notes=[*self.notes], source=self.whole)
        return replace(self.take(selection.indices, *selection.notes), picked=selection.picked)

    def anew(self, grid: Grid) -> Table:
        """The same table in an equal grid, without the cells that have been fetched."""
        source = None if self.source is None else self.source.anew(grid)
        return replace(self, grid=grid, source=source, fetched={})

    def where(self, indices: Iterable[int]) -> str:
        """Some of the rows as the user knows them, such as "rows 2 and 5-9"."""
        return spans(self.noun, (self.places[i] + self.grid.first for i in indices))

    def bad(self, column: Column, i: int, why: str) -> DataError:
        """A refusal that points at one cell."""
        cell = column.cells[i]
        value = "the empty cell" if blank(cell) else show(cell)
        if isinstance(cell, Formula):
            why = (
                "is a formula with no saved value: open the workbook in a spreadsheet and save "
                "it, which stores the results"
            )
        error = BadCell(say(f"In {self.where([i])}, {column}, {value} ", why, "."))
        error.position = column.position
        return error

    def headers(self) -> str:
        return self.column_names.listed()

    def find_one(self, wanted: str | int, option: str) -> Column:
        column, *repeats = (self.at[one] for one in self.column_names.find(wanted, option))
        if repeats:
            places = listing(str(c.position) for c in (column, *repeats))
            raise DataError(
                say(
                    f"Columns {places} are all headed {show(column.name)}: "
                    "give the number of one to ",
                    Option(option),
                    ".",
                ),
                option=option,
            )
        return column


def unit_of(header: str) -> str | None:
    """The unit that a header states: "(h)", "[CPU sec]", "gap_hours", "Days"."""
    header = undotted(header)
    for inside in BRACKETS.finditer(header):
        if _plural_mark(header, inside):
            continue
        said = words_of(inside[1])
        units = [UNITS[word] for word in said if word in UNITS]
        # "(1000 h)" and "(h/10)" are units of their own, and not hours.
        if any(word.isdigit() for word in said):
            return inside[1].strip() if units else None
        if units:
            return units[0]
    return _unit_among(words_of(BRACKETS.sub(" ", header)))


def _unit_in(language: Language | None, header: str) -> str | None:
    """The unit that a word such as "Tag" states, but only in a table in its own language."""
    if language is None:
        return None
    said = language.also_english.intersection(words_of(header))
    units = (
        unit for unit in UNITS.values() if said.intersection(language.entries(f"units.{unit}"))
    )
    return next(units, None)


def _unit_among(said: list[str]) -> str | None:
    for i, word in enumerate(said):
        # A lone letter such as "s" is a unit only after the other words.
        lone_letter = len(word) == 1 and word.isascii()
        stands_last = 0 < i == len(said) - 1
        clear = word not in words("within.doubtful_unit") and (stands_last or not lone_letter)
        if word in UNITS and clear:
            return UNITS[word]
    return None


def _plural_mark(header: str, inside: re.Match[str]) -> bool:
    """Whether this is the "(s)" of "Day(s)"."""
    before = words_of(header[: inside.start()])
    return inside[0] == "(s)" and bool(before) and before[-1] in UNITS
