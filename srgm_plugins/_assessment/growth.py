"""Whether a history shows growth that a plan can build on."""

from __future__ import annotations

from dataclasses import dataclass

from .._forecasting.clock import Clock
from .direction import Course, course
from .trend import Trend, lately, trend


@dataclass(frozen=True)
class Growth:
    """The `course` lately and the Laplace test `overall`, both on the clock of the testing."""

    course: Course
    overall: Trend

    @classmethod
    def on(cls, clock: Clock) -> Growth:
        return cls(course(clock.tested), trend(clock.tested))

    @property
    def is_growing(self) -> bool:
        """There is growth lately, or else there is growth overall and it has not been undone."""
        if self.course.direction != "unclear":
            return self.course.direction == "falling"
        return self.overall.verdict == lately(self.overall) == "growth"
