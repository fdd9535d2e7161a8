"""What an analysis was asked for, checked before any work is done."""

from __future__ import annotations

from collections.abc import Callable, Iterable, Mapping
from dataclasses import dataclass, field, replace
from datetime import date, datetime
from functools import partial
from typing import Any

from .._estimation import CRITERIA
from .._forecasting.clock import Clock, EffortClock
from .._history.failures import FailureData
from .._messages import Option, arguments, joined, say
from .._messages.arguments import Name, refusal
from .._messages.errors import DataError, InputError, suggest
from .._plugins.registry import get_model
from .._reading import spans
from . import criteria
from .questions import COSTS, QUESTIONS, TARGETS, Kind, Questions

_SHARED_BY_CRITERIA = ("deadline", "level", "plan", "mission", "models", "criterion")
_NEED_NO_FORECAST = {"criteria", "criterion", "level", "until"}


@dataclass(frozen=True)
class Settings(Questions):
    """The keywords of `analyze`."""

    # Times with a unit, or dates, as they were typed. Each history turns them into its own numbers.
    _said: Mapping[str, Any] = field(default_factory=dict, repr=False, compare=False)

    @classmethod
    def checked(cls, **given: Any) -> Settings:
        for name in given:
            if name not in QUESTIONS:
                raise InputError(f"An analysis has no setting {name!r}.{suggest(name, QUESTIONS)}")
        given = {name: value for name, value in given.items() if value is not None}
        settled, said = {}, {}
        for name, value in given.items():
            question = QUESTIONS[name]
            parsed = _PARSERS[question.kind](value, question.option)
            if not _is_time_or_rate(question.kind):
                settled[name] = parsed
            elif isinstance(parsed, date) or parsed.unit:
                said[name] = value
            else:
                settled[name] = parsed.amount
        _check_together(given.keys())
        settings = cls(**settled, _said=said)
        for wanted in settings.criteria or ():
            settings.for_criterion(wanted)
        return settings

    def for_criterion(self, wanted: criteria.Wanted) -> Settings:
        """The same settings, with the criterion's target as the only one."""
        given = {name: getattr(self, name) for name in _SHARED_BY_CRITERIA}
        given |= {name: self._said[name] for name in given.keys() & self._said.keys()}
        with criteria.blamed(wanted):
            return Settings.checked(**(given | dict(wanted.questions)))

    def typed(self, name: str) -> spans.Span | None:
        """A time or a rate with the unit in which it was typed, if it had one."""
        if name not in self._said:
            return None
        parsed = _PARSERS[QUESTIONS[name].kind](self._said[name], name)
        return parsed if isinstance(parsed, spans.Span) else None

    def was_a_date(self, name: str) -> bool:
        return name in self._said and self.typed(name) is None

    @property
    def has_target(self) -> bool:
        return bool(self.criteria) or any(getattr(self, one.name) is not None for one in TARGETS)

    @property
    def only_counts(self) -> bool:
        """Whether nothing is asked but whether few enough defects are open now."""
        asked = {name for name in QUESTIONS if getattr(self, name) is not None} | self._said.keys()
        asked |= {wanted.question for wanted in self.criteria or ()}
        return asked - _NEED_NO_FORECAST == {"target_open"}

    def stated(self) -> dict[str, Any]:
        values = {name: getattr(self, name) for name in QUESTIONS}
        if self.criteria:
            values["criteria"] = [wanted.stated() for wanted in self.criteria]
        return values

    @property
    def rate_to_meet(self) -> float | None:
        if self.target_mtbf:
            return 1 / self.target_mtbf
        return self.target_rate

    def in_terms_of(self, clock: Clock) -> Settings:
        """The same settings, with every time as a number in the history's unit."""
        if self.plan is not None and not isinstance(clock, EffortClock):
            advice = " needs the effort spent so far: name its column with "
            raise DataError(say(Option("plan"), advice, Option("effort"), "."))
        times: dict[str, Any] = {
            name: in_own_unit(QUESTIONS[name].kind, value, clock, Option(name))
            for name, value in self._said.items()
        }
        return replace(self, **times)

    def cut(self, data: FailureData) -> FailureData:
        """The history up to `until`. A date includes its whole day."""
        if self.until is None:
            return data
        if isinstance(self.until, date):
            return data.until(_time_of(self.until, data))
        return data.until(self.until)


