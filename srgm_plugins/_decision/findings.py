"""The answers to the questions that one history was asked. Each is worked out when it is needed."""

from __future__ import annotations

import math
from dataclasses import dataclass, replace
from functools import cached_property

from .._forecasting import answers
from .._forecasting.answers import Forecast, Quantity, Release, Reliability, TimeToTarget
from .._forecasting.futures import Futures
from .._forecasting.open_defects import Backlog, OpenDefects, count_open
from .._history.failures import FailureData
from .._history.window import stops_early
from .._messages import Option, arguments, say
from .._messages.errors import DataError
from .basis import Basis
from .questions import COSTS
from .round_times import round_horizon
from .settings import Settings

# In history lengths. A longer horizon is taken for a mistake of unit.
LONGEST_HORIZON = 1e6
# In history lengths: the horizon, and the life in the field, unless they are given.
_USUAL_HORIZON = 1 / 4
_USUAL_LIFETIME = 10


@dataclass(frozen=True, eq=False)
class Findings:
    """The `settings` are in the history's own unit. An answer that was not asked for is None."""

    basis: Basis
    settings: Settings

    @classmethod
    def of(cls, basis: Basis, settings: Settings) -> Findings:
        return cls(basis, settings.in_terms_of(basis.clock))

    @property
    def data(self) -> FailureData:
        return self.basis.data

    @property
    def futures(self) -> Futures:
        return self.basis.futures(self.settings.plan)

    @property
    def defects(self) -> OpenDefects:
        return self.basis.open_defects(self.settings.plan)

    @property
    def horizon(self) -> float:
        if self.settings.horizon is not None:
            return self.checked_horizon(self.settings.horizon)
        return self.settings.deadline or round_horizon(self.data, _USUAL_HORIZON * self.data.end)

    def checked_horizon(self, horizon: object) -> float:
        ahead = arguments.not_negative(horizon, "horizon")
        if ahead > LONGEST_HORIZON * self.data.end:
            advice = f" is {ahead:g}, over a million times the time observed: check its unit."
            raise arguments.refusal("horizon", advice)
        return ahead

    @property
    def horizon_of_backlog(self) -> float:
        lead = self.defects.lead
        if self.horizon <= lead:
            # The export knows of closings beyond that day, so there would be nothing to forecast.
            return self.horizon + lead
        return self.horizon

    @property
    def lifetime(self) -> float:
        return self.settings.lifetime or _USUAL_LIFETIME * self.data.end

    def check_rate_can_be_judged(self) -> None:
        if stops_early(self.data):
            why = "A condition on dates has removed the latest reports, so the rate now cannot be "
            remedy = "judged: drop it. To judge an earlier day, give "
            raise DataError(say(why, remedy, Option("until"), "."))

    def with_deadline(self, wait: TimeToTarget) -> TimeToTarget:
        deadline = self.settings.deadline
        if deadline is None:
            return wait
        chance = wait.probability_by(deadline)
        return replace(wait, deadline=deadline, probability_by_deadline=chance)

    @property
    def open_now(self) -> int | None:
        """This is counted, and waits for no forecast."""
        return None if self.data.closings is None else count_open(self.data)

    @property
    def bound_without_failures(self) -> float:
        """The classical bound: the rate at which so long a quiet is as rare as the level says."""
        return -math.log1p(-self.settings.level) / self.basis.clock.tested.end

    @cached_property
    def failure_rate(self) -> Quantity:
        return answers.failure_rate(self.futures, self.settings.level)

    @cached_property
    def mtbf(self) -> Quantity:
        return answers.mtbf(self.futures, self.settings.level)

    @cached_property
    def time_to_next_failure(self) -> Quantity:
        return answers.time_to_next_failure(self.futures, self.settings.level)

    @cached_property
    def forecast(self) -> Forecast:
        return answers.forecast(self.futures, self.horizon, self.settings.level)

    @cached_property
    def as_long_again(self) -> Forecast:
        return answers.forecast(self.futures, self.data.end, self.settings.level)

    @cached_property
    def backlog(self) -> Backlog | None:
        if self.data.closings is None:
            return None
        return self.defects.backlog(self.horizon_of_backlog, self.settings.level)

    @cached_property
    def remaining_faults(self) -> Quantity:
        return answers.remaining_faults(self.futures, self.settings.level)

    @cached_property
    def remaining_if_finite(self) -> Quantity:
        asked = self.settings
        longest_forecast = max(self.data.end, asked.horizon or asked.deadline or 0)
        return answers.remaining_if_finite(self.futures, longest_forecast, asked.level)

    @cached_property
    def reliability(self) -> Reliability | None:
        if self.settings.mission is None:
            return None
        return answers.reliability(self.futures, self.settings.mission, self.settings.level)

    @cached_property
    def release(self) -> Release | None:
        if self.settings.cost_test_time is None:
            return None
        costs = answers.Costs(*(getattr(self.settings, name) for name in COSTS))
        return answers.release(self.futures, costs, self.lifetime, self.settings.level)

    @cached_property
    def target_rate(self) -> TimeToTarget | None:
        """For a target on the MTBF too."""
        if self.settings.rate_to_meet is None:
            return None
        return self.time_to_rate(self.futures)

    def time_to_rate(self, futures: Futures) -> TimeToTarget:
        target, level = self.settings.rate_to_meet, self.settings.level
        assert target is not None
        return self.with_deadline(answers.time_to_rate(futures, target, level, self.data))

    @cached_property
    def target_reliability(self) -> TimeToTarget | None:
        if self.settings.target_reliability is None:
            return None
        return self.time_to_reliability(self.futures)

    def time_to_reliability(self, futures: Futures) -> TimeToTarget:
        target, mission = self.settings.target_reliability, self.settings.mission
        assert target is not None
        assert mission is not None
        wait = answers.time_to_reliability(futures, target, mission, self.settings.level, self.data)
        return self.with_deadline(wait)

    @cached_property
    def target_open(self) -> TimeToTarget | None:
        target = self.settings.target_open
        if target is None:
            return None
        return self.with_deadline(self.defects.time_to(target, self.settings.level, self.data))
