"""Exit criteria as the user states them: each a target, for all the data or for some rows."""

from __future__ import annotations

import math
import re
from collections.abc import Callable, Iterable, Mapping, Sequence
from dataclasses import dataclass, replace
from typing import TYPE_CHECKING, Any

import numpy as np

from .._decision.questions import TARGETS
from .._history.closings import Closings
from .._history.failures import FailureData, FailureTimes, Source, check_history
from .._messages import Option, Phrase, say
from .._messages.arguments import Name, refusal, several
from .._messages.errors import DataError, InputError, message_of, suggest

if TYPE_CHECKING:
    from .._reading.options import Condition

_TARGETS = tuple(question.name for question in TARGETS)
# Besides its target, a criterion may have its own values for these questions.
_OWN_QUESTIONS = ("mission", "level")
_KEYS = ("name", "where", "data", *_TARGETS, *_OWN_QUESTIONS)
_EXAMPLE = '"target-open=0 where Priority=Blocker"'
# Rows began late if, at their later rate, this many would have come before the first of them.
_LATE_START = 7


@dataclass(frozen=True)
class Wanted:
    """One criterion. Its `filters` are like "Priority=Blocker", and `data` is what they keep."""

    name: str | None
    questions: Mapping[str, Any]
    filters: tuple[str, ...] = ()
    data: FailureData | None = None

    def stated(self) -> dict[str, Any]:
        """As a configuration holds it."""
        found: dict[str, Any] = {}
        if self.name:
            found["name"] = self.name
        if self.filters:
            found["where"] = list(self.filters)
        return {**found, **self.questions}


def parse(given: Any, option: Name) -> tuple[Wanted, ...]:
    """Each criterion is a mapping, or text such as "target-open=0 where Priority=Blocker"."""
    if isinstance(given, str | Mapping | Wanted) or not isinstance(given, Iterable):
        given = [given]
    return tuple(_parsed(one, option) for one in given)


def _parsed(given: Any, option: Name) -> Wanted:
    if isinstance(given, Wanted):
        return given
    if isinstance(given, str):
        given = _from_text(given, option)
    if not isinstance(given, Mapping):
        raise refusal(option, f" has {given!r}: give each criterion as in {_EXAMPLE}.")
    values = {str(key).replace("-", "_"): value for key, value in given.items()}
    for key in values:
        if key not in _KEYS:
            keys = ", ".join(known for known in _KEYS if known != "data")
            raise refusal(
                option, f" has the key {key!r}.{suggest(key, _KEYS)} The keys are {keys}."
            )
    name = values.pop("name", None)
    filters = _filters(values.pop("where", ()))
    data = values.pop("data", None)
    if data is not None:
        check_history(data, needs_failure=False)
    if sum(key in _TARGETS for key in values) != 1:
        called = f"“{name}”" if name else "a criterion"
        raise refusal(option, f" has {called} without exactly one of {', '.join(_TARGETS)}.")
    return Wanted(None if name is None else str(name), values, filters, data)


def _from_text(text: str, option: Name) -> dict[str, Any]:
    questions, *conditions = re.split(r"\s+where\s+", text.strip(), maxsplit=1)
    found: dict[str, Any] = {}
    for pair in re.split(r"\s+and\s+", questions):
        key, _, value = pair.partition("=")
        if not value.strip():
            raise refusal(option, f" has {text!r}: write a criterion as in {_EXAMPLE}.")
        found[key.strip()] = _number_or_text(value.strip())
    if conditions:
        # Only an "and" before another COLUMN= parts two filters: a value may have that word too.
        found["where"] = re.split(r"\s+and\s+(?=(?:(?!\sand\s)[^=])+=)", conditions[0])
    return found


def _number_or_text(text: str) -> float | str:
    try:
        return float(text)
    except ValueError:
        return text


def _filters(where: Any) -> tuple[str, ...]:
    if not isinstance(where, Mapping):
        return tuple(str(one) for one in several(where))
    return tuple(f"{column}={value}" for column in where for value in several(where[column]))


def in_words(filters: Sequence[str]) -> tuple[str, ...]:
    """Such as "Priority is Blocker or Critical"."""
    if not filters:
        # This spares an analysis that read no file the import of the reader.
        return ()
    from .._reading.options import conditions_in

    found = []
    for condition in conditions_in(filters):
        verb = "is not" if condition.negated else "is"
        values = " or ".join(value or "empty" for value in condition.values)
        found.append(f"{condition.column} {verb} {values}")
    return tuple(found)


