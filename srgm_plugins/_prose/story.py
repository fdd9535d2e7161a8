"""Everything that the words about one analysis are made from."""

from __future__ import annotations

from dataclasses import dataclass
from functools import cached_property

from .._decision.basis import Basis
from .._decision.criteria import Wanted
from .._decision.findings import Findings
from .._decision.judging import Decision
from .._decision.settings import Settings
from .._history.failures import FailureData
from .voice import Per, Unit, Voice


@dataclass(frozen=True, eq=False)
class Story:
    """`decision` is None where no target was set."""

    findings: Findings
    decision: Decision | None = None

    @property
    def data(self) -> FailureData:
        return self.findings.data

    @property
    def settings(self) -> Settings:
        return self.findings.settings

    @property
    def basis(self) -> Basis:
        return self.findings.basis

    @property
    def horizon(self) -> float:
        return self.findings.horizon

    @property
    def voice(self) -> Voice:
        return Voice(self.data)

    @property
    def new_things(self) -> str:
        """What a rate counts: "new defects" or "failures"."""
        return "new defects" if self.voice.noun == "defect" else "failures"

    @property
    def within_horizon(self) -> str:
        """Such as "in the next 8 weeks" or, for a horizon that was set as a day, "by" that day."""
        is_a_day = self.horizon == self.settings.deadline or self.settings.was_a_date("horizon")
        is_round = self.voice.is_round(self.horizon)
        if self.data.calendar and (is_a_day or not is_round):
            return f"by {self.voice.when(self.horizon)}"
        return f"in {self.voice.coming(self.horizon)}"

    @cached_property
    def per(self) -> Per:
        """What every rate is counted over: the unit of the user's target, if it had one."""
        rate = self.findings.failure_rate.median
        for settings in self.settings, *map(self.settings.for_criterion, self._whole_criteria()):
            settings = settings.in_terms_of(self.basis.clock)
            if settings.target_rate is None:
                continue
            typed = settings.typed("target_rate")
            if typed is None:
                return self.voice.per(settings.target_rate)
            unit = self.voice.typed_unit(typed, typed.amount / settings.target_rate)
            return self.voice.per(settings.target_rate, unit)
        return self.voice.per(rate)

    def _whole_criteria(self) -> list[Wanted]:
        return [wanted for wanted in self.settings.criteria or () if wanted.is_of_all_rows]

    def unit_of(self, question: str, usual: float = 1.0) -> Unit:
        """The unit in which a time was typed; or one that suits it or, if unset, the `usual`."""
        value = getattr(self.settings, question)
        typed = self.settings.typed(question)
        if typed is not None:
            return self.voice.typed_unit(typed, value / typed.amount)
        if value is not None:
            return self.voice.own_unit
        return self.voice.unit_for(usual)
