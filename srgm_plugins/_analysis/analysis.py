"""The analysis of one history."""

from __future__ import annotations

from collections.abc import Callable, Mapping
from dataclasses import dataclass, replace
from datetime import date, timedelta
from functools import cached_property
from typing import Any

from .._assessment.trend import Trend, trend, without_failures
from .._decision.questions import COSTS, QUESTIONS
from .._estimation import Comparison, Progress, compare
from .._forecasting import answers
from .._forecasting.answers import Forecast, Quantity, Release, Reliability, TimeToTarget
from .._forecasting.clock import Clock, clock_of
from .._forecasting.futures import Futures
from .._forecasting.open_defects import Backlog
from .._history.failures import FailureData, check_history
from .._messages import arguments
from .._messages.display import Block, Result, Table, blocks_of, fields_of
from .._messages.errors import InputError
from .._version import __version__
from . import briefing, catalogue, criteria, provenance
from .basis import Basis, basis_of
from .criteria import Wanted
from .judging import verdict_of
from .settings import Settings, count, in_own_unit
from .story import Story, story_of
from .verdict import Verdict
from .voice import Voice

# In history lengths. A longer horizon is taken for a mistake of unit.
LONGEST_HORIZON = 1e6
# No model can be fitted to fewer failures. Such a history is still forecast, without them.
_FEWEST_TO_FIT = 2
# The default life in the field, in history lengths.
_LIFETIME = 10
# The rows of the table that fit on a screen with the answers.
_SHOWN = 5
# A number in the data's unit, or text such as "2w".
Time = float | str | timedelta


