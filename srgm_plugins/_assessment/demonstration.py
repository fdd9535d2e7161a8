"""Musa's reliability demonstration chart: Wald's sequential test of a constant failure rate."""

from __future__ import annotations

import math
from dataclasses import dataclass, fields
from datetime import timedelta
from typing import Any

import numpy as np
from numpy.typing import NDArray

from .._forecasting.clock import EffortClock, clock_of, in_effort
from .._history.failures import Array, FailureCounts, FailureData, check_history
from .._messages import Option, arguments, say
from .._messages.display import Block, Result, Table, number
from .._messages.errors import InputError
from .._reading import spans
from .sequential import Chart, Decision, Objection, fixed_length, path_of
from .trend import trend

_RATE = Option("target_rate", keyword="rate")
_MTBF = Option("target_mtbf", keyword="mtbf")
_RATIO = Option("ratio")
# The boundaries are given for this many failures beyond those seen.
_MORE = 10
# A time is dated by the moment this many days before it, so the end of a day is named by that day.
_MOMENT = 1e-6


@dataclass(frozen=True, eq=False, repr=False)
class Demonstration(Result):
    """The outcome or the plan of a reliability demonstration test, as `demonstrate` returns it.

    The test decides between two constant failure rates: the target `rate`, and `ratio` times that.
    Use `passed` as a gate, because `decision` ignores the data after the first crossing.

    Attributes:
        data: The history that was judged, or None for a plan. If the history had effort, this is
            a copy whose time is the effort spent.
        unit: The unit of every time here, or None if it is not known.
        rate: The target, in failures per unit of time.
        ratio: How many times the target rate a program has that should be rejected.
        supplier_risk: The approximate chance of rejecting a program that just meets the target.
        consumer_risk: The approximate chance of accepting a program with `ratio` times that rate.
        decision: "accept" or "reject", by the first boundary that the history crossed. It is
            "continue" if neither was crossed, and for a plan.
        decided_at: The test time at that crossing, or None if there was none.
        decided_after: The number of failures at that crossing, or None if there was none.
        further_time: The further time without a failure after which the chart would accept. It is
            0 if the chart has accepted, and None if it has rejected.
        highest_mtbf: The highest target MTBF that the chart would accept on this data, whether or
            not the later data overturns that. None for a plan.
        mtbf_bound: The one-sided lower bound on a constant MTBF from all of the data, with the
            confidence `1 - consumer_risk`. None for a plan.
        allowed_failures: The most failures allowed in the test of fixed length.
        test_length: The length of a fixed test that shows the target itself, with the confidence
            `1 - consumer_risk`, if it has at most `allowed_failures`.
        times: The test times along the history's path, from 0. A failure's own time appears
            twice: before it is counted, and after.
        failures: The failures so far at each of `times`.
        accept_times: With `i` failures, the chart accepts from the time `accept_times[i]` on.
        reject_times: With `i` failures, the chart rejects up to the time `reject_times[i]`. A
            negative time means that so few failures can never reject.

    Example:
        >>> import srgm_plugins as srgm
        >>> data = srgm.FailureTimes.from_times([90, 260], end=300)
        >>> test = srgm.demonstrate(data, mtbf=100)
        >>> test.passed, test.decision, round(test.further_time, 1)
        (False, 'continue', 58.4)
    """

    data: FailureData | None
    unit: str | None
    rate: float
    ratio: float
    supplier_risk: float
    consumer_risk: float
    decision: Decision
    decided_at: float | None
    decided_after: int | None
    further_time: float | None
    highest_mtbf: float | None
    mtbf_bound: float | None
    allowed_failures: int
    test_length: float
    times: Array
    failures: NDArray[np.int64]
    accept_times: Array
    reject_times: Array

    @property
    def mtbf(self) -> float:
        """The target as a mean time between failures, which is `1 / rate`."""
        return 1 / self.rate

    @property
    def passed(self) -> bool:
        """Whether the chart accepted, and the data after that does not overturn the acceptance.

        An acceptance is overturned if the whole test, or a last part of it, has far too many
        failures for its length.
        """
        return self.decision == "accept" and self._objection() is None

    @property
    def summary(self) -> list[str]:
        """The outcome or the plan, in sentences."""
        poor = self._span(self.mtbf / self.ratio)
        terms = (
            f"The target is an MTBF of {self._span(self.mtbf)}. The chart risks about "
            f"{self.supplier_risk * 100:g}% of rejecting a program that meets it, and "
            f"{self.consumer_risk * 100:g}% of accepting one with an MTBF of only {poor}."
        )
        sure = f"{(1 - self.consumer_risk) * 100:g}% confidence"
        if self.highest_mtbf is None or self.mtbf_bound is None:
            allowed = _failures(self.allowed_failures)
            if self.allowed_failures > 0:
                allowed = f"at most {allowed}"
            return [
                f"A test of {self._span(self.test_length)} with {allowed} shows an MTBF of "
                f"at least {self._span(self.mtbf)}, with {sure}.",
                f"A sequential test can stop sooner, but shows only an MTBF above {poor}. {terms}",
            ]
        return [
            self._verdict(),
            terms,
            f"{self._highest_target(self.highest_mtbf)} At a constant rate, the data as a whole "
            f"shows an MTBF of at least {self._span(self.mtbf_bound)}, with {sure}.",
        ]

    @property
    def warnings(self) -> list[str]:
        """Reasons to doubt the decision, such as a trend in the data. A plan has none."""
        if self.data is None:
            return []
        found: list[str] = []
        if self.data.source:
            found += self.data.source.cautions
        found += _trend_warnings(self.data)
        if self._ends_beyond_other_boundary():
            found.append("The data after the decision ends beyond the other boundary.")
        elif self._objection():
            found.append("The data after the decision overturns it.")
        if isinstance(self.data, FailureCounts):
            found += self._hidden_crossings()
        return found

    def _chart(self) -> Chart:
        return Chart(self.times, self.failures, self.accept_times, self.reject_times)

    def _objection(self) -> Objection | None:
        """What overturns the chart's acceptance, if it accepted and anything does."""
        if self.decision != "accept":
            return None
        return self._chart().objection()

    def _ends_beyond_other_boundary(self) -> bool:
        end = self.times[-1]
        seen = self.failures[-1]
        if self.decision == "accept":
            return bool(end <= self.reject_times[seen])
        if self.decision == "reject":
            return bool(end >= self.accept_times[seen])
        return False

    def _hidden_crossings(self) -> list[str]:
        """A period's failures may all have come at its start, or all at its end."""
        starts = self.times[:-1]
        ends = self.times[1:]
        possible = {
            "reject": starts < self.reject_times[self.failures[1:]],
            "accept": ends > self.accept_times[self.failures[:-1]],
        }
        undecided = ends <= (self.decided_at or math.inf)
        found = []
        for decision, might_cross in possible.items():
            periods = np.flatnonzero(might_cross & undecided) + 1
            if decision != self.decision and len(periods):
                found.append(
                    "Counts are judged only at the end of each period. Exact times might "
                    f"have {decision}ed within period {periods[0]}."
                )
        return found

    def _verdict(self) -> str:
        if self.decided_at is None or self.decided_after is None:
            return (
                f"Continue testing: {_failures(int(self.failures[-1]))} in a test time of "
                f"{self._span(self.times[-1])} cannot decide. It would take "
                f"{self._span(self.further_time or 0.0)} more without a failure to accept."
            )
        crossing = f"{self._moment(self.decided_at)}, with {_failures(self.decided_after)}"
        objection = self._objection()
        if objection:
            return (
                f"Not passed: {self._evidence(objection)}. That overturns the chart's acceptance "
                f"at a test time of {crossing}. It would take {self._span(objection.shortfall)} "
                "more without a failure to pass."
            )
        return (
            f"{self.decision.capitalize()}: the boundary was crossed at a test time of {crossing}."
        )

    def _evidence(self, objection: Objection) -> str:
        failures = _failures(objection.failures)
        if objection.time == 0:
            return f"the test ends with {failures} at one moment"
        stretch = self._span(objection.time)
        mtbf = self._span(objection.time / objection.failures)
        if objection.whole:
            return f"the whole test has {failures} in {stretch}, which is an MTBF of {mtbf}"
        return f"the test ends with {failures} in {stretch}, which is an MTBF of {mtbf}"

    def _highest_target(self, accepted: float) -> str:
        """Name no target that the chart would accept only for the later data to overturn it."""
        unopposed = self._chart().greatest_factor_unopposed() * self.mtbf
        if unopposed == 0:
            return "No target passes on this data."
        if unopposed < accepted:
            highest = self._span(unopposed)
            return f"The highest target that passes on this data is an MTBF of {highest}."
        return (
            "The highest target that the chart accepts on this data is an MTBF of "
            f"{self._span(accepted)}."
        )

    def _moment(self, time: float) -> str:
        """A test time, with its date where the data has dates."""
        if self.data and self.data.calendar:
            day = self.data.calendar.to_date(max(time - _MOMENT, 0))
            if day:
                return f"{self._span(time)} ({day:%Y-%m-%d})"
        return self._span(time)

    def _span(self, time: float) -> str:
        amount = number(time)
        unit = self.unit or ""
        if amount == "1":
            unit = unit.replace("s of effort", " of effort").removesuffix("s")
        return f"{amount} {unit}".rstrip()

    def _fields(self) -> dict[str, Any]:
        stored = [field.name for field in fields(self) if field.name != "data"]
        names = ["summary", "warnings", "passed", "mtbf", *stored]
        return {name: getattr(self, name) for name in names}

    def _blocks(self) -> list[Block]:
        if self.data is not None:
            return [*self.summary, *(f"Warning: {warning}" for warning in self.warnings)]
        rows = []
        for failures in range(len(self.accept_times)):
            fixed = fixed_length(failures, self.consumer_risk) / self.rate
            accept = float(self.accept_times[failures])
            reject = float(self.reject_times[failures])
            # So few failures cannot reject at any time, where the boundary lies before the start.
            rows.append([failures, fixed, accept, reject if reject > 0 else None])
        columns = ["failures", "fixed length", "chart accepts from", "chart rejects up to"]
        return [*self.summary, "", Table(columns, rows)]


