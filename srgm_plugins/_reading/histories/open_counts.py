"""How many defects a sheet leaves open after each period, by its sums and by its own column."""

from __future__ import annotations

from dataclasses import dataclass
from functools import cached_property

import numpy as np
from numpy.typing import NDArray

from ..._history.closings import Closings
from ..._history.failures import Array


@dataclass(frozen=True)
class OpenCounts:
    """Each array has one entry for each period.

    Attributes:
        ends: When the period ends.
        found: The defects found in it.
        closed: The defects closed in it, or None if the sheet has no such column.
        said: The defects that the sheet says are open at its end, or NaN where it does not say.
    """

    ends: Array
    found: Array
    closed: Array | None
    said: Array

    @cached_property
    def balance(self) -> Array:
        """The defects found so far, less those closed."""
        if self.closed is None:
            return np.cumsum(self.found)
        return np.cumsum(self.found - self.closed)

    @cached_property
    def backlog(self) -> int:
        """The defects that were open at the start, by the first period that says how many are."""
        excess = (self.said - self.balance)[~np.isnan(self.said)]
        return int(excess[:1].max(initial=0))

    @cached_property
    def open(self) -> Array:
        """Never fewer than the sheet says. Where it is silent, its last excess is carried on."""
        silent = np.isnan(self.said)
        last_said = np.maximum.accumulate(np.where(silent, -1, np.arange(len(silent))))
        excess = np.where(last_said < 0, self.backlog, (self.said - self.balance)[last_said])
        if self.closed is not None:
            excess = np.maximum(excess, 0)
        return self.balance + excess

    @cached_property
    def outflow(self) -> Array:
        """The closings that `open` implies. A negative number stands for defects reopened."""
        return self.found - np.diff(self.open, prepend=self.backlog)

    @property
    def disagrees(self) -> NDArray[np.bool_]:
        """The periods in which the sheet's own number open is at odds with its other columns."""
        if self.closed is None:
            return self.outflow < 0
        return ~np.isnan(self.said) & (self.said != self.balance + self.backlog)

    @property
    def possible(self) -> bool:
        return bool((self.open >= 0).all())

    @property
    def defects(self) -> float:
        return float(self.backlog + self.found.sum() + np.maximum(-self.outflow, 0).sum())

    def closings(self) -> Closings:
        ends = self.ends
        opened = self.found + np.maximum(-self.outflow, 0)
        closed = np.maximum(self.outflow, 0)
        if self.backlog and ends[0] > 0:
            # The backlog gets a period of its own, so that it does not count as newly reported.
            ends = np.append(0.0, ends)
            opened = np.append(0.0, opened)
            closed = np.append(0.0, closed)
        opened[:1] += self.backlog
        return Closings.from_counts(ends, opened, closed)
