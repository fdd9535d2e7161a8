"""Go on where the evidence leaves one reading, and otherwise offer those that work."""

from __future__ import annotations

from collections.abc import Iterable, Iterator, Mapping
from contextlib import suppress
from dataclasses import dataclass, replace
from functools import cached_property
from itertools import chain, islice
from typing import Any

import numpy as np

from .._history.cells import Cell, blank, show
from .._history.conditions import conditions_of
from .._history.failures import FailureData
from .._history.selection import Selection
from .._history.slips import no_row_left
from .._messages import Remedy, joined, say
from .._messages.errors import DataError
from .._messages.lists import listing
from .histories import Builder
from .offers import Reading, offer_of, totals
from .option_table import KINDS
from .options import Ambiguous, Options, check
from .role_table import COUNTED, MARKS, Role
from .roles import LIKELY, RIVAL, Candidate, candidates, rules, stacked
from .tables import Column, Table
from .tables.table import BadCell

# The offers in one refusal. Each takes a pass through the table, so a long table gets fewer.
_OFFERS = 10
_OFFERS_IF_LONG = 3
_ROWS_IF_LONG = 100_000
# The rivals that are built for a caution.
_RIVALS = 3
# Two readings are one history in two units if their ends differ by more than this share,
_OTHER_UNIT = 0.1
# and their times, as shares of the end, agree to within the rounding that a table may have.
_ROUNDING = 1e-3
# The values in these roles only rise, so one that falls may start another history.
_ORDERED = (Role.TIMES, Role.ENDS, Role.PERIODS, Role.CUMULATIVE, Role.NUMBER)
# Each of these pairs of roles says one thing twice, so either column can stand in for the other.
_TWINS = ({Role.GAPS, Role.TIMES}, {Role.COUNTS, Role.CUMULATIVE}, {Role.ENDS, Role.STARTS})
# The options that `use` makes needless.
_REPLACED_BY_USE = ("kind", "column", "effort")


@dataclass(frozen=True)
class _Built:
    """A candidate, and the history that it gives."""

    candidate: Candidate
    data: FailureData


@dataclass(frozen=True)
class WholeTable:
    """What the readings of all the parts of a table have in common."""

    builder: Builder
    options: Options

    @cached_property
    def dated_candidates(self) -> list[Candidate]:
        """The candidates, if the likeliest reads dates. Each part is then read in the same way."""
        try:
            found = candidates(self.builder.table, self.options)
        except DataError:
            return []
        return found if found[0].is_of_kind("dates") else []


