"""What both kinds of history have: a calendar, a source, closings, and the rows behind them."""

from __future__ import annotations

from collections.abc import Callable, Iterable, Mapping, Sequence
from dataclasses import MISSING, dataclass, fields, replace
from functools import partial
from typing import Any, Self, TypeVar

import numpy as np

from .._messages import Option, Phrase, say
from .._messages.errors import DataError
from .calendar import Calendar
from .checks import READ_FUNCTION
from .closings import Closings
from .conditions import Condition, checked_column_name, conditions_of
from .parts import Export, Part
from .selection import Selection
from .source import Source

_AS_DATA = Phrase("data=", in_r="`data =`")


@dataclass(frozen=True, eq=False, repr=False, kw_only=True)
class History:
    unit: str | None = None
    calendar: Calendar | None = None
    source: Source | None = None
    # Unless an end of testing was given, these may run on past the end of the failures.
    closings: Closings | None = None
    _part: Part = Part()

    def where(self, where: Mapping[str, Any] | Sequence[str]) -> Self:
        """Return the history of the rows that meet some conditions.

        It is what `read` gives with the same `where`. It ends when the whole table does, and
        starts with it too unless these rows plainly began later. If this history was filtered or
        cut short before, so is the result.

        Args:
            where: A condition such as "Type=Bug", "Resolution!=Duplicate" or
                "Priority>=Critical", a list of them, or a mapping from a header to a value or a
                list of values. Several values for one column are alternatives.

        Raises:
            DataError: The history was not read from a table, a column is not there, a value
                cannot be compared, or a value that no row has leaves nothing.
            InputError: A condition is not written in any of these ways.

        Example:
            >>> import srgm_plugins as srgm
            >>> history = srgm.example("tracker")
            >>> severe = history.where("Priority>=Critical")
            >>> severe.n_failures < history.n_failures, severe.end == history.end
            (True, True)
        """
        return narrowed(self, conditions_of(where))

    def by(self, column: str | int) -> dict[str, Self | DataError]:
        """Return a history for each value in a column, as `read_many` does with `by`.

        Args:
            column: Its header, or its number from 1. A row with several labels is in the group of
                each, and the rows with nothing in the column are the group "(empty)".

        Returns:
            The histories by name. If one cannot be read, its `DataError` is in its place.

        Raises:
            DataError: The history was not read from a table, or the column is not there.

        Example:
            >>> import srgm_plugins as srgm
            >>> groups = srgm.example("tracker").by("Component")
            >>> groups["Reports"] == srgm.example("tracker").where("Component=Reports")
            True
        """
        column = checked_column_name("by", column)
        return each_group(_selection_of(self), column, partial(_of_rows, self))

    def __setstate__(self, state: dict[str, Any]) -> None:
        # A history that an earlier version pickled lacks the fields that were added since.
        for each in fields(self):
            if each.default_factory is not MISSING:
                vars(self)[each.name] = each.default_factory()
            elif each.default is not MISSING:
                vars(self)[each.name] = each.default
        vars(self).update(state)
        _make_read_only(state.values())

    def _known_at(self, time: float) -> dict[str, Any]:
        """The attributes that change when the history is taken back to an earlier time."""
        part = replace(self._part, cut=time)
        if part.last_record is not None and part.last_record > time:
            part = replace(part, last_record=None)
        closings = None if self.closings is None else self.closings.until(time)
        return {"closings": closings, "_part": part}


AnyHistory = TypeVar("AnyHistory", bound=History)


def part_of(data: History) -> Part:
    """For later stages. Users have no need of it, so it is no public member."""
    return data._part  # noqa: SLF001 - see the docstring


def with_part(data: AnyHistory, **changes: Any) -> AnyHistory:
    return replace(data, _part=replace(part_of(data), **changes))


def with_credit(data: AnyHistory, credit: str) -> AnyHistory:
    """The history with a first note, which its parts will have too."""
    assert data.source is not None
    source = replace(data.source, notes=(credit, *data.source.notes))
    return with_part(replace(data, source=source), credit=credit)


def narrowed(
    data: AnyHistory, conditions: Iterable[Condition], *, strict: bool = False
) -> AnyHistory:
    """`History.where`. A criterion is `strict`, and refuses any value that may be a slip."""
    return _of_rows(data, _selection_of(data).where(conditions, strict=strict))


def each_group(
    selection: Selection, column: str | int, history_of: Callable[[Selection], AnyHistory]
) -> dict[str, AnyHistory | DataError]:
    """A group that cannot be read does not stop the others."""
    groups: dict[str, AnyHistory | DataError] = {}
    for name, rows in selection.by(column):
        try:
            groups[name] = history_of(rows)
        except DataError as error:
            groups[name] = error
    return groups


def _export_of(data: Any) -> Export:
    export = part_of(data).export
    if export is None:
        raise DataError(
            say(
                "This history has no table behind it, so it cannot be filtered or grouped. Read "
                "it from its table with ",
                READ_FUNCTION,
                ". A criterion may instead be given a history of its own, as ",
                _AS_DATA,
                ".",
            )
        )
    part = part_of(data)
    if part.cut is None and part.end != data.end:
        raise DataError(
            say(
                "This history was changed after it was read, so its rows no longer give it. "
                "Read it again, with the ",
                Option("end"),
                " that is meant.",
            )
        )
    return export


def _selection_of(data: History) -> Selection:
    selection = Selection.of(_export_of(data).rows, part_of(data).conditions)
    return replace(selection, cautions=part_of(data).cautions)


def _of_rows(whole: AnyHistory, selection: Selection) -> AnyHistory:
    """The history of some of a history's rows, as far as that one goes."""
    export = _export_of(whole)
    data: AnyHistory = export.history(selection)
    try:
        data = _cut_like(whole, data)
    except DataError:
        # These rows had not begun by then.
        data = _cut_like(whole, export.history(selection, own_start=False))
    credit = part_of(whole).credit
    return data if credit is None else with_credit(data, credit)


def _cut_like(whole: History, data: Any) -> Any:
    time = part_of(whole).cut
    if time is None:
        return data
    if whole.calendar and data.calendar and whole.calendar != data.calendar:
        time = data.calendar.to_time(whole.calendar.to_date(time))
    return data.until(float(np.clip(time, 0, data.end)))


def _make_read_only(values: Iterable[Any]) -> None:
    for value in values:
        if isinstance(value, np.ndarray):
            value.flags.writeable = False
        elif isinstance(value, Mapping):
            _make_read_only(value.values())
