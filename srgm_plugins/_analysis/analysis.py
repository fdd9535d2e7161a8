"""The analysis of one history."""

from __future__ import annotations

import math
from collections.abc import Iterable, Mapping
from dataclasses import dataclass, replace
from datetime import date, timedelta
from functools import cached_property
from typing import Any

from .. import _checks
from .._assessment.trend import Trend, trend
from .._data import FailureCounts, FailureData, check_history
from .._display import Block, Result, Table, fields_of
from .._errors import InputError
from .._estimation import Comparison, Progress, compare
from .._forecasting import answers
from .._forecasting.answers import Forecast, Quantity, Release, Reliability, TimeToTarget
from .._forecasting.clock import Plan, clock_of
from .._forecasting.scenarios import Scenarios
from .._questions import COSTS, QUESTIONS
from .._version import __version__
from . import catalogue, provenance
from .basis import Basis, basis_of
from .settings import Settings, in_own_unit
from .story import Story, story_of

# In history lengths. A longer horizon is taken for a mistake of unit.
_LONGEST_HORIZON = 1e6
# The default life in the field, in history lengths.
_LIFETIME = 10
# The rows of the table that fit on a screen with the answers.
_SHOWN = 5
# A number in the data's unit, or text such as "2w".
Time = float | str | timedelta


