"""The answers that a release decision needs, each read from the same futures."""

from __future__ import annotations

import math
from collections.abc import Callable
from dataclasses import dataclass, field, fields
from datetime import date, timedelta
from typing import Any, NamedTuple

import numpy as np

from .._history.failures import Array, FailureData
from .._messages import arguments
from .._messages.display import Block, Result, number
from .._reading import spans
from .clock import Plan
from .counts import CountMixture
from .futures import Futures

# The wait for the next failure is found by halving a range of log times this wide, so many times.
_LOG_RANGE = 128.0
_HALVINGS = 36
_PARTS_OF_A_STEP = 6
# A ratio that has underflowed is held here, so that it has a logarithm.
_TINY = 1e-300


@dataclass(frozen=True, repr=False)
class Quantity(Result):
    """An uncertain number from an `Analysis`, given as a median and an interval.

    The interval leaves the same probability on each side. A figure that the data does not bound is
    infinite. Times are in the data's unit, and rates are per that unit.

    Attributes:
        name: What the number is, in words.
        median: The value that the number is as likely to be above as below.
        low: The lower end of the interval: the quantile at `(1 - level) / 2`.
        high: The upper end of the interval: the quantile at `(1 + level) / 2`.
        level: The probability that the interval holds the number, such as 0.9.

    Example:
        >>> import srgm_plugins as srgm
        >>> analysis = srgm.analyze(srgm.example("xie30"), ["goel-okumoto"])
        >>> mtbf = analysis.mtbf(level=0.8)
        >>> mtbf.name, round(mtbf.median), mtbf.low < mtbf.median < mtbf.high
        ('MTBF now', 82, True)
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
    """The number of failures in a further test time, as `Analysis.forecast` returns it.

    It counts only the failures after the end of the data. The median and the ends of the interval
    are whole numbers, or infinite if the data does not bound them.

    Attributes:
        name: What is forecast, in words.
        median: The median number of failures.
        low: The lower end of its interval: the quantile at `(1 - level) / 2`.
        high: The upper end of its interval: the quantile at `(1 + level) / 2`.
        level: The least probability that the interval holds the number, such as 0.9.
        horizon: The further test time, from the end of the data and in its unit.
        effort: The effort that is spent in that time. None if the history has no effort.

    Example:
        >>> import srgm_plugins as srgm
        >>> analysis = srgm.analyze(srgm.example("xie30"), ["goel-okumoto"])
        >>> forecast = analysis.forecast(horizon=200)
        >>> forecast.median, forecast.low, forecast.high
        (2, 0, 7)
        >>> round(forecast.probability_at_most(3), 1)
        0.8
    """

    horizon: float
    _distribution: CountMixture = field(compare=False)
    effort: float | None = None

    def probability_at_most(self, failures: float) -> float:
        """Give the probability of at most some number of failures within the horizon.

        Args:
            failures: That number, 0 or more.
        """
        return self._distribution.cdf(arguments.not_negative(failures, "failures"))

    def quantile(self, p: float) -> float:
        """Give the least number of failures that is not exceeded with some probability.

        Args:
            p: That probability, between 0 and 1.

        Returns:
            A whole number, or infinity if the data sets no bound at that probability.
        """
        return self._distribution.quantile(arguments.probability(p, "p"))


@dataclass(frozen=True, repr=False)
class Reliability(Quantity):
    """The chance of no failure during a mission, as `Analysis.reliability` returns it.

    The chance depends on the true failure rate, which is uncertain. `probability` is the single
    figure to quote, and the interval shows how far the true chance may be from it.

    Attributes:
        name: What the chance is, in words.
        median: The median of the chance, over the possible failure rates.
        low: The lower end of its interval: the quantile at `(1 - level) / 2`.
        high: The upper end of its interval: the quantile at `(1 + level) / 2`.
        level: The probability that the interval holds the true chance, such as 0.9.
        mission: The length of the mission, in the data's unit. It starts at the end of the data.
        probability: The mean of the chance over the possible failure rates, which is the overall
            probability of no failure.

    Example:
        >>> import srgm_plugins as srgm
        >>> analysis = srgm.analyze(srgm.example("xie30"), ["goel-okumoto"])
        >>> reliability = analysis.reliability(mission=24)
        >>> round(reliability.probability, 1), reliability.low < reliability.probability
        (0.7, True)
    """

    mission: float
    probability: float


@dataclass(frozen=True, repr=False)
class TimeToTarget(Quantity):
    """The further test time until a target holds, as `Analysis.time_to_target` returns it.

    Times count from the end of the data, in its unit. Each is the first time at which the target
    holds with some probability. It is 0 if that is so already, and infinite if the forecast never
    reaches that probability.

    Attributes:
        name: The target, in words.
        median: The first time at which the target holds with a probability of one half.
        low: The first time at which it holds with the probability `(1 - level) / 2`.
        high: The first time at which it holds with the probability `(1 + level) / 2`.
        level: The probability that the interval spans, and that `met` and `assured` require.
        met: Whether the target holds now with a probability of at least `level`.
        probability_met: The probability that the target holds now. For open defects it is 0 or 1,
            because their number is known.
        probability_never: 1 minus the highest probability that the target reaches at any one time
            in the forecast, from now on.
        assured: The first time at which the target holds with the probability `level`.
        effort: The effort that is spent by the `median` time. None if the history has no effort.
        assured_effort: The effort that is spent by the `assured` time. None in the same case.
        deadline: The analysis's deadline, as a further time. None if it has no deadline.
        probability_by_deadline: The probability that the target holds at the deadline itself.
            None if there is no deadline.

    Example:
        >>> import srgm_plugins as srgm
        >>> analysis = srgm.analyze(srgm.example("xie30"), ["goel-okumoto"])
        >>> wait = analysis.time_to_target(mtbf=100)
        >>> wait.met, round(wait.probability_met, 1), round(wait.probability_by(700), 1)
        (False, 0.4, 0.9)
    """

    met: bool
    probability_met: float
    probability_never: float
    assured: float
    effort: float | None = None
    assured_effort: float | None = None
    deadline: float | None = None
    probability_by_deadline: float | None = None
    _chances: Chances | None = field(default=None, compare=False)

    def probability_by(self, time: float | str | timedelta | date) -> float:
        """Give the probability that the target holds after a further time, or on a date.

        It is the probability at that moment. It is not that of having met the target at some
        earlier time, because a target that was met may be missed again.

        Args:
            time: A further time from the end of the data: a number in the data's unit, text such
                as "8w", or a `timedelta`. If the history has dates, it may also be a date, which
                stands for the end of that day.
        """
        assert self._chances is not None
        return self._chances.at(time)


@dataclass(frozen=True)
class Chances:
    """The probability that a target holds, at each of some further `times` in a history.

    `now` is the place of the present among them. Any times before it are already known.
    """

    times: Array
    held: Array
    data: FailureData
    now: int = 0

    def at(self, time: object) -> float:
        further = spans.further_time(time, self.data, "time")
        return float(np.interp(further, self.times, self.held))

    def answer(
        self, target: str, quantile: Callable[[float], float], level: float, plan: Plan
    ) -> TimeToTarget:
        """`quantile` gives the first time at which the target holds with some probability."""
        spread = spread_by(quantile, level)
        assured = quantile(level)
        return TimeToTarget(
            f"further test time to {target}",
            *spread,
            met=bool(self.held[self.now] >= level),
            probability_met=float(self.held[self.now]),
            probability_never=float(1 - self.held[self.now :].max()),
            assured=assured,
            effort=plan.spent(spread.median),
            assured_effort=plan.spent(assured),
            _chances=self,
        )


@dataclass(frozen=True, repr=False)
class Release(Quantity):
    """The further test time that costs least, as `Analysis.release` returns it.

    The cost is that of the further test time, the failures in it, and the failures in the field
    afterwards. `time` is the figure to act on. The median and the interval show how far the time
    that proves best in hindsight may be from it.

    Times count from the end of the data, in its unit. A time is infinite if the cost is still
    falling as far ahead as the forecast reaches. Costs are in the unit in which they were given.

    Attributes:
        name: What the time is, in words.
        median: The median of the time that proves best in hindsight.
        low: The lower end of its interval: the quantile at `(1 - level) / 2`.
        high: The upper end of its interval: the quantile at `(1 + level) / 2`.
        level: The probability that the interval holds that time, such as 0.9.
        time: The further test time with the least mean cost. It is 0 if releasing now is best.
        expected_cost: The mean cost of releasing after `time`. If `time` is infinite, it is the
            cost at the furthest time of the forecast.
        cost_now: The mean cost of releasing now, which is all from failures in the field.
        lifetime: The use in the field that was assumed, as an equivalent test time.

    Example:
        >>> import srgm_plugins as srgm
        >>> analysis = srgm.analyze(srgm.example("xie30"), ["goel-okumoto"])
        >>> release = analysis.release(
        ...     cost_test_time=1, cost_test_failure=10, cost_field_failure=500, lifetime=2000
        ... )
        >>> round(release.time, -2), release.expected_cost < release.cost_now
        (1000.0, True)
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


