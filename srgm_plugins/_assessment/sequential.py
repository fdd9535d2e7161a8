"""Wald's sequential test of a constant failure rate: a history's path between two boundaries."""

from __future__ import annotations

from dataclasses import dataclass
from typing import Literal, NamedTuple, TypeAlias

import numpy as np
from numpy.typing import NDArray

from .._data import Array, FailureCounts, FailureData

Decision: TypeAlias = Literal["accept", "reject", "continue"]


class Outcome(NamedTuple):
    """A decision, the time and the failures at which it came, and the time still needed."""

    decision: Decision
    time: float | None
    failures: int | None
    further_time: float | None


@dataclass(frozen=True, eq=False)
class Chart:
    """A history's path between the two boundaries. The fields are those of `Demonstration`."""

    times: Array
    failures: NDArray[np.int64]
    accept_times: Array
    reject_times: Array

    def first_crossing(self) -> Outcome:
        accept_from = self.accept_times[self.failures]
        accepts = self.times >= accept_from
        rejects = self.times <= self.reject_times[self.failures]
        crossed = np.flatnonzero(accepts | rejects)
        if not len(crossed):
            return Outcome("continue", None, None, float(accept_from[-1] - self.times[-1]))
        k = crossed[0]
        seen = int(self.failures[k])
        time = float(self.times[k])
        # Only a stretch without failures tells when within it the boundary was met.
        if seen == self.failures[k - 1]:
            time = float(accept_from[k])
        if accepts[k]:
            return Outcome("accept", time, seen, further_time=0.0)
        return Outcome("reject", time, seen, further_time=None)

    @np.errstate(divide="ignore")
    def greatest_stretch(self) -> float:
        """The largest factor by which the target MTBF could grow, and the chart still accept.

        A higher target moves both boundaries out. To accept at a point, the history must reach
        the one there, and stay clear of the other until then.
        """
        reaches = self.times / self.accept_times[self.failures]
        reject_until = self.reject_times[self.failures]
        clears = np.where(reject_until > 0, self.times / reject_until, np.inf)
        stays_clear = np.minimum.accumulate(clears)
        return float(np.minimum(reaches, stays_clear).max())

    def mtbf_bound(self, risk: float) -> float:
        """The lower confidence bound of a constant MTBF, from all the data."""
        seen = int(self.failures[-1])
        if self.times[-1] == self.times[-2]:
            # A test that stops at a failure has not waited for one more.
            seen -= 1
        return float(self.times[-1]) / fixed_length(seen, risk)


def path_of(data: FailureData | None) -> tuple[Array, NDArray[np.int64]]:
    """The points at which the history is known, as times and failures so far."""
    if data is None:
        return np.zeros(1), np.zeros(1, int)
    if isinstance(data, FailureCounts):
        return np.append(0, data.ends), np.append(0, np.cumsum(data.counts))
    # Each failure has two points: one just before it is counted, and one just after.
    times = np.append(0, np.repeat(data.times, 2))
    if data.quiet > 0:
        times = np.append(times, data.end)
    return times, np.arange(len(times)) // 2


def fixed_length(failures: int, risk: float) -> float:
    """The test time, in MTBFs, in which so few failures have only the chance `risk`."""
    from scipy.special import gammainccinv

    return float(gammainccinv(failures + 1, risk))