@dataclass(frozen=True, eq=False, repr=False)
class Analysis(Result):
    """The result of `analyze`: the verdict, the forecast, the trend and the fitted models.

    Printing it shows the answers to the questions that `analyze` was given. Its methods answer
    others without fitting again. They all use the same forecast, so their answers agree.

    Times ahead count from the end of the data. A time is a number in the data's own unit, or text
    such as `"2w"` if the data has a unit or dates. If the data has effort, a rate is that at the
    recent level of effort.

    Attributes:
        data: The history that was analysed, cut at `until` if that was given.
        trend: The tests of whether reliability is growing.
        comparison: The fitted models, ranked.
        settings: The questions that were given to `analyze`, each as an attribute of the same
            name. Times and rates are converted to the data's own unit.

    Example:
        >>> import srgm_plugins as srgm
        >>> analysis = srgm.analyze(srgm.example("xie30"), ["goel-okumoto"], target_mtbf=500)
        >>> analysis.target_met
        False
        >>> forecast = analysis.forecast(horizon=200)
        >>> forecast.low <= forecast.median <= forecast.high
        True
    """

    data: FailureData
    trend: Trend
    comparison: Comparison
    settings: Settings

    @cached_property
    def _basis(self) -> Basis:
        return _basis_for(clock_of(self.data), self.comparison, self.settings)

    @cached_property
    def _story(self) -> Story:
        found = {answer.name: answer.of(self) for answer in catalogue.ANSWERS}
        return Story(self.data, self.settings, self._basis, found)

    @property
    def _futures(self) -> Futures:
        return self._basis.futures(self.settings.plan)

    def _level(self, level: float | None) -> float:
        if level is None:
            return self.settings.level
        return arguments.probability(level, "level")

    def _value(self, question: str, value: object, called: str | None = None) -> float:
        """A time or a rate in the data's unit. If it is left out, it is that of the settings."""
        if value is None:
            value = getattr(self.settings, question)
        return in_own_unit(QUESTIONS[question].kind, value, self._basis.clock, called or question)

    def _horizon(self, horizon: Time | date | None) -> float:
        if horizon is None and self.settings.horizon is None:
            return self.settings.deadline or Voice(self.data).round_horizon(self.data.end / 4)
        if horizon is None or isinstance(horizon, str | date | timedelta):
            horizon = self._value("horizon", horizon)
        horizon = arguments.not_negative(horizon, "horizon")
        if horizon > LONGEST_HORIZON * self.data.end:
            advice = f" is {horizon:g}, over a million times the time observed: check its unit."
            raise arguments.refusal("horizon", advice)
        return horizon

    def forecast(
        self,
        horizon: Time | date | None = None,
        level: float | None = None,
        *,
        effort: float | None = None,
    ) -> Forecast:
        """The number of failures that will come within a horizon.

        Args:
            horizon: A further length of time, or a date. By default it is the horizon of the
                analysis, or its deadline, or else about a quarter of the time observed.
            level: The probability that the range holds the true value.
                By default, that of the analysis.
            effort: The total effort to be spent within the horizon, spread evenly. By default
                the effort follows the plan, or stays at its recent level.
        """
        horizon, clock = self._horizon(horizon), self._basis.effort
        if effort is None:
            return answers.forecast(self._futures, horizon, self._level(level))
        if clock is None:
            raise InputError("effort needs the effort spent so far: give it to read or the data.")
        effort = arguments.not_negative(effort, "effort")
        each_period = effort * clock.period / horizon if horizon else 0.0
        futures = self._basis.futures([each_period])
        return replace(answers.forecast(futures, horizon, self._level(level)), effort=effort)

    def failure_rate(self, level: float | None = None) -> Quantity:
        """The failures per unit of time, now.

        Args:
            level: The probability that the range holds the true value.
                By default, that of the analysis.
        """
        return answers.failure_rate(self._futures, self._level(level))

    def mtbf(self, level: float | None = None) -> Quantity:
        """The mean time between failures now, which is 1 over the failure rate.

        Args:
            level: The probability that the range holds the true value.
                By default, that of the analysis.
        """
        return answers.mtbf(self._futures, self._level(level))

    def time_to_next_failure(self, level: float | None = None) -> Quantity:
        """The time from the end of the data to the next failure.

        Args:
            level: The probability that the range holds the true value.
                By default, that of the analysis.
        """
        return answers.time_to_next_failure(self._futures, self._level(level))

    def reliability(self, mission: Time | None = None, level: float | None = None) -> Reliability:
        """The chance of running for some time without a failure.

        Args:
            mission: That length of time. By default, the mission of the analysis.
            level: The probability that the range holds the true value.
                By default, that of the analysis.
        """
        mission = self._value("mission", mission)
        return answers.reliability(self._futures, mission, self._level(level))

    def remaining_faults(self, level: float | None = None) -> Quantity:
        """The failures still to come if testing never stopped.

        The data often sets no upper limit to this, and the answer is then infinite.

        Args:
            level: The probability that the range holds the true value.
                By default, that of the analysis.
        """
        return answers.remaining_faults(self._futures, self._level(level))

    def backlog(self, horizon: Time | date | None = None, level: float | None = None) -> Backlog:
        """The defects that are open now, and how many will be open later.

        The history must say when defects were closed. A plan of effort changes the number of new
        defects, but not the pace of closing.

        Args:
            horizon: A further length of time, or a date. By default it is the horizon of the
                analysis, or its deadline, or else about a quarter of the time observed.
            level: The probability that the range holds the true value.
                By default, that of the analysis.
        """
        defects = self._basis.open_defects(self.settings.plan)
        ahead = self._horizon(horizon)
        if horizon is None and ahead <= defects.lead:
            # The export knows of closings beyond that day, so there would be nothing to forecast.
            ahead += defects.lead
        return defects.backlog(ahead, self._level(level))

    def time_to_target(
        self,
        *,
        rate: float | str | None = None,
        mtbf: Time | None = None,
        reliability: float | None = None,
        open: int | None = None,
        mission: Time | None = None,
        level: float | None = None,
    ) -> TimeToTarget:
        """Whether a target is met now, and how much further testing it needs.

        Give exactly one of `rate`, `mtbf`, `reliability` and `open`.

        Args:
            rate: A target of at most this failure rate.
            mtbf: A target of at least this mean time between failures.
            reliability: A target of at least this chance of no failure during `mission`.
            open: A target of at most this many open defects.
            mission: The length of time for `reliability`. By default, that of the analysis.
            level: How sure the target must be to count as met, and the probability of the range.
                By default, that of the analysis.
        """
        if sum(target is not None for target in (rate, mtbf, reliability, open)) != 1:
            raise InputError("Give one target: rate, mtbf, open, or reliability with mission.")
        data, level = self.data, self._level(level)
        if open is not None:
            defects = self._basis.open_defects(self.settings.plan)
            wait = defects.time_to(count(open, "open"), level, data)
        elif reliability is not None:
            target = arguments.probability(reliability, "reliability")
            mission = self._value("mission", mission)
            wait = answers.time_to_reliability(self._futures, target, mission, level, data)
        else:
            if mtbf is not None:
                rate = 1 / self._value("target_mtbf", mtbf, "mtbf")
            target = self._value("target_rate", rate, "rate")
            wait = answers.time_to_rate(self._futures, target, level, data)
        deadline = self.settings.deadline
        if deadline is None:
            return wait
        chance = wait.probability_by(deadline)
        return replace(wait, deadline=deadline, probability_by_deadline=chance)

    def release(
        self,
        cost_test_time: float | None = None,
        cost_test_failure: float | None = None,
        cost_field_failure: float | None = None,
        *,
        lifetime: Time | None = None,
        level: float | None = None,
    ) -> Release:
        """The further test time that gives the lowest expected cost.

        An argument that you leave out has the value that was given to `analyze`.

        Args:
            cost_test_time: The cost of one unit of test time.
            cost_test_failure: The cost of one failure during testing.
            cost_field_failure: The cost of one failure after release.
            lifetime: The use after release, in equivalent test time. If the analysis has none
                either, it is ten times the time observed.
            level: The probability that the range holds the true value.
                By default, that of the analysis.
        """
        costs = []
        given = cost_test_time, cost_test_failure, cost_field_failure
        for name, cost in zip(COSTS, given, strict=True):
            if cost is None:
                cost = getattr(self.settings, name)
            costs.append(arguments.not_negative(cost, name))
        if lifetime is None:
            lifetime = self.settings.lifetime or _LIFETIME * self.data.end
        lifetime = self._value("lifetime", lifetime)
        return answers.release(self._futures, answers.Costs(*costs), lifetime, self._level(level))

    @property
    def weights(self) -> Mapping[str, float]:
        """Each model's share in the part of the forecast that comes from models, largest first.

        Models that fit the same curve count once.
        """
        return self._basis.weights

    @cached_property
    def verdict(self) -> Verdict | None:
        """The judgement of every target and exit criterion, or None if there are none.

        Its attribute `ready` says whether all are met now. `headline()` gives the verdict in a
        sentence, and `table()` gives a row for each criterion.
        """
        return _verdict(self, lambda wanted: fit_rows(wanted, self.settings))

    @property
    def target_met(self) -> bool | None:
        """Whether every target and exit criterion is met now, or None if there are none."""
        return None if self.verdict is None else self.verdict.ready

    def summary(self) -> list[str]:
        """The verdict, if there is one, and the answers, in plain sentences."""
        return briefing.summary(self._story, self.verdict)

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
        if self.data.n_failures < _FEWEST_TO_FIT:
            return _heading(self)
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
            "verdict": self.verdict,
            "dates": catalogue.dates(self._story),
            "effort": effort,
            "weights": self.weights,
            "goodness_of_fit": goodness,
            **fields_of(self.comparison),
        }