class Spread(NamedTuple):
    """What every `Quantity` holds after its name."""

    median: float
    low: float
    high: float
    level: float


def _probabilities(level: float) -> tuple[float, float, float]:
    """Those of the median, and of the two ends of the interval."""
    return 0.5, (1 - level) / 2, (1 + level) / 2


def spread_by(quantile: Callable[[float], float], level: float) -> Spread:
    median, low, high = map(quantile, _probabilities(level))
    return Spread(median, low, high, level)


def _spread_of(values: Array, level: float) -> Spread:
    median, low, high = np.quantile(values, _probabilities(level), method="nearest").tolist()
    return Spread(median, low, high, level)


def _expected_by(futures: Futures, time: float) -> Array:
    return futures.expected(np.array([time]))[:, 0]


def forecast(futures: Futures, horizon: float, level: float) -> Forecast:
    counts = CountMixture(_expected_by(futures, horizon), futures.burstiness)
    name = f"failures in the next {number(horizon)}"
    spread = spread_by(counts.quantile, level)
    return Forecast(name, *spread, horizon, counts, futures.plan.spent(horizon))


def failure_rate(futures: Futures, level: float) -> Quantity:
    rates = futures.rates_at(np.zeros(1))[:, 0]
    return Quantity("failure rate now", *_spread_of(rates, level))