@dataclass(frozen=True)
class Choice:
    """The readings of some rows of a table, under the options that were `given`.

    Without `own_start`, the rows start with the table even if they began late.
    """

    whole: WholeTable
    given: Mapping[str, Any]
    selection: Selection
    own_start: bool = True

    @property
    def options(self) -> Options:
        return self.whole.options

    @cached_property
    def _table(self) -> Table:
        return self.whole.builder.table.selected(self.selection)

    @cached_property
    def _candidates(self) -> list[Candidate]:
        found = self._candidates_of_whole_table() or candidates(self._table, self.options)
        if not self.options.stated and not self.options.kind and not _is_of_systems(found[0]):
            advice = stacked(self._table, _best_of(found), Role.COUNTS, Role.GAPS)
            if advice:
                raise DataError(advice)
        return found

    def _candidates_of_whole_table(self) -> list[Candidate]:
        """The few rows of a part cannot show what its dates stand beside, but the table can."""
        if not self.selection.conditions:
            return []
        found = self.whole.dated_candidates
        if len(self._table) == 0:
            # No row is left about which a question could be asked.
            lists = [replace(one, question="") for one in found if _is_of_defects(one)]
            if not lists or not _is_of_defects(found[0]):
                raise no_row_left(self.selection.rows, self.selection.conditions[-1])
            return [min(_best_of(lists), key=lambda one: len(one.roles))]
        # A filter may remove the very rows that left the table's reading in doubt.
        if found and found[0].doubt <= LIKELY and _wins(found[0], found):
            return found
        return []

    def history(self) -> FailureData:
        """The history, if the best readings agree on it."""
        return self._cautioned(self._chosen.candidate, self._chosen.data)

    @cached_property
    def _chosen(self) -> _Built:
        aided = self.options.kind is not None or self.options.column is not None
        if question := self._candidates[0].question:
            raise self._refusal(question)
        chosen: _Built | None = None
        for candidate in self._candidates:
            if chosen and candidate.rank != chosen.candidate.rank:
                break
            if candidate.doubt > LIKELY and not aided:
                why = [c.question for c in self._candidates if rules.SAME_DATE in c.rules][:1]
                why.append("No header says which column has the failures.")
                raise self._refusal(joined(" ", why))
            try:
                built = _Built(candidate, self._build(candidate, self.options))
            except DataError as error:
                if candidate.tentative and (chosen or candidate is not self._candidates[-1]):
                    continue
                raise self._refusal(error.cause, candidate, error.option) from None
            if chosen is None:
                chosen = built
            elif not _same(chosen, built):
                raise self._refusal(self._difference(chosen.candidate, candidate))
        assert chosen is not None
        return chosen

    def readings(self) -> Iterator[Reading]:
        """The likely ones and their rivals or, if none is both likely and sound, all that work."""
        return chain(self._filtered_readings(), self._unfiltered_readings())

    def _filtered_readings(self) -> Iterator[Reading]:
        """The reading of the rows that a filter keeps, where one would answer the question."""
        where = self._candidates[0].where
        if not where or any(condition.is_group for condition in self.selection.conditions):
            return
        given = {**self.given, "where": _with_condition(self.given.get("where"), where)}
        with suppress(DataError):
            choice = replace(
                self, given=given, selection=self.selection.where(conditions_of(where))
            )
            for reading in islice(choice.readings(), 1):
                further: dict[str, Any] = {"where": where}
                if choice.needs_options():
                    further |= offer_of(reading).remedy.options
                description = f"{reading.description}, in the rows that failed"
                yield Reading(reading.data, reading.options, description, further)

    def needs_options(self) -> bool:
        """Whether the rows are refused under the options that were given."""
        try:
            self.history()
        except DataError:
            return True
        return False

    def _unfiltered_readings(self) -> Iterator[Reading]:
        likely = [c for c in self._candidates if c.doubt == LIKELY and not c.tentative]
        if likely and all(map(self._works, likely[:_OFFERS])):
            return self._working(c for c in self._candidates if c.doubt <= RIVAL)
        return self._working(self._minding_bad_cells(likely[:_OFFERS]))

    def _minding_bad_cells(self, likely: list[Candidate]) -> list[Candidate]:
        """The candidates, but for those that work only by ignoring the column with a bad cell."""
        among = self._candidates
        for failed in likely:
            try:
                self._build(failed, self.options)
            except BadCell as error:
                among = [c for c in among if _minds(c, failed, error.position)]
            except DataError:
                continue
        return among

    def _build(self, candidate: Candidate, options: Options) -> FailureData:
        return self.whole.builder.build(candidate.roles, options, self.selection, self.own_start)

    def _works(self, candidate: Candidate) -> bool:
        return next(self._working([candidate]), None) is not None

    def _working(self, among: Iterable[Candidate]) -> Iterator[Reading]:
        """The readings of those candidates that can be built, with each result once."""
        seen: list[FailureData] = []
        for candidate in among:
            for reading in self._expanded(candidate, {}):
                data = reading.data
                # Any column of zeros would give a history with no failure.
                if data.n_failures == 0 and candidate.doubt > LIKELY:
                    continue
                if not any(data == other and data.calendar == other.calendar for other in seen):
                    seen.append(data)
                    yield reading

    def _expanded(self, candidate: Candidate, further: dict[str, Any]) -> Iterator[Reading]:
        """A candidate's reading or, where a format is in doubt, one for each format."""
        columns = [(self._table.at[p], role) for p, role in sorted(candidate.roles.items())]
        use = {column.key: str(role) for column, role in columns}
        kept = {name: value for name, value in self.given.items() if name not in _REPLACED_BY_USE}
        options = kept | further | {"use": use}
        try:
            data = self._build(candidate, check(**options))
        except Ambiguous as doubt:
            for choice in doubt.choices:
                yield from self._expanded(candidate, further | choice)
        except DataError:
            return
        else:
            # Where only a format was in doubt, the roles need not be typed.
            if not further or candidate.doubt > LIKELY or not _wins(candidate, self._candidates):
                further = {"use": use} | further
            roles = _roles_in_words(columns, with_marks=bool(candidate.question))
            description = f"{totals(data)}, with {roles}"
            yield Reading(data, options, description, further, self._kind(candidate, further))

    def _kind(self, candidate: Candidate, further: Mapping[str, Any]) -> str | None:
        """The value of `kind` that selects this reading as well, with less to type."""
        if self.options.kind or self.options.stated or list(further) != ["use"]:
            return None
        for kind in filter(candidate.is_of_kind, KINDS):
            with suppress(DataError):
                options = replace(self.options, kind=kind)
                if _wins(candidate, candidates(self._table, options)):
                    # Empty rows at the end are skipped only where the roles are given.
                    if any(blank(self._last_cell(position)) for position in candidate.roles):
                        self._build(candidate, options)
                    return kind
        return None

    def _last_cell(self, position: int) -> Cell:
        return self._table.at[position].cells[-1]

    def _difference(self, a: Candidate, b: Candidate) -> str:
        for position in sorted(a.roles.keys() & b.roles.keys()):
            one = a.roles[position].about.described
            other = b.roles[position].about.described
            if one and other and one != other:
                return f"The values in {self._table.at[position]} could be {one} or {other}."
        return "Its columns can be read in more than one way."

    def _refusal(
        self, why: str, failed: Candidate | None = None, option: str | None = None
    ) -> DataError:
        """An error that offers the readings that work, or says that histories are stacked."""
        if failed and (advice := stacked(self._table, [failed], *_ORDERED)):
            return DataError(say(why, " ", advice), option=option)
        if _may_have_decimal_commas(self._table):
            why = say(why, " If each line is one number, give ", Remedy({"decimal": ","}), ".")
        most = _OFFERS if len(self._table) < _ROWS_IF_LONG else _OFFERS_IF_LONG
        return DataError(why, option=option, offers=map(offer_of, islice(self.readings(), most)))

    def _cautioned(self, best: Candidate, data: FailureData) -> FailureData:
        """The history, with a word on any rival that also fits."""
        assert data.source is not None
        rivals = [c for c in self._candidates if c.doubt == best.doubt + RIVAL]
        if self.options.kind:
            rivals = [c for c in rivals if c.is_of_kind("counts") == best.is_of_kind("counts")]
        others = [reading for reading in self._working(rivals[:_RIVALS]) if reading.data != data]
        if not others:
            return data
        chosen = next(self._working([best])).description
        caution = f"Check how the data was read: it was taken as {chosen}."
        for offer in map(offer_of, others):
            remedy = offer.shorter or offer.remedy
            caution = say(caution, " With ", remedy, f" it is {offer.description}.")
        return replace(data, source=replace(data.source, cautions=(*data.source.cautions, caution)))


