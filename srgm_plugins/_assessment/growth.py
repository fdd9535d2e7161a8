"""One judgement of a history's growth, from which every sentence about it is made."""

from __future__ import annotations

from dataclasses import dataclass

from .._history.failures import FailureData
from .breaks import Break, find_break
from .direction import Course, course
from .trend import Trend, lately, quiet_spell, trend, without_failures


@dataclass(frozen=True)
class Growth:
    """The `course` lately, the Laplace test `overall`, and any sudden `change` at the end."""

    course: Course
    overall: Trend
    change: Break | None
    # The length of a long spell without failures at the end, or 0.
    quiet: float

    @classmethod
    def of(cls, data: FailureData) -> Growth:
        if data.n_failures == 0:
            return cls(course(data), without_failures(data), None, data.end)
        return cls(course(data), trend(data), find_break(data), quiet_spell(data))

    @property
    def is_growing(self) -> bool:
        """There is growth lately, or else there is growth overall and it has not been undone."""
        if self.course.direction != "unclear":
            return self.course.direction == "falling"
        if self.change and self.change.is_rise:
            return False
        return self.overall.verdict == lately(self.overall) == "growth"
