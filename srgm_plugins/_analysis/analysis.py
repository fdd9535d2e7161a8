"""The analysis of one history."""

from __future__ import annotations

from collections.abc import Mapping
from dataclasses import dataclass, replace
from datetime import date, timedelta
from functools import cached_property
from typing import Any

from .._assessment.trend import Trend
from .._decision.basis import FEWEST_TO_FIT, Basis
from .._decision.findings import Findings
from .._decision.questions import COSTS, QUESTIONS
from .._decision.settings import Settings, count, in_own_unit
from .._estimation import Comparison
from .._forecasting import answers
from .._forecasting.answers import Forecast, Quantity, Release, Reliability, TimeToTarget
from .._forecasting.futures import Futures
from .._forecasting.open_defects import Backlog
from .._history.failures import FailureData
from .._messages import arguments
from .._messages.display import Block, Result, Table, blocks_of, fields_of
from .._messages.errors import InputError
from .._prose import answer_table, briefing, provenance
from .._prose.story import Story
from .._prose.verdict import Verdict, verdict_of
from .._version import __version__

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
    _story: Story

    @property
    def trend(self) -> Trend:
        """The tests of whether reliability is growing."""
        return self._basis.trend

    @property
    def comparison(self) -> Comparison:
        """The fitted models, ranked."""
        return self._basis.comparison

    @property
    def settings(self) -> Settings:
        """The questions that were given to `analyze`, each as an attribute of the same name.

        Times and rates are converted to the data's own unit.
        """
        return self._story.settings

    @property
    def _findings(self) -> Findings:
        return self._story.findings

    @property
    def _basis(self) -> Basis:
        return self._story.basis

    @property
    def _futures(self) -> Futures:
        return self._findings.futures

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
        if horizon is None:
            return self._findings.horizon
        if isinstance(horizon, str | date | timedelta):
            horizon = self._value("horizon", horizon)
        return self._findings.checked_horizon(horizon)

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
        ahead = self._findings.horizon_of_backlog if horizon is None else self._horizon(horizon)
        return self._findings.defects.backlog(ahead, self._level(level))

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
            wait = self._findings.defects.time_to(count(open, "open"), level, data)
            return self._findings.with_deadline(wait)
        self._findings.check_rate_can_be_judged()
        if reliability is not None:
            target = arguments.probability(reliability, "reliability")
            mission = self._value("mission", mission)
            wait = answers.time_to_reliability(self._futures, target, mission, level, data)
        else:
            if mtbf is not None:
                rate = 1 / self._value("target_mtbf", mtbf, "mtbf")
            target = self._value("target_rate", rate, "rate")
            wait = answers.time_to_rate(self._futures, target, level, data)
        return self._findings.with_deadline(wait)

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
            lifetime = self._findings.lifetime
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
        return verdict_of(self._story)

    @property
    def target_met(self) -> bool | None:
        """Whether every target and exit criterion is met now, or None if there are none."""
        decision = self._story.decision
        return None if decision is None else decision.ready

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
        if self.data.n_failures < FEWEST_TO_FIT:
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
            **answer_table.values(self._story),
            "target_met": self.target_met,
            "verdict": self.verdict,
            "dates": answer_table.dates(self._story),
            "effort": effort,
            "weights": self.weights,
            "goodness_of_fit": goodness,
            **fields_of(self.comparison),
        }


def story_of(analysis: Analysis) -> Story:
    """For the stages that show an analysis. Users have no need of it, so it is no public member."""
    return analysis._story  # noqa: SLF001 - see the docstring


def basis_of(analysis: Analysis) -> Basis:
    return story_of(analysis).basis


def briefing_of(analysis: Analysis) -> briefing.Briefing:
    """What every front end shows first."""
    return briefing.briefing(story_of(analysis), analysis.verdict)


def briefing_blocks(analysis: Analysis) -> list[Block]:
    verdict = blocks_of(analysis.verdict) if analysis.verdict else []
    return briefing_of(analysis).blocks(verdict)


def _heading(analysis: Analysis) -> list[Block]:
    return [*briefing_blocks(analysis), "", *provenance.about(analysis.data, analysis.settings), ""]


def with_every_model(analysis: Analysis) -> list[Block]:
    """What the analysis shows, with the whole table of models."""
    notes = provenance.under_table(analysis.comparison, analysis.weights)
    return [*_heading(analysis), analysis.table(), *notes]
