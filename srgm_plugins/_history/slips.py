"""Conditions that may not say what was meant.

A misspelt value finds no open defect, and so would pass a gate. So would a condition whose rows an
earlier filter has removed, and a comparison that passes over a value which it does not know.
"""

from __future__ import annotations

import re
from collections.abc import Iterable, Iterator, Sequence
from typing import Any

import numpy as np

from .._messages import Option, Phrase, Piece, Remedy, parts_of, say
from .._messages.errors import DataError, suggest
from .._messages.lists import listing, plural
from .cells import Cell, fold, show, text_of
from .conditions import EQUAL, VERBS, Condition, parted_at_and
from .rows import Field, Flags, Rows

# What people put between several values, where a condition takes only one.
_BETWEEN_VALUES = re.compile(r"\s*[,;|]\s*|\s+(?:or|and)\s+")
# The values that are searched for a near miss, which is slow.
_SEARCHED = 1000
# Only a value that is this much like another is taken for a misspelling of it. Grades such as
# "P0 - Stop" and "P3 - Low" share much, and to offer the wrong one could pass a gate.
_A_MISSPELLING = 0.75
# A column with up to this many values may be a scale, whose top grade has not yet been needed.
_FEW_GRADES = 6
# The rows by which a column is judged to hold the labels of blocks.
_JUDGED = 1000
# The filter that came before. As a phrase, it is not mistaken for the one that is being checked.
_EARLIER_FILTER = Phrase(say(Option("where")))


def check(
    rows: Rows, earlier: Sequence[Condition], further: Sequence[Condition], strict: bool
) -> list[str]:
    """Refuse the `further` conditions, or give the cautions on how they meet the `earlier` ones.

    A value that no row has may be harmless beside others that keep some rows. With `strict`, it is
    refused then too.
    """
    conditions = [*earlier, *further]
    # The other groups judge the rows that one group leaves out.
    filters = [one for one in earlier if not one.is_group]
    is_empty = not _meeting_all(rows, conditions).any()
    cautions: list[str] = []
    for condition in further:
        field = rows.tested_by(condition)
        if condition.test == EQUAL and "" not in map(fold, condition.values):
            refuse_block_labels(rows, field)
        if condition.is_comparison:
            _refuse_unordered(rows, condition, conditions)
            _refuse_contradiction(rows, condition, further)
        _refuse_joined(rows, condition)
        if strict:
            _refuse_slip(rows, condition)
        elif is_empty and _misspelt(rows, condition):
            raise no_row_left(rows, condition)
        if strict or is_empty:
            cautions += _overlap(rows, condition, filters)
    if is_empty:
        cautions += _all_left_out(rows, further, filters)
    return cautions


def in_words(field: Field, condition: Condition) -> str:
    """Such as "column 'Priority' is 'Blocker' or 'Critical'"."""
    return f"{field} {VERBS[condition.test]} {' or '.join(map(show, condition.values))}"


def absent_values(field: Field, condition: Condition) -> list[Cell]:
    """The values that a condition names, and that no row of the whole table has."""
    if condition.is_comparison or condition.is_group:
        return []
    return [value for value in condition.values if not field.has([value]).any()]


def unused_grades(rows: Rows, condition: Condition) -> list[Cell]:
    """Those of the wanted values that no row has yet, but that are on the column's scale."""
    field = rows.tested_by(condition)
    absent = absent_values(field, condition)
    if condition.is_negated or not absent:
        return []
    present = set(map(fold, field.values)) - {""}
    if not present:
        return []
    return [value for value in absent if rows.meanings.share_a_scale({*present, fold(value)})]


def hint(field: Field, absent: list[Cell]) -> str:
    """What may have been meant by the first value that no row has."""
    if not absent:
        return ""
    wanted = text_of(absent[0])
    nearest = suggest(wanted, field.values[:_SEARCHED], _A_MISSPELLING)
    if "," in wanted:
        return say(nearest, " For several values, repeat ", Option("where"), ".")
    return nearest


