"""The answers that a release decision needs, each read from the same scenarios."""

from __future__ import annotations

import math
from dataclasses import dataclass, field, fields
from typing import Any, NamedTuple

import numpy as np

from .. import _checks
from .._data import Array
from .._display import Block, Result, number
from .clock import Plan
from .counts import CountMixture
from .scenarios import Scenarios


@dataclass(frozen=True, repr=False)
class Quantity(Result):
    """An uncertain number: its median, and an interval that holds it with probability `level`.

    Whatever the data does not bound is infinite.
    """

    name: str
    median: float
    low: float
    high: float
    level: float

    def _fields(self) -> dict[str, Any]:
        named = {f.name: getattr(self, f.name) for f in fields(self) if f.name[0] != "_"}
        return {**named, "bounded": math.isfinite(self.high)}

    def _blocks(self) -> list[Block]:
        ends = f"{number(self.low)} to {number(self.high)}"
        return [f"{self.name}: {number(self.median)} ({self.level * 100:g}% interval {ends})"]


@dataclass(frozen=True, repr=False)
class Forecast(Quantity):
    """The number of failures in the next `horizon` of test time, in which `effort` is spent."""

    horizon: float
    _distribution: CountMixture = field(compare=False)
    effort: float | None = None

    def probability_at_most(self, failures: float) -> float:
        return self._distribution.cdf(_checks.not_negative(failures, "failures"))

    def quantile(self, p: float) -> float:
        """The least number of failures that is not exceeded with probability `p`."""
        return self._distribution.quantile(_checks.probability(p, "p"))


@dataclass(frozen=True, repr=False)
class Reliability(Quantity):
    """The chance of no failure in `mission`. `probability` averages it over all that is unknown."""

    mission: float
    probability: float


@dataclass(frozen=True, repr=False)
class TimeToTarget(Quantity):
    """The further test time until a target holds; infinite where that may never come.

    `probability_met` is the probability that it holds now, and `met` whether that reaches
    `level`. `assured` is the further time after which it does. Where the data has effort,
    `effort` is that spent by the median time, and `assured_effort` by the assured one.
    """

    met: bool
    probability_met: float
    probability_never: float
    assured: float
    effort: float | None = None
    assured_effort: float | None = None


@dataclass(frozen=True, repr=False)
class Release(Quantity):
    """`time` is the further test time of least expected cost.

    The median and the interval are those of the time that hindsight will show to have been best.
    """

    time: float
    expected_cost: float
    cost_now: float
    lifetime: float


class Costs(NamedTuple):
    """Of a unit of test time, of a failure in test, and of a failure in the field."""

    test_time: float
    test_failure: float
    field_failure: float


def _points(level: float) -> tuple[float, float, float]:
    return 0.5, (1 - level) / 2, (1 + level) / 2


def _summary(values: Array, level: float) -> tuple[float, float, float, float]:
    median, low, high = np.quantile(values, _points(level), method="nearest").tolist()
    return median, low, high, level


def _of_counts(counts: CountMixture, level: float) -> tuple[float, float, float, float]:
    median, low, high = map(counts.quantile, _points(level))
    return median, low, high, level


def _by(futures: Scenarios, time: float) -> Array:
    return futures.expected(np.array([time]))[:, 0]


def forecast(
    futures: Scenarios, horizon: float, tested: float, level: float, effort: float | None = None
) -> Forecast:
    """`tested` is the `horizon` on the clock of the futures."""
    counts = CountMixture(_by(futures, tested), futures.burstiness)
    name = f"failures in the next {number(horizon)}"
    return Forecast(name, *_of_counts(counts, level), horizon, counts, effort)


def failure_rate(futures: Scenarios, level: float) -> Quantity:
    return Quantity("failure rate now", *_summary(futures.rates_at(np.zeros(1))[:, 0], level))


def mtbf(futures: Scenarios, level: float) -> Quantity:
    rate = failure_rate(futures, level)
    return Quantity("MTBF now", 1 / rate.median, 1 / rate.high, 1 / rate.low, level)