def briefing_of(analysis: Analysis) -> briefing.Briefing:
    """What every front end shows first."""
    return briefing.briefing(story_of(analysis), analysis.verdict)


def briefing_blocks(analysis: Analysis) -> list[Block]:
    verdict = blocks_of(analysis.verdict) if analysis.verdict else []
    return briefing_of(analysis).blocks(verdict)


def fit_rows(wanted: Wanted, settings: Settings, progress: Progress | None = None) -> Analysis:
    """The analysis of a criterion's own rows, with no question asked."""
    assert wanted.data is not None
    rows = criteria.from_its_own_start(settings.cut(wanted.data))
    return run(rows, Settings(models=settings.models), progress)


def _verdict(analysis: Analysis, fitted_rows: Callable[[Wanted], Analysis]) -> Verdict | None:
    def story_for(wanted: Wanted) -> Story:
        fitted = analysis if wanted.data is None else fitted_rows(wanted)
        return story_of(ask_again(fitted, analysis.settings.for_criterion(wanted)))

    return verdict_of(story_of(analysis), story_for)


def _heading(analysis: Analysis) -> list[Block]:
    return [*briefing_blocks(analysis), "", *provenance.about(analysis.data, analysis.settings), ""]


def with_every_model(analysis: Analysis) -> list[Block]:
    """What the analysis shows, with the whole table of models."""
    notes = provenance.under_table(analysis.comparison, analysis.weights)
    return [*_heading(analysis), analysis.table(), *notes]


def run(data: FailureData, settings: Settings, progress: Progress | None = None) -> Analysis:
    check_history(data, needs_failure=False)
    data = settings.cut(data)
    clock = clock_of(data)
    settings = settings.in_terms_of(clock)
    fits = Comparison(settings.criterion, (), (), ())
    if data.n_failures >= _FEWEST_TO_FIT:
        models, criterion = settings.models, settings.criterion
        fits = compare(clock.tested, models, criterion=criterion, progress=progress)
    course = trend(data) if data.n_failures else without_failures(data)
    basis = _basis_for(clock, fits, settings)
    analysis = _resting_on(basis, Analysis(data, course, fits, settings))
    # Worked out now, so that a worker process returns a finished result.
    _ = analysis.verdict, analysis.weights, analysis.summary()
    return analysis


def _basis_for(clock: Clock, fits: Comparison, settings: Settings) -> Basis:
    has_fits = clock.data.n_failures >= _FEWEST_TO_FIT
    return Basis(clock, fits, only_models=has_fits and settings.models is not None)


def ask_again(analysis: Analysis, settings: Settings) -> Analysis:
    """Put other questions to the same fits and futures."""
    basis = basis_of(analysis)
    return _resting_on(basis, replace(analysis, settings=settings.in_terms_of(basis.clock)))


def revisit(
    fitted: Analysis, settings: Settings, fitted_rows: Callable[[Wanted], Analysis]
) -> Analysis:
    """As `ask_again`, but no criterion is fitted: `fitted_rows` gives what `fit_rows` once did."""
    analysis = ask_again(fitted, settings)
    vars(analysis)["verdict"] = _verdict(analysis, fitted_rows)
    return analysis


def _resting_on(basis: Basis, analysis: Analysis) -> Analysis:
    """Fill the analysis's cache with a basis that is already known."""
    vars(analysis)["_basis"] = basis
    return analysis
