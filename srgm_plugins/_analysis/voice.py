"""The user's words and units: defects or failures, "a week" or "per 100 hours", days or months."""

from __future__ import annotations

import math
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from .._history.failures import FailureCounts, FailureData
from .._messages.display import number
from .._reading.spans import WORK_UNITS, Span, length_of
from . import phrases

# A length of time is given in the largest unit of which it has at least this many.
_CALENDAR_UNITS = {"days": 0, "weeks": 3, "months": 6, "years": 2}
# Hours of execution are not turned into days, which could have 8 hours or 24.
_CLOCK_UNITS = {"seconds": 0, "minutes": 3, "hours": 3}
# A rate is given per the shortest of its units that makes it at least this.
_READABLE_RATE = 0.5
# Horizons that people would choose: in weeks, and as the leading digits of any other unit.
_ROUND_WEEKS = (1, 2, 3, 4, 6, 8, 12, 16, 26, 52)
_ROUND_DIGITS = (1, 2, 3, 4, 5, 6, 8, 10)
# Up to this many periods, any whole number of them is round.
_FEW_PERIODS = 12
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

    def _units(self) -> list[tuple[Unit, float]]:
        """The data's unit and the larger ones that suit it, each with its least amount."""
        ladder = _CALENDAR_UNITS
        if any(length_of(name, self.data) == 1 for name in _CLOCK_UNITS):
            ladder = _CLOCK_UNITS
        found = [(self.own_unit, 0.0)]
        for name, least in ladder.items():
            length = length_of(name, self.data)
            if length and length > 1:
                found.append((Unit(length, name[:-1], name), least))
        return found

    def unit_for(self, time: float) -> Unit:
        """A whole number of a larger unit is given in it, so that 2w comes back as 2 weeks."""
        if time < 1:
            return self._smaller_unit(time)
        chosen = self.own_unit
        for unit, least in self._units():
            amount = time / unit.length
            is_whole = _is_whole(amount) and amount >= 1
            if is_whole or (amount >= least and not _looks_chosen(time / chosen.length)):
                chosen = unit
        return chosen

    def _smaller_unit(self, time: float) -> Unit:
        """For less than one of the data's days or weeks."""
        if getattr(self.data, "effort", None) is None:
            for name in "days", "hours":
                length = length_of(name, self.data)
                if length and length < 1 and (time >= length or name == "hours"):
                    return Unit(length, name[:-1], name)
        return self.own_unit

    def is_round(self, time: float) -> bool:
        return _is_whole(time / self.unit_for(time).length)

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
        units = [unit] if unit else [one for one, _ in self._units()]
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

    def round_horizon(self, wanted: float) -> float:
        """A horizon near the one wanted that a person might have chosen."""
        week = length_of("weeks", self.data) if self.data.calendar else None
        if week and wanted >= week:
            return week * _nearest(wanted / week, _ROUND_WEEKS)
        if self.data.calendar:
            return float(math.ceil(wanted - _ROUNDING))
        if not isinstance(self.data, FailureCounts):
            length = self.unit_for(wanted).length
            return length * _rounded(wanted / length)
        period = float(self.data.ends[0])
        if not np.allclose(np.diff(self.data.ends), period):
            return _rounded(wanted)
        periods = math.ceil(wanted / period - _ROUNDING)
        return period * (periods if periods <= _FEW_PERIODS else _rounded(periods))


def _per_one(unit: Unit) -> str:
    if unit.one in ("day", "week", "month", "year"):
        return f"a {unit.one}"
    return f"per {unit.one}"


def _is_whole(amount: float) -> bool:
    return math.isfinite(amount) and abs(amount - round(amount)) < _ROUNDING * max(amount, 1)


def _looks_chosen(amount: float) -> bool:
    """A whole number with at most two digits that count, such as 26 or 5,000."""
    return _is_whole(amount) and round(amount) == float(f"{amount:.2g}")


def _nearest(amount: float, choices: tuple[int, ...]) -> float:
    return float(min(choices, key=lambda choice: abs(math.log(choice / amount))))


def _rounded(amount: float) -> float:
    power = math.floor(math.log10(amount))
    return float(f"{_nearest(amount / 10.0**power, _ROUND_DIGITS)}e{power}")