def no_row_left(rows: Rows, condition: Condition) -> DataError:
    field = rows.tested_by(condition)
    return DataError(
        say(
            f"No {rows.noun} is left where {in_words(field, condition)}: check ",
            Option("where"),
            ".",
            hint(field, absent_values(field, condition)),
            f" The values are {listing(map(show, field.values))}.",
        ),
        option="where",
    )


def refuse_block_labels(rows: Rows, field: Field) -> None:
    """Merged cells, once saved as text, leave a label in only the first row of its block."""
    if len(field.positions) > 1 or field.empty[0] or not field.empty[:_JUDGED].any():
        return
    head = [field.cells(row)[0] for row in range(min(len(rows), _JUDGED))]
    labels = [label for label in map(fold, head) if label]
    once = len(set(labels)) == len(labels) and 2 * len(labels) < len(head)
    if once and isinstance(head[0], str):
        raise DataError(
            f"Each value in {field} stands once, over empty cells, as if it labelled a block: "
            "fill it in for every row that it covers."
        )


def of_a_criterion(message: str) -> str:
    """A message about the option `where`, in the words of a criterion's own filter."""
    parts: list[Piece] = []
    for part in parts_of(message):
        if part == Option("where"):
            parts.append("its filter" if parts else "Its filter")
        elif isinstance(part, Remedy) and "where" in part.options:
            parts.append(f"“and {part.options['where']}”")
        else:
            parts.append(part)
    return say(*parts)


def _meeting_all(rows: Rows, conditions: Iterable[Condition]) -> Flags:
    kept = np.ones(len(rows), dtype=bool)
    for condition in conditions:
        kept &= rows.meeting(condition)
    return kept


def _misspelt(rows: Rows, condition: Condition) -> list[Any]:
    """The wanted values that no row has, and that are no grade of the column's scale either."""
    if condition.is_negated:
        return []
    grades = unused_grades(rows, condition)
    absent = absent_values(rows.tested_by(condition), condition)
    return [value for value in absent if value not in grades]


def _refuse_slip(rows: Rows, condition: Condition) -> None:
    misspelt = _misspelt(rows, condition)
    if not misspelt:
        return
    field = rows.tested_by(condition)
    wanted = text_of(misspelt[0])
    values = list(filter(None, field.values))
    why = f"No defect has {show(wanted)} in {field}, which may be a slip: correct the filter."
    several = _BETWEEN_VALUES.split(wanted)
    if len(several) > 1:
        named = (one.removeprefix(f"{condition.column}=") for one in several)
        each_alone = " and ".join(f"{field.key}={one}" for one in named)
        why += f" For several values, write “where {each_alone}”."
    else:
        why += suggest(wanted, values[:_SEARCHED], _A_MISSPELLING)
    if not values:
        raise DataError(f"{why} That column is empty.")
    why += f" The values are {listing(map(show, values))}."
    if len(values) <= _FEW_GRADES and len(several) == 1:
        others = " and ".join(f"{field.key}!={one}" for one in values)
        why += f" If no defect has had your value yet, rule out the others: “where {others}”."
    raise DataError(why)


def _refuse_unordered(rows: Rows, comparison: Condition, conditions: list[Condition]) -> None:
    """Refuse a value that is neither above nor below the bound, unless its row is out anyway."""
    field = rows.tested_by(comparison)
    [bound] = comparison.values
    kind = field.order(bound).kind
    if field.is_silent_on(comparison).all():
        why = f"No value in {field} is {kind}, so none can be compared with {show(bound)}: "
        raise DataError(f"{why}name the values to keep with =, or another column.", option="where")
    # Most labels are no grades.
    if field.is_headed_labels:
        return
    unordered = field.not_comparable(bound)
    for other in conditions:
        passing = rows.meeting(other)
        if other.is_comparison:
            passing = passing | rows.tested_by(other).not_comparable(other.values[0])
        unordered = unordered & passing
    if not unordered.any():
        return
    value = text_of(field.labels(int(unordered.argmax()))[0])
    raise DataError(
        say(
            f"In {field}, {show(value)} is not {kind}, so it cannot be compared with "
            f"{show(bound)}. Check {rows.named(unordered)}, or name the values to keep with =. ",
            "To leave that value out, add ",
            Remedy({"where": f"{field.key}!={value}"}),
            ".",
        ),
        option="where",
    )