def mtbf(futures: Futures, level: float) -> Quantity:
    rate = failure_rate(futures, level)
    return Quantity("MTBF now", 1 / rate.median, 1 / rate.high, 1 / rate.low, level)


def remaining_faults(futures: Futures, level: float) -> Quantity:
    return Quantity("faults remaining", *spread_by(futures.scenarios.remaining.quantile, level))


def remaining_if_finite(futures: Futures, horizon: float, level: float) -> Quantity:
    """By the curves that come to an end, but never fewer than are forecast within `horizon`."""
    forecast_means = _expected_by(futures, horizon)
    ranks = forecast_means.argsort().argsort()
    totals = np.maximum(futures.scenarios.finite_totals[ranks], forecast_means)
    counts = CountMixture(totals, futures.burstiness)
    return Quantity("faults remaining", *spread_by(counts.quantile, level))


def reliability(futures: Futures, mission: float, level: float) -> Reliability:
    chances = np.exp(-_in_mission(futures, np.zeros(1), mission)[:, 0])
    name = f"reliability over {number(mission)}"
    return Reliability(name, *_spread_of(chances, level), mission, float(chances.mean()))


def _in_mission(futures: Futures, times: Array, mission: float) -> Array:
    """The failures expected in a mission that starts at each time, in whatever spell it meets."""
    return futures.in_use(times, mission) * futures.scenarios.swings[:, None]