def _roles_in_words(columns: Iterable[tuple[Column, Role]], with_marks: bool) -> str:
    said = []
    for column, role in columns:
        if role.about.described:
            said.append(f"{_called(column)} as {role.about.described}")
        elif role in MARKS and with_marks:
            said.append(f"{_called(column)} for which rows are failures")
    return listing(said)


def _called(column: Column) -> str:
    if column.key == column.name:
        return show(column.name)
    return f"column {column.position}"


def _may_have_decimal_commas(table: Table) -> bool:
    """Whether each line is like "12,5", which was taken for two columns."""
    paired = table.grid.delimiter == "," and list(table.names.values()) == ["", ""]
    return paired and all("".join(row).isdigit() for row in table.head)


def _minds(candidate: Candidate, failed: Candidate, position: int) -> bool:
    """Whether a candidate keeps what the column at `position` held in the reading that failed."""
    role = failed.roles.get(position)
    if position in candidate.roles or role in (None, Role.NUMBER):
        return True
    kept = {own for place, own in failed.roles.items() if candidate.roles.get(place) is own}
    return any(role in pair and pair & kept for pair in _TWINS)


def _with_condition(given: Any, condition: str) -> Any:
    """A value of the option `where`, with one more condition of the form COLUMN=VALUE."""
    if given is None:
        return condition
    if isinstance(given, Mapping):
        column, _, value = condition.partition("=")
        return {**given, column: value}
    if isinstance(given, str):
        return [given, condition]
    return [*given, condition]


def _is_of_systems(candidate: Candidate) -> bool:
    return Role.SYSTEM in candidate.roles.values()


def _is_of_defects(candidate: Candidate) -> bool:
    """Whether each row is one defect with its date."""
    roles = candidate.roles.values()
    return candidate.is_of_kind("dates") and {*COUNTED, Role.SYSTEM, Role.EVENTS}.isdisjoint(roles)


def _best_of(ranked: list[Candidate]) -> list[Candidate]:
    return [candidate for candidate in ranked if candidate.rank == ranked[0].rank]


def _wins(candidate: Candidate, ranked: list[Candidate]) -> bool:
    """Whether the candidate is the best, with no tie and no question."""
    if ranked[0].question:
        return False
    return [best.roles for best in _best_of(ranked)] == [candidate.roles]


def _same(a: _Built, b: _Built) -> bool:
    """Whether two readings give one history, though perhaps in two units of time."""
    if a.data == b.data:
        return a.data.calendar == b.data.calendar
    times, seen = a.data.cumulative()
    other_times, other_seen = b.data.cumulative()
    return (
        sorted(a.candidate.roles.values()) == sorted(b.candidate.roles.values())
        and a.data.calendar is None
        and np.array_equal(seen, other_seen)
        and not np.isclose(a.data.end, b.data.end, rtol=_OTHER_UNIT)
        and np.allclose(times / a.data.end, other_times / b.data.end, rtol=0, atol=_ROUNDING)
    )
