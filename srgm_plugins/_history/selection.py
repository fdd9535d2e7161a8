"""The rows that some conditions keep, with a note on each condition."""

from __future__ import annotations

import re
from collections.abc import Callable, Iterable, Iterator
from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np

from .._messages import Remedy, say
from .._messages.lists import listing, plural
from . import slips
from .cells import fold, show, text_of
from .conditions import EQUAL, Condition
from .rows import Cells, Field, Flags, Rows, key_of, matches


@dataclass(frozen=True, eq=False)
class Selection:
    """Some of a table's rows.

    Attributes:
        conditions: Every row that is `kept` meets them all.
        cautions: Doubts about how the rows were picked, to be shown beside the answers.
    """

    rows: Rows
    kept: Flags
    conditions: tuple[Condition, ...] = ()
    notes: tuple[str, ...] = ()
    cautions: tuple[str, ...] = ()

    @classmethod
    def of(cls, rows: Rows, conditions: Iterable[Condition] = ()) -> Selection:
        """With conditions that have been checked before."""
        selection = cls(rows, np.ones(len(rows), dtype=bool))
        for condition in conditions:
            selection = selection._with(condition)
        return selection

    def where(self, conditions: Iterable[Condition], *, strict: bool = False) -> Selection:
        """Those of these rows that also meet further conditions.

        A value that may be a slip is refused if it leaves no row or, with `strict`, in any case.
        """
        further = [self._as_meant(condition) for condition in conditions]
        narrower = self
        for condition in further:
            narrower = narrower._with(condition)
        cautions = slips.check(self.rows, self.conditions, further, strict)
        return replace(narrower, cautions=(*narrower.cautions, *cautions))

    def by(self, column: str | int) -> Iterator[tuple[str, Selection]]:
        """The name and the rows of each group. A row with two labels is in both groups."""
        field = self.rows.under(column, "by")
        slips.refuse_block_labels(self.rows, field)
        for name in field.groups(self.kept):
            yield name, self._with(Condition(column, EQUAL, (name,), is_group=True))

    @cached_property
    def indices(self) -> list[int]:
        return np.flatnonzero(self.kept).tolist()

    @property
    def picked(self) -> frozenset[int]:
        """The columns in which the values to keep were named."""
        naming = (one for one in self.conditions if one.test == EQUAL)
        return frozenset(p for one in naming for p in self.rows.tested_by(one).positions)

    def left_out_as_empty(self) -> tuple[Flags, str]:
        """The rows that would be kept if their empty cells were filled in, and those columns."""
        would_be_kept = np.ones(len(self.rows), dtype=bool)
        columns = []
        for condition in self.conditions:
            field = self.rows.tested_by(condition)
            passing = field.meeting(condition)
            silent = field.is_silent_on(condition)
            if not condition.is_negated and not condition.is_group and silent.any():
                passing = passing | silent
                columns.append(str(field))
            would_be_kept &= passing
        return would_be_kept & ~self.kept, " or ".join(dict.fromkeys(columns))

    def _as_meant(self, condition: Condition) -> Condition:
        """A header may itself end in a sign, as "Urgent!" does."""
        key = condition.mapping_key
        if key is not None and self.rows.names.matching(key):
            return Condition(key, EQUAL, condition.values)
        return condition

    def _with(self, condition: Condition) -> Selection:
        field = self.rows.tested_by(condition)
        kept = self.kept & field.meeting(condition)
        if condition.is_group:
            note = self._note_on_group(field, condition, kept)
            cautions = self._cautions_on_groups(field)
        else:
            note = self._note_on_filter(field, condition, kept)
            cautions = self._cautions_on_filter(field, condition, kept)
        return Selection(
            self.rows,
            kept,
            (*self.conditions, condition),
            (*self.notes, note),
            (*self.cautions, *cautions),
        )

    def _counted(self, rows: Flags) -> str:
        return plural(int(rows.sum()), self.rows.noun)

    def _note_on_group(self, field: Field, group: Condition, kept: Flags) -> str:
        note = f"Took the {self._counted(kept)} where {slips.in_words(field, group)}."
        shared = self.kept & field.in_several_groups
        if shared.any():
            note += f" Groups overlap in {self._counted(shared)} with several values."
        return note

    def _cautions_on_groups(self, field: Field) -> Iterator[str]:
        """A caution if the groups come from cells that were split at commas or semicolons."""
        if not field.lists_labels:
            return
        split, example = _holding(field, self.kept, lambda cell: len(field.parts(cell)) > 1)
        if split.any():
            yield (
                f"{_split_cells(field, example)}, and so {plural(int(split.sum()), 'row')} may "
                "count in several groups: check that they are lists of labels."
            )

    def _note_on_filter(self, field: Field, condition: Condition, kept: Flags) -> str:
        note = f"Kept the {self._counted(kept)} where {slips.in_words(field, condition)}"
        dropped = self.kept & ~kept
        if dropped.any():
            note += f"; left out {dropped.sum():,} ({self.rows.named(dropped)})"
        bare = dropped & field.empty
        if bare.any() and not condition.is_negated:
            note += f", {bare.sum():,} of them with nothing in that column"
        absent = slips.absent_values(field, condition)
        if absent:
            note += f". No {self.rows.noun} has {listing(map(show, absent))}"
        return say(note, ".", slips.hint(field, absent))

    def _cautions_on_filter(self, field: Field, condition: Condition, kept: Flags) -> Iterator[str]:
        if condition.is_comparison:
            return
        for value in slips.unused_grades(self.rows, condition):
            yield f"No defect in the export has {show(value)} in {field}."
        matched, unmatched = kept, self.kept & ~kept
        if condition.is_negated:
            matched, unmatched = unmatched, matched
        yield from _matched_as_labels(field, matched, condition)
        yield from self._inside_other_cells(field, unmatched, condition)

    def _inside_other_cells(
        self, field: Field, unmatched: Flags, condition: Condition
    ) -> Iterator[str]:
        """A caution if a value stands, as a word of its own, in cells that did not match."""
        values = {key_of(value): value for value in condition.values if key_of(value)}
        if not values:
            return
        either = "|".join(map(re.escape, sorted(values)))
        # "2.1" is not in "2.10" or "2.1.1", nor "bug" in "debug".
        word = re.compile(rf"(?<!\w)(?<!\d\.)(?:{either})(?!\w|\.\d)")
        holding, example = _holding(field, unmatched, lambda cell: bool(word.search(fold(cell))))
        if not holding.any():
            return
        value = values[word.findall(fold(example))[0]]
        fate = "kept" if condition.is_negated else "left out"
        yield say(
            f"In {field}, {show(value)} also stands inside cells such as {show(example)}, in "
            f"{plural(int(holding.sum()), 'row')} that {_were(holding)} {fate} "
            f"({self.rows.named(holding)}). If it is meant there too, add each such cell, as ",
            Remedy({"where": f"{field.key}{condition.test}{example}"}),
            ".",
        )


