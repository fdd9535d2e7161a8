"""One target, judged: whether it is met now, when it will be, and what that takes."""

from __future__ import annotations

import math
from dataclasses import dataclass
from functools import cached_property
from typing import NamedTuple

from .._forecasting.answers import TimeToTarget
from .._forecasting.futures import Futures
from .._forecasting.open_defects import count_open
from .criteria import Wanted
from .findings import Findings

# In history lengths: the furthest that a time to a target is worth a date.
IN_SIGHT = 3
# The plans that are tried for a deadline, as multiples of the recent effort.
MORE_EFFORT = (1.25, 1.5, 2, 3, 4)


class EffortNeeded(NamedTuple):
    """An effort in each period, and its chance at the deadline.

    It is the least round plan that is enough or, if none is, twice the usual effort.
    """

    amount: float
    chance: float
    is_enough: bool


class PaceNeeded(NamedTuple):
    """How many times as promptly defects must be closed, and the closings per unit of time then.

    If no pace is enough, they are infinity and None.
    """

    speed_up: float
    closing_rate: float | None


@dataclass(frozen=True, eq=False)
class Judgement:
    """
    Attributes:
        findings: Those of the rows that the target is about.
        question: The keyword that sets the target.
        wanted: The exit criterion, or None for a target of the analysis itself.
    """

    findings: Findings
    question: str
    wanted: Wanted | None

    @property
    def target(self) -> float:
        return getattr(self.findings.settings, self.question)

    @property
    def is_of_all_rows(self) -> bool:
        return self.wanted is None or self.wanted.is_of_all_rows

    @property
    def now(self) -> float:
        raise NotImplementedError

    @property
    def wait(self) -> TimeToTarget:
        raise NotImplementedError

    @property
    def probability_met(self) -> float:
        return self.wait.probability_met

    @property
    def met(self) -> bool:
        return self.probability_met >= self.findings.settings.level

    @property
    def by_deadline(self) -> float | None:
        if self.findings.settings.deadline is None:
            return None
        return self.wait.probability_by_deadline

    @property
    def has_dates(self) -> bool:
        """Whether the times in `wait` can be planned on."""
        return True

    @property
    def likely(self) -> float | None:
        """The further time at which it is as likely as not to hold, if that is worth a date."""
        if self.met:
            return 0.0
        if self.has_dates and self.is_in_sight(self.wait.median):
            return self.wait.median
        return None

    def is_in_sight(self, time: float) -> bool:
        return time <= IN_SIGHT * self.findings.data.end

    @property
    def effort_needed(self) -> EffortNeeded | None:
        return None

    @property
    def pace_needed(self) -> PaceNeeded | None:
        return None


@dataclass(frozen=True, eq=False)
class Estimated(Judgement):
    """A target on the rate, the MTBF or the reliability, which only a forecast can judge."""

    def __post_init__(self) -> None:
        self.findings.check_rate_can_be_judged()

    @property
    def now(self) -> float:
        findings = self.findings
        if self.question == "target_reliability":
            assert findings.reliability is not None
            return findings.reliability.probability
        if self.question == "target_mtbf":
            return findings.mtbf.median
        return findings.failure_rate.median

    @property
    def wait(self) -> TimeToTarget:
        is_reliability = self.question == "target_reliability"
        wait = self.findings.target_reliability if is_reliability else self.findings.target_rate
        assert wait is not None
        return wait

    def _wait_under(self, futures: Futures) -> TimeToTarget:
        if self.question == "target_reliability":
            return self.findings.time_to_reliability(futures)
        return self.findings.time_to_rate(futures)

    @property
    def has_dates(self) -> bool:
        if self.findings.data.n_failures == 0:
            return False
        return not self.wait.median or self.findings.basis.can_plan

    @cached_property
    def effort_needed(self) -> EffortNeeded | None:
        """Where there is a deadline still ahead, and the chance then is short of the level."""
        basis, asked = self.findings.basis, self.findings.settings
        clock = basis.effort
        if clock is None or not asked.deadline or self.met or not self.has_dates:
            return None
        if (self.by_deadline or 0) >= asked.level:
            return None
        usual = max([clock.recent * clock.period, *(asked.plan or ())])
        chances = {}
        for times in MORE_EFFORT:
            amount = float(f"{times * usual:.2g}")
            wait = self._wait_under(basis.futures([amount]))
            chances[amount] = wait.probability_by(asked.deadline)
            if chances[amount] >= asked.level:
                return EffortNeeded(amount, chances[amount], is_enough=True)
        amount = min(chances, key=lambda tried: abs(tried - 2 * usual))
        return EffortNeeded(amount, chances[amount], is_enough=False)


@dataclass(frozen=True, eq=False)
class Counted(Judgement):
    """A target on the open defects. Whether it is met now is a fact, which needs no forecast."""

    def __post_init__(self) -> None:
        # This refuses a history without closings.
        count_open(self.findings.data)

    @property
    def now(self) -> int:
        return count_open(self.findings.data)

    @property
    def probability_met(self) -> float:
        return float(self.now <= self.target)

    @property
    def wait(self) -> TimeToTarget:
        assert self.findings.target_open is not None
        return self.findings.target_open

    @cached_property
    def pace_needed(self) -> PaceNeeded | None:
        asked = self.findings.settings
        if self.met or not asked.deadline:
            return None
        defects = self.findings.defects
        speed_up = defects.speed_up_for(int(self.target), asked.deadline, asked.level)
        if speed_up == math.inf:
            return PaceNeeded(speed_up, None)
        return PaceNeeded(speed_up, defects.pace_with(speed_up, asked.deadline))


# How each kind of target is judged, in the order of the verdict.
JUDGES: dict[str, type[Judgement]] = {
    "target_mtbf": Estimated,
    "target_rate": Estimated,
    "target_reliability": Estimated,
    "target_open": Counted,
}
