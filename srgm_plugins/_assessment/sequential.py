"""Wald's sequential test of a constant failure rate: a history's path between two boundaries."""

from __future__ import annotations

from dataclasses import dataclass
from typing import Literal, NamedTuple, TypeAlias

import numpy as np
from numpy.typing import NDArray

from .._history.failures import Array, FailureCounts, FailureData

Decision: TypeAlias = Literal["accept", "reject", "continue"]


class Outcome(NamedTuple):
    """A decision, the time and the failures at which it came, and the time still needed."""

    decision: Decision
    time: float | None
    failures: int | None
    further_time: float | None


class Objection(NamedTuple):
    """A stretch up to the end of a test, whose failures are too many for its time.

    `whole` says that it is all of the test. `shortfall` is the failure-free time that would answer
    every objection.
    """

    whole: bool
    time: float
    failures: int
    shortfall: float


class _Stretches(NamedTuple):
    """The stretches from each point of the path to its end. The first is the whole test.

    A stretch overturns an acceptance unless its time is more than its `needed` time.
    """

    times: Array
    failures: NDArray[np.int64]
    needed: Array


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

    def objection(self) -> Objection | None:
        """The evidence that would overturn an acceptance: the whole test, or else its worst end."""
        stretches = self._stretches()
        shortfalls = stretches.needed - stretches.times
        if shortfalls.max() < 0:
            return None
        whole = bool(shortfalls[0] >= 0)
        k = 0 if whole else shortfalls.argmax()
        return Objection(
            whole, float(stretches.times[k]), int(stretches.failures[k]), float(shortfalls.max())
        )

    def greatest_factor_unopposed(self) -> float:
        """The largest factor by which the target MTBF could grow, and meet no objection."""
        stretches = self._stretches()
        can_object = stretches.needed > 0
        factors = stretches.times[can_object] / stretches.needed[can_object]
        return float(factors.min(initial=np.inf))

    def _stretches(self) -> _Stretches:
        """How long the test, and each last part of it, must be for an acceptance to stand.

        The path of a good program often dips back over the boundary that it crossed, so that alone
        proves nothing. Two things do. Each only grows with more failures, and is judged only at
        the end of the data, so its false alarms do not add up however long the test goes on.
        """
        times = self.times[-1] - self.times
        failures = self.failures[-1] - self.failures
        # Since some point, the path has fallen back by the whole width between the boundaries.
        # This catches a program that has turned bad, however much credit it had built up.
        needed = self.reject_times[failures] - self.accept_times[0]
        # A new chart, begun on the boundary of acceptance, would end in rejection.
        needed[0] = self.accept_times[failures[0]] + self.reject_times[0]
        return _Stretches(times, failures, needed)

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