def _matched_as_labels(field: Field, matched: Flags, condition: Condition) -> Iterator[str]:
    """A caution if some cells match only because they were split at commas or semicolons."""
    keys = set(map(key_of, condition.values))

    def has_label(cell: str) -> bool:
        parts = field.parts(cell)
        if len(parts) == 1 or matches(cell, keys):
            return False
        return any(matches(part, keys) for part in parts)

    split, example = _holding(field, matched, has_label)
    if split.any():
        fate = "left out" if condition.is_negated else "kept"
        yield (
            f"{_split_cells(field, example)}, and so {plural(int(split.sum()), 'more row')} "
            f"{_were(split)} {fate}: check that they are lists of labels."
        )


def _holding(field: Field, among: Flags, test: Callable[[str], bool]) -> tuple[Flags, str]:
    """Those of some rows that have a text which passes a test, and the first such text."""

    def passing(cells: Cells) -> list[str]:
        return [cell for cell in cells if isinstance(cell, str) and test(cell)]

    found = among & field.rows_with(lambda cells: bool(passing(cells)))
    if not found.any():
        return found, ""
    first_row = int(found.argmax())
    return found, text_of(passing(field.cells(first_row))[0])


def _split_cells(field: Field, example: str) -> str:
    return f"In {field}, cells such as {show(example)} were split into labels"


def _were(rows: Flags) -> str:
    return "was" if rows.sum() == 1 else "were"