def with_rows(
    criteria: Any, opened: Callable[[], Any], data: FailureData, options: Mapping[str, Any]
) -> tuple[Wanted, ...]:
    """The criteria, each with the history that its filters keep.

    `data` was read with `options` from a source, which `opened` gives afresh at each call.
    """
    found = []
    for wanted in parse(criteria, Option("criteria")):
        if wanted.filters and wanted.data is None:
            try:
                wanted = replace(wanted, data=_kept(wanted.filters, opened(), data, options))
            except InputError as error:
                raise about(wanted, error) from None
        found.append(wanted)
    return tuple(found)


def about(wanted: Wanted, error: InputError) -> InputError:
    """The error, with the criterion in which it arose."""
    pairs = []
    for key, value in wanted.questions.items():
        shown = f"{value:g}" if isinstance(value, float) else value
        pairs.append(f"{key.replace('_', '-')}={shown}")
    called = wanted.name or " and ".join(pairs)
    return type(error)(say(f"In the criterion “{called}”: ", message_of(error)), option="criteria")


def _kept(
    filters: tuple[str, ...], source: Any, data: FailureData, options: Mapping[str, Any]
) -> FailureData:
    """The rows that the filters keep, over the same time as the whole."""
    from .._reading.reader import closings_of, read

    if data.closings is None or not data.closings.ages_known:
        shared: dict[str, Any] = {"where": _within(_filters(options.get("where", ())), filters)}
        if data.calendar:
            shared |= {"start": data.calendar.start, "end": data.calendar.to_date(data.end)}
        return read(source, **{**options, **shared})
    closings, cautions = closings_of(source, data, filters, **options)
    reports = np.sort(closings.opened)
    return FailureTimes.from_times(
        reports[(reports >= 0) & (reports <= data.end)],
        data.end,
        unit=data.unit,
        calendar=data.calendar,
        source=Source(data.source.name if data.source else "", cautions=cautions),
        closings=closings,
    )


def _within(whole: tuple[str, ...], own: tuple[str, ...]) -> list[str]:
    """Both sets of filters at once. Merely listed together, two values would mean either."""
    from .._reading.options import conditions_in

    of_whole = {text: conditions_in([text])[0] for text in whole}
    kept = list(whole)
    for text in own:
        [wanted] = conditions_in([text])
        rivals = {one: other for one, other in of_whole.items() if _choose_alike(other, wanted)}
        allowed = {rival.values[0].casefold() for rival in rivals.values()}
        if rivals and wanted.values[0].casefold() not in allowed:
            cause = f"Its rows with {text} are left out by "
            raise DataError(say(cause, Option("where"), ": keep them there too."))
        kept = [one for one in kept if one not in rivals]
    return [*kept, *own]


def _choose_alike(first: Condition, second: Condition) -> bool:
    """Whether both keep the rows with some value in the same column."""
    same_column = first.column.casefold() == second.column.casefold()
    return same_column and not first.negated and not second.negated


def check_has_rows(wanted: Wanted) -> None:
    if wanted.filters and wanted.data is None:
        remedy = Phrase(
            "give it the history of those rows as data=, read with srgm.read(..., where=...).",
            in_r="give the file or the data frame to analyze(), and not a history.",
        )
        cause = "Its filter needs the table, which a history does not keep: "
        raise about(wanted, InputError(say(cause, remedy)))


def from_its_own_start(data: FailureData) -> FailureData:
    """Rows that plainly began late, such as a later release's, are judged from their first day."""
    if not isinstance(data, FailureTimes) or data.calendar is None or data.n_failures == 0:
        return data
    wait = math.floor(data.times[0])
    start = data.calendar.to_date(wait)
    if start is None or not 0 < _LATE_START * (data.end - wait) < wait * (data.n_failures - 1):
        return data
    closings: Closings | None = None
    if data.closings is not None:
        opened, closed = data.closings.opened - wait, data.closings.closed - wait
        closings = replace(data.closings, opened=opened, closed=closed)
    return FailureTimes.from_times(
        data.times - wait,
        data.end - wait,
        unit=data.unit,
        calendar=replace(data.calendar, start=start),
        source=data.source,
        closings=closings,
    )