def _refuse_contradiction(rows: Rows, comparison: Condition, beside: Sequence[Condition]) -> None:
    """Two values of one column are alternatives, but a value and a comparison are not."""
    field = rows.tested_by(comparison)
    for other in beside:
        if other.test != EQUAL or rows.tested_by(other) is not field or field.lists_labels:
            continue
        for one in other.each_value():
            wanted = field.meeting(one)
            if wanted.any() and not (wanted & field.meeting(comparison)).any():
                raise DataError(
                    f"There can be no {rows.noun} where {in_words(field, comparison)} and is "
                    f"{show(one.values[0])} too. To keep both kinds, use one comparison, or name "
                    "each value with =.",
                    option="where",
                )


def _refuse_joined(rows: Rows, condition: Condition) -> None:
    """In "A!=1 and B=2" as one condition, the value would be "1 and B=2", which removes no row."""
    for value in absent_values(rows.tested_by(condition), condition):
        first, *others = parted_at_and(text_of(value))
        if others:
            each = listing(map(show, [f"{condition.column}{condition.test}{first}", *others]))
            why = f" has several conditions in one text: give {each} each by itself, in a list."
            raise DataError(say(Option("where"), why))


def _overlap(rows: Rows, condition: Condition, earlier: Sequence[Condition]) -> Iterator[str]:
    """Refuse a condition whose rows an `earlier` one on the same column has removed."""
    field = rows.tested_by(condition)
    same = [one for one in earlier if rows.tested_by(one) is field]
    same = [one for one in same if not _bound_a_period(field, one, condition)]
    if not same:
        return
    kept = _meeting_all(rows, same)
    parts = [condition] if condition.is_negated else condition.each_value()
    for part in parts:
        wanted = field.meeting(part)
        lost = wanted & ~kept
        if not lost.any():
            continue
        which = f"{plural(int(lost.sum()), rows.noun)} where {in_words(field, part)}"
        if part.is_comparison or not (wanted & kept).any():
            remedy = "drop its condition on that column, and put that only where it is needed."
            raise DataError(say(_EARLIER_FILTER, f" leaves out the {which}: {remedy}"))
        # To exclude some values in each of the two filters is no conflict.
        if part.is_negated and not all(one.is_negated for one in same):
            yield say(_EARLIER_FILTER, f" leaves out {which}, so they are not counted.")


def _bound_a_period(field: Field, first: Condition, second: Condition) -> bool:
    """Whether one gives a first date, and the other a last."""
    are_opposed = {first.test[0], second.test[0]} == {"<", ">"}
    return are_opposed and field.order(first.values[0]).is_of_dates


def _all_left_out(
    rows: Rows, further: Sequence[Condition], earlier: Sequence[Condition]
) -> Iterator[str]:
    """A filter on other columns, such as the version, may rightly leave a criterion no row."""
    wanted = _meeting_all(rows, further)
    tests = " and ".join(in_words(rows.tested_by(one), one) for one in further)
    if wanted.any() and not (wanted & _meeting_all(rows, earlier)).any():
        yield say(
            _EARLIER_FILTER,
            f" leaves out every {rows.noun} where {tests} ({rows.named(wanted)}): "
            "check that this is meant.",
        )
    elif not wanted.any() and not any(unused_grades(rows, one) for one in further):
        yield f"The export has no {rows.noun} where {tests}."