@dataclass(frozen=True, eq=False, repr=False)
class Analysis(Result):
    """The trend, the ranked fits, and one predictive distribution that answers every question.

    Times count from the end of the data. An argument that is left out is taken from `settings`.
    With effort, the models are fitted on its clock, and rates are at its recent level.
    """

    data: FailureData
    trend: Trend
    comparison: Comparison
    settings: Settings

    @cached_property
    def _basis(self) -> Basis:
        return Basis(clock_of(self.data), self.comparison, self.settings.models is not None)

    @cached_property
    def _story(self) -> Story:
        found = {answer.name: answer.of(self) for answer in catalogue.ANSWERS}
        return Story(self.data, self.settings, self._basis, found)

    @property
    def _futures(self) -> Scenarios:
        return self._basis.futures

    @property
    def _plan(self) -> Plan:
        return self._basis.clock.plan(self.settings.plan)

    def _level(self, level: float | None) -> float:
        if level is None:
            return self.settings.level
        return _checks.probability(level, "level")

    def _value(self, question: str, value: object, called: str | None = None) -> float:
        """A time or a rate in the data's unit. If it is left out, it is that of the settings."""
        if value is None:
            value = getattr(self.settings, question)
        return in_own_unit(QUESTIONS[question].kind, value, self._basis.clock, called or question)

    def _horizon(self, horizon: Time | date | None) -> float:
        if horizon is None and self.settings.horizon is None:
            return _usual_horizon(self.data)
        if horizon is None or isinstance(horizon, str | date | timedelta):
            horizon = self._value("horizon", horizon)
        horizon = _checks.not_negative(horizon, "horizon")
        if horizon > _LONGEST_HORIZON * self.data.end:
            advice = f" is {horizon:g}, over a million times the time observed: check its unit."
            raise _checks.refusal("horizon", advice)
        return horizon

    def forecast(
        self,
        horizon: Time | date | None = None,
        level: float | None = None,
        *,
        effort: float | None = None,
    ) -> Forecast:
        """The failures in the next `horizon`; by default a quarter of the time observed.

        `effort` is that to be spent in it, evenly; by default the plan's, or at the recent level.
        """
        horizon, clock = self._horizon(horizon), self._basis.effort
        if effort is None:
            tested = float(self._plan.tested(horizon))
            effort = self._plan.spent(horizon)
        elif clock is None:
            raise InputError("effort needs the effort spent so far: give it to read or the data.")
        else:
            effort = _checks.not_negative(effort, "effort")
            tested = horizon * float(clock.speed(effort / horizon)) if horizon else 0.0
        return answers.forecast(self._futures, horizon, tested, self._level(level), effort)

    def failure_rate(self, level: float | None = None) -> Quantity:
        """Failures per unit of time, now."""
        return answers.failure_rate(self._futures, self._level(level))

    def mtbf(self, level: float | None = None) -> Quantity:
        """The mean time between failures at the rate now, which is 1 over that rate."""
        return answers.mtbf(self._futures, self._level(level))

    def time_to_next_failure(self, level: float | None = None) -> Quantity:
        return answers.time_to_next_failure(self._futures, self._plan, self._level(level))

    def reliability(self, mission: Time | None = None, level: float | None = None) -> Reliability:
        """The chance of no failure in the next `mission`."""
        mission = self._value("mission", mission)
        return answers.reliability(self._futures, mission, self._level(level))

    def remaining_faults(self, level: float | None = None) -> Quantity:
        """The failures still to come if testing never stopped."""
        return answers.remaining_faults(self._futures.remaining, self._level(level))

    def time_to_target(
        self,
        *,
        rate: float | str | None = None,
        mtbf: Time | None = None,
        reliability: float | None = None,
        mission: Time | None = None,
        level: float | None = None,
    ) -> TimeToTarget:
        """The further test time to a `rate`, an `mtbf`, or a `reliability` over `mission`."""
        if sum(target is not None for target in (rate, mtbf, reliability)) != 1:
            raise InputError("Give one target: rate, mtbf, or reliability with mission.")
        futures, plan, level = self._futures, self._plan, self._level(level)
        if reliability is not None:
            target = _checks.probability(reliability, "reliability")
            mission = self._value("mission", mission)
            return answers.time_to_reliability(futures, plan, target, mission, level)
        if mtbf is not None:
            rate = 1 / self._value("target_mtbf", mtbf, "mtbf")
        return answers.time_to_rate(futures, plan, self._value("target_rate", rate, "rate"), level)

    def release(
        self,
        cost_test_time: float | None = None,
        cost_test_failure: float | None = None,
        cost_field_failure: float | None = None,
        *,
        lifetime: Time | None = None,
        level: float | None = None,
    ) -> Release:
        """The further test time of least cost.

        `lifetime` is the use in the field, in test time; by default ten times the time observed.
        """
        costs = []
        given = cost_test_time, cost_test_failure, cost_field_failure
        for name, cost in zip(COSTS, given, strict=True):
            if cost is None:
                cost = getattr(self.settings, name)
            costs.append(_checks.not_negative(cost, name))
        if lifetime is None:
            lifetime = self.settings.lifetime or _LIFETIME * self.data.end
        lifetime = self._value("lifetime", lifetime)
        return answers.release(
            self._futures, self._plan, answers.Costs(*costs), lifetime, self._level(level)
        )

    @property
    def weights(self) -> Mapping[str, float]:
        """Each distinct curve's share in what the models say, largest first."""
        return self._basis.weights

    @property
    def target_met(self) -> bool | None:
        """Whether each target in `settings` holds now with probability `level`; None if none."""
        met = [value.met for answer, value in catalogue.given(self._story) if answer.is_target]
        return all(met) if met else None

    def summary(self) -> list[str]:
        """The answers, in plain sentences."""
        return [line.text for line in catalogue.lines(self._story)]

    def table(self) -> Table:
        """The ranked models, each with its weight in the answers."""
        table = self.comparison.table()
        return Table(
            [*table.columns[:-1], "weight", table.columns[-1]],
            [[*row[:-1], self.weights.get(row[1]), row[-1]] for row in table.rows],
            {**(table.formats or {}), "weight": ".1%"},
        )

    def _blocks(self) -> list[Block]:
        """One screen: the answers, and the models that matter."""
        table, comparison = self.table(), self.comparison
        fitted = comparison.ranked + comparison.unranked or comparison.failed
        by_interest = [*comparison.ranked[:1], *self._basis.leading(_SHOWN), *fitted]
        names = [*(fit.model for fit in by_interest), *(self.settings.models or ())]
        shown = list(dict.fromkeys(names))[:_SHOWN]
        model = table.columns.index("model")
        rows = [row for row in table.rows if row[model] in shown]
        return [
            *_heading(self),
            replace(table, rows=rows),
            *provenance.misfit(comparison),
            *provenance.left_out(comparison, self.weights, len(table.rows) - len(rows)),
        ]

    def _fields(self) -> dict[str, Any]:
        effort, goodness = None, None
        if clock := self._basis.effort:
            effort = {"recent_level": clock.recent, "exponent": clock.exponent}
        if self.comparison.ranked:
            goodness = self.comparison.best.goodness_of_fit()
        return {
            "version": __version__,
            "summary": self.summary(),
            "data": provenance.data_fields(self.data),
            "settings": self.settings.stated(),
            "trend": self.trend,
            **self._story.answers,
            "target_met": self.target_met,
            "dates": catalogue.dates(self._story),
            "effort": effort,
            "weights": self.weights,
            "goodness_of_fit": goodness,
            **fields_of(self.comparison),
        }


