"""The scenarios, put on the calendar by a plan. Every time here is the history's own."""

from __future__ import annotations

from collections.abc import Callable
from dataclasses import dataclass

import numpy as np

from .._history.failures import Array
from .clock import Plan
from .scenarios import Scenarios


@dataclass(frozen=True)
class Futures:
    """Each method gives a row for each future, and a column for each further time."""

    scenarios: Scenarios
    plan: Plan

    @property
    def burstiness(self) -> Array:
        return self.scenarios.burstiness

    def expected(self, times: Array) -> Array:
        """The failures expected by each time."""
        return self._on(self.plan.testing, times, self.scenarios.expected)

    def rates_at(self, times: Array) -> Array:
        """The rate at the recent level of effort, after the progress made by each time."""
        return self._on(self.plan.progress, times, self.scenarios.rates_at)

    def in_use(self, times: Array, length: float) -> Array:
        """The failures expected in a `length` of use, were the program released at each time."""
        expected = self.scenarios.expected

        def after(clock: Array, rows: slice) -> Array:
            return expected(clock + length, rows) - expected(clock, rows)

        return self._on(self.plan.progress, times, after)

    def moments(self) -> Array:
        """The times at which the rates are most exact, and those at which the plan changes."""
        later = self.plan.taken(self.scenarios.moments()[1:])
        return np.union1d(later, self.plan.times[:-1])

    def _on(self, clocks: Array, times: Array, read: Callable[[Array, slice], Array]) -> Array:
        """The futures are dealt out among the clocks, so that each clock has all ranks."""
        found = np.empty((len(self.burstiness), len(times)))
        for k, clock in enumerate(clocks):
            rows = slice(k, None, len(clocks))
            found[rows] = read(np.interp(times, self.plan.times, clock), rows)
        return found