def _failures(n: int) -> str:
    if n == 0:
        return "no failure"
    if n == 1:
        return "1 failure"
    return f"{n:,} failures"


def _trend_warnings(data: FailureData) -> list[str]:
    if data.n_failures == 0:
        return []
    verdict = trend(data).verdict
    if verdict == "none":
        return []
    if verdict == "growth":
        change = "less often, so it is too harsh"
    else:
        change = "more often, so it is too kind"
    return [
        f"The chart assumes a constant failure rate, but failures are coming {change} on the "
        "program as it is now. Chart only the test of one unchanged version."
    ]


def demonstrate(
    data: FailureData | None = None,
    *,
    rate: float | str | None = None,
    mtbf: float | str | timedelta | None = None,
    ratio: float = 2,
    supplier_risk: float = 0.1,
    consumer_risk: float = 0.1,
    allowed_failures: int = 0,
) -> Demonstration:
    """Decide whether a test shows that a program meets a target, or plan such a test.

    This is Musa's reliability demonstration chart, which is Wald's sequential test. It assumes a
    constant failure rate, so it is for one version that is not repaired during the test. Give
    exactly one of `rate` and `mtbf`.

    Args:
        data: The history of the test, which may have no failures. If it has effort, the test time
            is the effort spent. Leave it out to plan a test.
        rate: The target failure rate: a number per unit of the data's time, or text such as
            "1/week".
        mtbf: The target mean time between failures: a number in the data's unit, text such as
            "100h", or a `timedelta`.
        ratio: How many times the target rate a program has that should be rejected. It must be
            above 1, and a lower ratio needs a longer test.
        supplier_risk: The chance of rejecting a program that just meets the target.
        consumer_risk: The chance of accepting a program with `ratio` times the target rate.
        allowed_failures: The most failures to allow in a test of fixed length. It sets the
            result's `test_length`, and does not change the chart's decision.

    Returns:
        The outcome or the plan. `srgm.plots.demonstration` draws it.

    Raises:
        InputError: There is not exactly one target, `ratio` is 1 or less, or the two risks add up
            to 1 or more.

    Example:
        >>> import srgm_plugins as srgm
        >>> data = srgm.FailureTimes.from_times([90, 260], end=500)
        >>> test = srgm.demonstrate(data, mtbf=100)
        >>> test.passed, round(test.decided_at, 1)
        (True, 358.4)
        >>> plan = srgm.demonstrate(mtbf="100h", allowed_failures=2)
        >>> round(plan.test_length), plan.unit
        (532, 'hours')
    """
    if data is not None:
        check_history(data, needs_failure=False)
    if (rate is None) == (mtbf is None):
        raise InputError(say("Give one target: either ", _MTBF, " or ", _RATE, "."))
    if data is None:
        target, unit = _planned_target(rate, mtbf)
    else:
        data, target = _on_its_clock(data, rate, mtbf)
        unit = data.unit
    supplier_risk = arguments.probability(supplier_risk, Option("supplier_risk"))
    consumer_risk = arguments.probability(consumer_risk, Option("consumer_risk"))
    allowed_failures = arguments.whole(allowed_failures, Option("allowed_failures"), 0)
    both_risks = supplier_risk + consumer_risk
    if both_risks >= 1:
        raise InputError(
            f"The risks add up to {both_risks:g}, which a coin could match: lower them."
        )
    ratio = arguments.positive(ratio, _RATIO)
    if ratio <= 1:
        raise InputError(say(_RATIO, f" is {ratio:g}: it must be above 1, such as 2."))

    times, failures = path_of(data)
    # These are Wald's boundaries, at which the likelihood ratio reaches a quotient of the risks.
    steps = np.arange(failures[-1] + _MORE + 1) * math.log(ratio)
    to_accept = math.log((1 - supplier_risk) / consumer_risk)
    to_reject = math.log((1 - consumer_risk) / supplier_risk)
    chart = Chart(
        times,
        failures,
        accept_times=(steps + to_accept) / (ratio - 1) / target,
        reject_times=(steps - to_reject) / (ratio - 1) / target,
    )
    outcome = chart.first_crossing()
    highest_mtbf = None
    mtbf_bound = None
    if data is not None:
        highest_mtbf = chart.greatest_stretch() / target
        mtbf_bound = chart.mtbf_bound(consumer_risk)
    return Demonstration(
        data=data,
        unit=unit,
        rate=target,
        ratio=ratio,
        supplier_risk=supplier_risk,
        consumer_risk=consumer_risk,
        decision=outcome.decision,
        decided_at=outcome.time,
        decided_after=outcome.failures,
        further_time=outcome.further_time,
        highest_mtbf=highest_mtbf,
        mtbf_bound=mtbf_bound,
        allowed_failures=allowed_failures,
        test_length=fixed_length(allowed_failures, consumer_risk) / target,
        times=times,
        failures=failures,
        accept_times=chart.accept_times,
        reject_times=chart.reject_times,
    )


def _planned_target(rate: object, mtbf: object) -> tuple[float, str | None]:
    """The target as a rate, and the unit of time that it was given in."""
    if mtbf is None:
        return spans.parse_rate(rate, _RATE)
    span = spans.parse_duration(mtbf, _MTBF, dates=False)
    assert isinstance(span, spans.Span)
    return 1 / span.amount, span.unit


def _on_its_clock(data: FailureData, rate: object, mtbf: object) -> tuple[FailureData, float]:
    """The history, and the target as a rate. Both are on the clock of effort if there is one."""
    clock = clock_of(data)
    if not isinstance(clock, EffortClock):
        return data, _target_rate(data, rate, mtbf, effort=None)
    target = _target_rate(data, rate, mtbf, effort=clock.recent)
    return in_effort(clock.data), target / clock.recent


def _target_rate(data: FailureData, rate: object, mtbf: object, effort: float | None) -> float:
    if mtbf is None:
        return spans.rate(rate, data, _RATE, effort)
    return 1 / spans.duration(mtbf, data, _MTBF, dates=False, effort=effort)
