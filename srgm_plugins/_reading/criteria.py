"""The closings of the rows that an exit criterion is about, which may be few or none."""

from __future__ import annotations

import re
from collections.abc import Iterator, Sequence
from dataclasses import replace
from typing import Any, NamedTuple

import numpy as np

from .._history.closings import Closings
from .._history.failures import FailureData
from .._messages import Option, Part, Remedy, parts_of, say
from .._messages.errors import DataError, InputError, suggest
from .cells import blank, fold, listing, plural, show, text_of
from .choice import Choice
from .histories.unlabelled import rows_where, unlabelled
from .options import Condition, check
from .tables import Column, Table
from .tables.filters import filter_rows
from .words import section

# What people put between several values, where a criterion takes only one to a condition.
_BETWEEN_VALUES = re.compile(r"\s*[,;|]\s*|\s+(?:or|and)\s+")
# The values that are searched for a near miss, which is slow.
_SEARCHED = 1000
# Only a value that is this much like another is taken for a misspelling of it. Grades such as
# "P0 - Stop" and "P3 - Low" share much, and to offer the wrong one could pass a gate.
_A_MISSPELLING = 0.75
# A column with up to this many values may be a scale, whose top grade has not yet been needed.
_FEW_GRADES = 6


class Selected(NamedTuple):
    """Some defects' closings, and whatever may have kept an open defect out of them.

    The cautions are among the closings' `problems` too, since those stand beside a verdict.
    """

    closings: Closings
    cautions: tuple[str, ...]


def conditions_of(further: Any) -> tuple[Condition, ...]:
    """The conditions of a criterion's filter, which is written like the option `where`."""
    try:
        return check(where=further).where
    except InputError as error:
        raise type(error)(_of_a_criterion(error.cause)) from None


def selected(choice: Choice, data: FailureData, conditions: Sequence[Condition]) -> Selected:
    """The closings of the rows of a history that meet some further conditions."""
    if data.closings is None:
        raise DataError(
            say(
                "No column says when defects were closed: export that date too, or give its "
                "column the role closed with ",
                Option("use"),
                ".",
            )
        )
    table = choice.builder.table
    cautions: list[str] = []
    for condition in conditions:
        cautions += _absent_values(table.whole, condition)
        cautions += _overlap(table.whole, condition, choice.options.where)
    rows = rows_where(table, conditions)
    if rows:
        closings = choice.closings(rows, data.calendar)
        assert closings is not None
        of_filter = filter_rows(replace(table, cautions=()), conditions).cautions
        cautions += map(_of_a_criterion, of_filter)
    else:
        closings = Closings(np.empty(0), np.empty(0), data.closings.ages_known)
        if choice.options.where:
            cautions += _all_left_out(table.whole, conditions)
    bare = unlabelled(table, conditions)
    if bare.rows and closings.ages_known:
        of_bare = choice.closings(bare.rows, data.calendar)
        assert of_bare is not None
        cautions += bare.cautions(of_bare)
    problems = tuple(dict.fromkeys([*cautions, *closings.problems]))
    return Selected(replace(closings, problems=problems), problems)


def _of_a_criterion(message: str) -> str:
    """A message about the option `where`, in the words of a criterion's own filter."""
    parts: list[Part] = []
    for part in parts_of(message):
        if part == Option("where"):
            parts.append("Its filter")
        elif isinstance(part, Remedy) and "where" in part.options:
            parts.append(f"“and {part.options['where']}”")
        else:
            parts.append(part)
    return say(*parts)


def _absent_values(export: Table, condition: Condition) -> Iterator[str]:
    """Refuse a value that no row has, unless it is a grade on the scale that its column uses.

    A misspelt value, or one of another tracker, would otherwise find no open defect, and pass.
    """
    try:
        columns = export.find(condition.column, "where")
    except DataError as error:
        raise DataError(_of_a_criterion(error.cause)) from None
    if condition.negated:
        return
    present = {fold(cell) for column in columns for cell in set(column.cells)} - {""}
    for value in condition.values:
        if fold(value) in present or rows_where(export, [replace(condition, values=(value,))]):
            continue
        grades = {*present, fold(value)}
        if not present or not any(grades <= scale for scale in section("scales").values()):
            raise _slip(columns, value)
        yield f"No defect in the export has {show(value)} in {columns[0]}."


def _slip(columns: Sequence[Column], value: Any) -> DataError:
    column = columns[0]
    cells = (cell for each in columns for cell in each.cells if not blank(cell))
    values = list(dict.fromkeys(map(text_of, cells)))
    why = f"No defect has {show(value)} in {column}, which may be a slip: correct the filter."
    several = _BETWEEN_VALUES.split(text_of(value))
    if len(several) > 1:
        each_alone = " and ".join(f"{column.key}={one}" for one in several)
        why += f" For several values, write “where {each_alone}”."
    else:
        why += suggest(text_of(value), values[:_SEARCHED], _A_MISSPELLING)
    if not values:
        return DataError(f"{why} That column is empty.")
    why += f" The values are {listing(map(show, values))}."
    if len(values) <= _FEW_GRADES and len(several) == 1:
        others = " and ".join(f"{column.key}!={one}" for one in values)
        why += f" If no defect has had your value yet, rule out the others: “where {others}”."
    return DataError(why)


def _overlap(export: Table, condition: Condition, shared: Sequence[Condition]) -> Iterator[str]:
    """Refuse a condition whose rows the `shared` filter has removed by the same column."""
    column = export.find(condition.column, "where")[0]
    same = [each for each in shared if export.find(each.column, "where")[0] is column]
    if not same:
        return
    kept = set(rows_where(export, same))
    parts = [condition]
    if not condition.negated:
        parts = [replace(condition, values=(value,)) for value in condition.values]
    for part in parts:
        wanted = rows_where(export, [part])
        verb = "is not" if part.negated else "is"
        test = f"{column} {verb} {' or '.join(map(show, part.values))}"
        if wanted and kept.isdisjoint(wanted):
            raise DataError(
                say(
                    Option("where"),
                    f" leaves out the {plural(len(wanted), export.noun)} where {test}, which "
                    "this criterion is about: drop its condition on that column, and put that "
                    "in the criteria that need it.",
                )
            )
        # To exclude some values in each of the two filters is no conflict.
        lost = len(set(wanted) - kept)
        if lost and part.negated and not all(each.negated for each in same):
            yield say(
                Option("where"),
                f" leaves out {plural(lost, export.noun)} where {test}, so the criterion does "
                "not count them.",
            )


def _all_left_out(export: Table, conditions: Sequence[Condition]) -> Iterator[str]:
    """A filter on other columns, such as the version, may rightly leave a criterion no row."""
    wanted = rows_where(export, conditions)
    if wanted:
        yield say(
            Option("where"),
            f" leaves out every {export.noun} that the criterion is about "
            f"({export.where(wanted)}): check that this is meant.",
        )