def remaining_faults(counts: CountMixture, level: float) -> Quantity:
    return Quantity("faults remaining", *_of_counts(counts, level))


def reliability(futures: Scenarios, mission: float, level: float) -> Reliability:
    chances = np.exp(-_by(futures, mission))
    name = f"reliability over {number(mission)}"
    return Reliability(name, *_summary(chances, level), mission, float(chances.mean()))


def time_to_next_failure(futures: Scenarios, plan: Plan, level: float) -> Quantity:
    # The three quantiles are found together, by halving a range of log times.
    points, last = np.array(_points(level)), futures.moments()[-1]
    logs, step = np.full(3, math.log(last)), 64.0
    for _ in range(36):
        chances = -np.expm1(-futures.expected(np.exp(logs - step))).mean(0)
        logs, step = logs - step * (chances >= points), step / 2
    waits = np.where(logs < math.log(last), np.exp(logs), math.inf)
    median, low, high = plan.taken(waits).tolist()
    return Quantity("time to the next failure", median, low, high, level)


def time_to_rate(futures: Scenarios, plan: Plan, rate: float, level: float) -> TimeToTarget:
    rates = futures.rates_at(futures.moments())
    return _time_to(f"a failure rate of {number(rate)}", futures, plan, rates / rate, level)


def time_to_reliability(
    futures: Scenarios, plan: Plan, target: float, mission: float, level: float
) -> TimeToTarget:
    moments = futures.moments()
    expected = futures.expected(moments + mission) - futures.expected(moments)
    expected *= futures.bursts(moments)
    name = f"a reliability of {target:g} over {number(mission)}"
    return _time_to(name, futures, plan, expected / -math.log(target), level)


def _time_to(
    target: str, futures: Scenarios, plan: Plan, excess: Array, level: float
) -> TimeToTarget:
    """`excess` is 1 or less where the target holds, for each scenario at each moment.

    A quantile is the first time at which the target holds with that probability. A single
    scenario's first crossing would not do: its rate may wander back.
    """
    moments, held = futures.moments(), (excess <= 1).mean(0)
    ordered = np.log(np.maximum(np.sort(excess, axis=0), 1e-300))

    def quantile(p: float) -> float:
        logs = ordered[math.ceil(p * len(ordered)) - 1]
        k = int(np.argmax(logs <= 0))
        if k == 0:
            return 0.0 if logs[0] <= 0 else math.inf
        return float(plan.taken(np.interp(0, logs[[k, k - 1]], moments[[k, k - 1]])))

    median, low, high = map(quantile, _points(level))
    return TimeToTarget(
        f"further test time to {target}",
        *(median, low, high, level),
        met=bool(held[0] >= level),
        probability_met=float(held[0]),
        probability_never=float(1 - held.max()),
        assured=quantile(level),
        effort=plan.spent(median),
        assured_effort=plan.spent(quantile(level)),
    )


def release(futures: Scenarios, plan: Plan, costs: Costs, lifetime: float, level: float) -> Release:
    moments = futures.moments()
    in_test = futures.expected(moments)
    in_field = futures.expected(moments + lifetime) - in_test
    moments = plan.taken(moments)
    each = costs.test_time * moments + costs.test_failure * in_test + costs.field_failure * in_field
    mean, times = each.mean(0), np.append(moments[:-1], math.inf)
    k = int(mean.argmin())
    time, least = float(times[k]), float(mean[k])
    if 0 < k < len(times) - 1:
        # The lowest point of the parabola through the best moment and its neighbours.
        a, b, c = np.polyfit(moments[k - 1 : k + 2] / time - 1, mean[k - 1 : k + 2] - least, 2)
        if a > 0:
            time, least = float(time * (1 - b / (2 * a))), float(least + c - b * b / (4 * a))
    return Release(
        "further test time of least cost",
        *_summary(times[each.argmin(1)], level),
        time=time,
        expected_cost=least,
        cost_now=float(mean[0]),
        lifetime=lifetime,
    )
