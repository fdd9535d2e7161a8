"""The user's words and units: defects or failures, "a week" or "per 100 hours", days or months."""

from __future__ import annotations

import math
from dataclasses import dataclass
from typing import NamedTuple

from .._decision.round_times import Scale, is_whole, scale_for, scales_of
from .._history.failures import FailureData
from .._messages.display import number
from .._reading.spans import WORK_UNITS, Span
from . import phrases

# A rate is given per the shortest of its units that makes it at least this.
_READABLE_RATE = 0.5
_ROUNDING = 1e-9


class Unit(NamedTuple):
    """`length` is in the data's own unit."""

    length: float
    one: str
    several: str

    def of(self, time: float, digits: int = 2) -> str:
        amount = number(time / self.length, digits)
        return f"{amount} {self.one if amount == '1' else self.several}"


class Per(NamedTuple):
    """What a rate is counted over: its `length` in the data's unit, and words such as "a week"."""

    length: float
    words: str

    def figure(self, rate: float, digits: int = 2) -> str:
        return number(rate * self.length, digits)


@dataclass(frozen=True)
class Voice:
    data: FailureData

    @property
    def noun(self) -> str:
        """A history with dates or closings is of reports, which people call defects."""
        if self.data.calendar or self.data.closings is not None:
            return "defect"
        return "failure"

    @property
    def own_unit(self) -> Unit:
        return Unit(1.0, phrases.one_unit(self.data), phrases.units(self.data))

    def _unit(self, scale: Scale) -> Unit:
        if scale.name is None:
            return self.own_unit
        return Unit(scale.length, scale.name.removesuffix("s"), scale.name)

    def unit_for(self, time: float) -> Unit:
        return self._unit(scale_for(self.data, time))

    def is_round(self, time: float) -> bool:
        return is_whole(time / self.unit_for(time).length)

    def span(self, time: float, digits: int = 2) -> str:
        if self.is_round(time):
            digits = 6
        return self.unit_for(time).of(time, digits)

    def last(self, time: float) -> str:
        """Such as "the last 3 weeks", or "the last week"."""
        return "the last " + self.span(time).removeprefix("1 ")

    def coming(self, time: float) -> str:
        """Such as "the next 8 weeks", or "the next week"."""
        return "the next " + self.span(time, 3).removeprefix("1 ")

    def when(self, further: float) -> str:
        """The day on which a further time runs out or, without dates, that time."""
        day = phrases.day(self.data, further)
        return f"{day:%Y-%m-%d}" if day else self.span(further)

    def on(self, further: float) -> str:
        """Such as "on 2025-06-30", or "after 3 more hours"."""
        if phrases.day(self.data, further):
            return f"on {self.when(further)}"
        amount, _, unit = self.span(further).partition(" ")
        return f"after {amount} more {unit}"

    def typed_unit(self, typed: Span, length: float) -> Unit:
        """The unit in which a setting was typed, which is `length` long in the data's."""
        assert typed.unit is not None
        effort_unit = getattr(self.data, "effort_unit", None)
        has_effort = getattr(self.data, "effort", None) is not None
        several = typed.unit
        is_work = several in WORK_UNITS and self.data.unit not in WORK_UNITS
        if several == "effort":
            several = f"{effort_unit or 'units'} of effort"
        elif has_effort and (is_work or several == effort_unit != self.data.unit):
            several += " of effort"
        one = several.replace("s of effort", " of effort").removesuffix("s")
        return Unit(length, one, several)

    def per(self, rate: float, unit: Unit | None = None) -> Per:
        """What to count such a rate over: the `unit`, if the user has chosen one."""
        units = [unit] if unit else [self._unit(scale) for scale in scales_of(self.data)]
        if self.data.calendar and unit is None:
            # Teams think in weeks, however many reports come in a day.
            units = units[1:]
        # A unit that the user chose is kept down to a smaller figure.
        least = _READABLE_RATE if unit is None else _READABLE_RATE / 5
        for one in units:
            if rate * one.length >= least * (1 - _ROUNDING):
                return Per(one.length, _per_one(one))
        largest = units[-1]
        many = 10 ** math.ceil(math.log10(_READABLE_RATE / (rate * largest.length)))
        return Per(many * largest.length, f"per {number(float(many))} {largest.several}")


def _per_one(unit: Unit) -> str:
    if unit.one in ("day", "week", "month", "year"):
        return f"a {unit.one}"
    return f"per {unit.one}"