def _usual_horizon(data: FailureData) -> float:
    """A quarter of the time observed, in whole periods or days where the data has those."""
    quarter = data.end / 4
    if isinstance(data, FailureCounts):
        step = float(data.ends[0])
    elif data.calendar:
        step = 1.0
    else:
        return quarter
    return math.ceil(round(quarter / step, 9)) * step


def _heading(analysis: Analysis) -> list[Block]:
    return [*analysis.summary(), "", *provenance.about(analysis.data, analysis.settings), ""]


def with_every_model(analysis: Analysis) -> list[Block]:
    """What the analysis shows, with the whole table of models."""
    notes = provenance.under_table(analysis.comparison, analysis.weights)
    return [*_heading(analysis), analysis.table(), *notes]


def analyze(
    data: FailureData,
    models: Iterable[str] | None = None,
    *,
    until: float | date | str | None = None,
    level: float = 0.9,
    horizon: Time | date | None = None,
    mission: Time | None = None,
    target_rate: float | str | None = None,
    target_mtbf: Time | None = None,
    target_reliability: float | None = None,
    cost_test_time: float | None = None,
    cost_test_failure: float | None = None,
    cost_field_failure: float | None = None,
    lifetime: Time | None = None,
    plan: float | Iterable[float] | None = None,
    criterion: str = "aic",
    progress: Progress | None = None,
) -> Analysis:
    """Test the trend, fit `models` or all that apply, and forecast from them together.

    `until` leaves out the data after a time or a date. `plan` is the effort in each period to come.
    The other keywords choose what the summary, the JSON and the report answer; the methods of the
    result take any other values.
    """
    asked = {name: value for name, value in locals().items() if name in QUESTIONS}
    return run(data, Settings.checked(**asked), progress)


def run(data: FailureData, settings: Settings, progress: Progress | None = None) -> Analysis:
    check_history(data)
    data = settings.cut(data)
    check_history(data)
    clock = clock_of(data)
    settings = settings.in_terms_of(clock)
    fits = compare(clock.tested, settings.models, criterion=settings.criterion, progress=progress)
    basis = Basis(clock, fits, only_models=settings.models is not None)
    analysis = _resting_on(basis, Analysis(data, trend(data), fits, settings))
    # Worked out now, so that a worker process returns a finished result.
    _ = story_of(analysis), analysis.weights
    return analysis


def ask_again(analysis: Analysis, settings: Settings) -> Analysis:
    """Put other questions to the same fits and futures."""
    basis = basis_of(analysis)
    return _resting_on(basis, replace(analysis, settings=settings.in_terms_of(basis.clock)))


def _resting_on(basis: Basis, analysis: Analysis) -> Analysis:
    """Fill the analysis's cache with a basis that is already known."""
    vars(analysis)["_basis"] = basis
    return analysis