def time_to_next_failure(futures: Futures, level: float) -> Quantity:
    probabilities = np.array(_probabilities(level))
    log_last = math.log(futures.moments()[-1])
    logs = np.full(len(probabilities), log_last)
    step = _LOG_RANGE
    for _ in range(_HALVINGS):
        step /= 2
        chances = -np.expm1(-futures.expected(np.exp(logs - step))).mean(0)
        logs = np.where(chances >= probabilities, logs - step, logs)
    median, low, high = np.where(logs < log_last, np.exp(logs), math.inf).tolist()
    return Quantity("time to the next failure", median, low, high, level)


def time_to_rate(futures: Futures, rate: float, level: float, data: FailureData) -> TimeToTarget:
    excess = futures.rates_at(futures.moments()) / rate
    return _time_to(f"a failure rate of {number(rate)}", futures, excess, level, data)


def time_to_reliability(
    futures: Futures, target: float, mission: float, level: float, data: FailureData
) -> TimeToTarget:
    excess = _in_mission(futures, futures.moments(), mission) / -math.log(target)
    name = f"a reliability of {target:g} over {number(mission)}"
    return _time_to(name, futures, excess, level, data)


def _time_to(
    target: str, futures: Futures, excess: Array, level: float, data: FailureData
) -> TimeToTarget:
    """`excess` is 1 or less where the target holds, for each future at each moment.

    A quantile is the first time at which the target holds with that probability. A single
    future's first crossing would not do: its rate may wander back.
    """
    moments = futures.moments()
    ordered = np.sort(excess, axis=0)

    def quantile(p: float) -> float:
        logs = np.log(np.maximum(ordered[math.ceil(p * len(ordered)) - 1], _TINY))
        if not (logs <= 0).any():
            return math.inf
        first = int(np.argmax(logs <= 0))
        if first == 0:
            return 0.0
        around = [first, first - 1]
        return float(np.interp(0, logs[around], moments[around]))

    def by_quiet_time(p: float) -> float:
        """With no failure yet, the rate that is shown falls in proportion to the time tested."""
        now = ordered[math.ceil(p * len(ordered)) - 1, 0]
        if now <= 1:
            return 0.0
        return float(futures.plan.taken((now - 1) * futures.scenarios.end))

    first_time = quantile if data.n_failures else by_quiet_time
    return Chances(*_held(moments, ordered), data).answer(target, first_time, level, futures.plan)


def _held(moments: Array, ordered: Array) -> tuple[Array, Array]:
    """Times, and the share of the futures in which the target holds at each.

    Where the futures are close together, that share leaps from one moment to the next. So they are
    followed between the moments too, along straight lines in their logarithm.
    """
    logs = np.log(np.maximum(ordered, _TINY))
    parts = np.arange(_PARTS_OF_A_STEP) / _PARTS_OF_A_STEP
    steps = np.diff(logs)
    held = [(logs[:, :-1] + part * steps <= 0).mean(0) for part in parts]
    times = moments[:-1, None] + parts * np.diff(moments)[:, None]
    return times.ravel(), np.transpose(held).ravel()


def release(futures: Futures, costs: Costs, lifetime: float, level: float) -> Release:
    moments = futures.moments()
    each = (
        costs.test_time * moments
        + costs.test_failure * futures.expected(moments)
        + costs.field_failure * futures.in_use(moments, lifetime)
    )
    mean = each.mean(0)
    # A cost that is still falling at the last moment may fall for ever.
    times = np.append(moments[:-1], math.inf)
    time, least = _lowest_point(times, moments, mean)
    return Release(
        "further test time of least cost",
        *_spread_of(times[each.argmin(1)], level),
        time=time,
        expected_cost=least,
        cost_now=float(mean[0]),
        lifetime=lifetime,
    )


def _lowest_point(times: Array, moments: Array, costs: Array) -> tuple[float, float]:
    """The time and the cost, by a parabola through the best moment and its neighbours."""
    best = int(costs.argmin())
    time, least = float(times[best]), float(costs[best])
    if best in (0, len(times) - 1):
        return time, least
    around = slice(best - 1, best + 2)
    bend, slope, offset = np.polyfit(moments[around] / time - 1, costs[around] - least, 2)
    if bend <= 0:
        return time, least
    shift = -slope / (2 * bend)
    return float(time * (1 + shift)), float(least + offset + slope * shift / 2)