def in_own_unit(kind: Kind, value: Any, clock: Clock, name: Name) -> float:
    """A time or a rate as people say it, as a number. Only a time ahead may not be in effort."""
    data = clock.data
    effort = clock.recent if isinstance(clock, EffortClock) else None
    if kind is Kind.RATE:
        return spans.rate(value, data, name, effort)
    if kind is Kind.DEADLINE:
        return spans.further_time(value, data, name)
    is_ahead = kind is Kind.TIME_AHEAD
    time = spans.duration(value, data, name, is_ahead, effort)
    if is_ahead and effort and time != spans.duration(value, data, name):
        advice = f" is {value!r}, an amount of effort: give days, weeks or a date."
        raise refusal(name, advice, kind=DataError)
    return time


def _time_of(until: date, data: FailureData) -> float:
    """The time on the history's axis at which it is to be cut."""
    if data.calendar is None:
        raise DataError(say(Option("until"), " is a date, but the data has none: give a number."))
    time = data.calendar.to_time(spans.end_of(until))
    if isinstance(until, datetime):
        within = 0 < time <= data.end
    else:
        # The last day may have been observed only in part.
        within = 0 < time < data.end + 1
    if not within:
        first, last = data.calendar.start, data.calendar.to_date(data.end)
        raise DataError(
            say(
                Option("until"),
                f" is {until}: choose a date within the data, which runs "
                f"from {first:%Y-%m-%d %H:%M} to {last:%Y-%m-%d %H:%M}.",
            )
        )
    return min(time, data.end)


def _check_together(names: Iterable[str]) -> None:
    """Some questions need others, and some rule each other out."""
    given = set(names)
    for question in QUESTIONS.values():
        if question.name not in given:
            continue
        for needed in question.needs:
            if needed not in given:
                reason = f": {question.because}."
                raise InputError(say(question.option, " needs ", Option(needed), reason))
        if question.instead_of in given:
            other = Option(question.instead_of)
            message = say("Give ", other, " or ", question.option, ", not both.")
            raise InputError(message, option=other.name)
    missing = [Option(name) for name in COSTS if name not in given]
    if missing and given & {*COSTS, "lifetime"}:
        message = say("The release time of least cost also needs ", joined(", ", missing), ".")
        raise InputError(message, option=missing[0].name)


def _amounts(plan: Any, name: Name) -> tuple[float, ...]:
    amounts = tuple(arguments.not_negative(amount, name) for amount in arguments.several(plan))
    if not amounts or not amounts[-1]:
        raise refusal(name, " must end with an effort above 0: its last amount goes on after it.")
    return amounts


def _model_names(models: str | Iterable[str], _: Name) -> tuple[str, ...]:
    if isinstance(models, str):
        models = [models]
    names = tuple(get_model(model).name for model in models)
    if not names:
        raise refusal("models", " is empty: name at least one, or leave it out for all.")
    return names


def count(value: Any, name: Name) -> int:
    """A whole number, also where a flag or a field has given it as a float."""
    if isinstance(value, float) and value.is_integer():
        value = int(value)
    return arguments.whole(value, name, least=0)


def _deadline(value: Any, name: Name) -> spans.Span | date:
    if value in (0, "0"):
        return spans.Span(0.0)
    return spans.parse_duration(value, name)


def _criterion(value: str, name: Name) -> str:
    if value not in CRITERIA:
        raise refusal(name, f" is {value!r}: choose from {', '.join(CRITERIA)}.")
    return value


def _moment(value: object, name: Name) -> float | date:
    if isinstance(value, str):
        for parse in float, date.fromisoformat, datetime.fromisoformat:
            try:
                return _moment(parse(value.strip()), name)
            except ValueError:
                continue
        raise refusal(name, f" is {value!r}: give a time above 0, or a date such as 2024-03-31.")
    if isinstance(value, datetime) and value.tzinfo:
        raise refusal(name, " has a time zone: give it as the data's own dates are.")
    if isinstance(value, date):
        return value
    return arguments.positive(value, name)


def _is_time_or_rate(kind: Kind) -> bool:
    return kind in (Kind.TIME, Kind.TIME_AHEAD, Kind.DEADLINE, Kind.RATE)


_PARSERS: dict[Kind, Callable[[Any, Name], Any]] = {
    Kind.PROBABILITY: arguments.probability,
    Kind.COST: arguments.not_negative,
    Kind.TIME: partial(spans.parse_duration, dates=False),
    Kind.TIME_AHEAD: spans.parse_duration,
    Kind.DEADLINE: _deadline,
    Kind.COUNT: count,
    Kind.CRITERIA: criteria.parse,
    Kind.MOMENT: _moment,
    Kind.RATE: spans.parse_rate,
    Kind.AMOUNTS: _amounts,
    Kind.MODELS: _model_names,
    Kind.CRITERION: _criterion,
}
