"""Is the program getting better? The Laplace test, and the direction lately; no model."""

from __future__ import annotations

import math
from dataclasses import dataclass
from functools import cached_property
from typing import Any, Literal

import numpy as np

from .._forecasting.clock import in_effort
from .._history.failures import Array, FailureCounts, FailureData, FailureTimes, check_history
from .._messages.display import Block, Result
from .._messages.errors import DataError
from .breaks import find_break
from .direction import Direction, course

# The two-sided 5% point of the normal distribution.
CRITICAL = 1.959963984540054

# A spell without failures at the end is worth a word if it is this share of the testing, and would
# have had this many failures at the rate before it.
_LONG_QUIET = 0.2
_MISSING_FAILURES = 3

Verdict = Literal["growth", "none", "decay"]


@dataclass(frozen=True, eq=False, repr=False)
class Trend(Result):
    """The Laplace test for a trend in the failure rate, as `trend` returns it.

    If the history has effort, the statistics and the direction are of failures per unit of effort.

    Attributes:
        data: The history that was tested.
        laplace: The statistic of the whole history. It is about standard normal if the rate is
            constant, negative if the rate falls, and positive if it rises. It is 0 if there is
            too little data to test.
        recent: The same statistic for the later half of the time, or of the effort, alone. A rate
            that rose and then fell may show a trend here and none overall. It is 0 if that half
            has too little data to test.
        times: The times of the failures, or the ends of the periods.
        running: The statistic as it stood at each of `times`. It is NaN where too little had been
            seen.
        mean_gaps: At each of `times`, the time so far divided by the failures so far, whatever
            the effort. It is NaN before the first failure.

    Example:
        >>> import srgm_plugins as srgm
        >>> result = srgm.trend(srgm.example("sys40"))
        >>> round(result.laplace, 2), round(result.recent, 2), result.verdict
        (-9.6, 1.77, 'growth')
    """

    data: FailureData
    laplace: float
    recent: float
    times: Array
    running: Array
    mean_gaps: Array

    @property
    def p_value(self) -> float:
        """The two-sided p-value of `laplace`, under the hypothesis of a constant rate."""
        return math.erfc(abs(self.laplace) / math.sqrt(2))

    @property
    def verdict(self) -> Verdict:
        """The outcome of the Laplace test, two-sided at the 5% level.

        It is "growth" if failures are coming less often, "decay" if they are coming more often,
        and "none" if the trend is not significant.
        """
        return _verdict_on(self.laplace)

    @cached_property
    def direction(self) -> Direction:
        """Where the rate has gone lately: "falling", "rising" or "unclear".

        Unlike `verdict`, it compares the end of the history with the time before that, and it
        allows for bursts of failures.
        """
        return course(self.data).direction

    def _fields(self) -> dict[str, Any]:
        names = "laplace", "p_value", "verdict", "recent", "direction"
        return {name: getattr(self, name) for name in names}

    def _blocks(self) -> list[Block]:
        return [trend_sentence(self)]


def _verdict_on(statistic: float) -> Verdict:
    if statistic < -CRITICAL:
        return "growth"
    if statistic > CRITICAL:
        return "decay"
    return "none"


def lately(result: Trend) -> Verdict:
    """The verdict on the later half where it has one, and otherwise the overall one."""
    verdict = _verdict_on(result.recent)
    return result.verdict if verdict == "none" else verdict


def is_single_period(data: FailureData) -> bool:
    return isinstance(data, FailureCounts) and len(data.ends) == 1


def quiet_spell(data: FailureData) -> float:
    """The time since the last failure, where that is long for the history; otherwise 0."""
    tested = _by_effort(data)
    share = 1 - _last_failure(tested) / tested.end
    if share < _LONG_QUIET or data.n_failures * share < _MISSING_FAILURES * (1 - share):
        return 0.0
    return data.end - _last_failure(data)


def _last_failure(data: FailureData) -> float:
    times, seen = data.cumulative()
    return float(times[np.searchsorted(seen, data.n_failures)])


def _by_effort(data: FailureData) -> FailureData:
    if isinstance(data, FailureCounts) and data.effort is not None:
        return in_effort(data)
    return data


def trend_sentence(result: Trend) -> str:
    """The Laplace test in words that never contradict the direction lately."""
    if result.data.n_failures == 0:
        return "With no failure yet, there is no trend to test."
    if is_single_period(result.data):
        return "A single period cannot show a trend: count the failures in shorter ones."
    p = "p < 0.001" if result.p_value < 0.001 else f"p = {result.p_value:.2g}"
    test = f"(Laplace test {result.laplace:.2f}, {p})"
    news = _news(result)
    if news:
        return f"Over the whole history, {_OVERALL[result.verdict]} {test}. But {news}."
    return f"{_FINDINGS[result.verdict]} {test}.{_ADVICE[result.verdict]}"


def _news(result: Trend) -> str:
    """What has happened lately, where the test over the whole history does not tell it."""
    change = find_break(result.data)
    if result.direction == "falling":
        verdict, news = "growth", "lately the rate has fallen"
    elif result.direction == "rising":
        verdict, news = "decay", "lately the rate has risen"
    elif quiet_spell(result.data):
        verdict, news = "growth", "it ends with a long spell without a failure"
    elif change and change.is_rise:
        verdict, news = "decay", "at the very end the rate has jumped"
    elif change and result.verdict == "decay":
        return "at the very end the rate has dropped"
    else:
        verdict, news = lately(result), ""
    if verdict == result.verdict:
        return ""
    if verdict == lately(result):
        way = "less" if result.recent < 0 else "more"
        return f"in the later half, failures came ever {way} often ({result.recent:.2f})"
    return news


_FINDINGS = {
    "growth": "Reliability is growing: failures are coming less often",
    "none": "The data shows no significant reliability growth",
    "decay": "Reliability is getting worse: failures are coming more often",
}
_ADVICE = {
    "growth": "",
    "none": " Do not count on further testing to lower the failure rate.",
    "decay": " Growth models cannot say when that will turn.",
}
_OVERALL = {
    "growth": "most failures came early",
    "none": "failures came neither mostly early nor mostly late",
    "decay": "most failures came late",
}


@np.errstate(all="ignore")
def trend(data: FailureData) -> Trend:
    """Test whether failures are coming less often, without fitting a model.

    The Laplace test assumes independent failures, so bursts make it too quick to find a trend.
    The result's `direction` allows for them.

    Args:
        data: The failure history. Its periods may differ in length.

    Returns:
        The test. `srgm.plots.trend` and `srgm.plots.mean_gap` draw it.

    Raises:
        DataError: The history has no failure.

    Example:
        >>> import srgm_plugins as srgm
        >>> result = srgm.trend(srgm.FailureCounts(ends=range(1, 7), counts=[12, 9, 7, 4, 3, 1]))
        >>> result.verdict, round(result.laplace, 2), round(result.p_value, 4)
        ('growth', -3.71, 0.0002)
    """
    check_history(data)
    times, seen = data.cumulative()
    running, overall = _laplace(data)
    try:
        later = _later_half(_by_effort(data))
        check_history(later)
        recent = _laplace(later)[1]
    except DataError:
        recent = 0.0
    mean_gaps = np.where(seen > 0, times / seen, np.nan)
    return Trend(data, overall, recent, times, running, mean_gaps)


def without_failures(data: FailureData) -> Trend:
    """A history in which nothing has failed shows no trend."""
    times, _ = data.cumulative()
    unknown = np.full(len(times), np.nan)
    return Trend(data, 0.0, 0.0, times, unknown, unknown)


def _laplace(data: FailureData) -> tuple[Array, float]:
    running, overall = _of_times(data) if isinstance(data, FailureTimes) else _of_counts(data)
    return running, overall if math.isfinite(overall) else 0.0


def _later_half(data: FailureData) -> FailureData:
    middle = data.end / 2
    if isinstance(data, FailureTimes):
        return FailureTimes.from_times(data.times[data.times > middle] - middle, middle)
    k = int(np.searchsorted(data.ends, middle))
    return FailureCounts(data.ends[k + 1 :] - data.ends[k], data.counts[k + 1 :])


def _of_times(data: FailureTimes) -> tuple[Array, float]:
    """The failure that ends a history is not random within it, so it is left out."""
    t, n = data.times / data.end, data.n_failures
    earlier = np.arange(n)
    running = (np.append(0, np.cumsum(t[:-1])) / earlier / t - 0.5) * np.sqrt(12 * earlier)
    return running, float((t.mean() - 0.5) * math.sqrt(12 * n) if data.quiet else running[-1])


def _of_counts(data: FailureCounts) -> tuple[Array, float]:
    """Each failure stands at the middle of its interval, which is as long as its time or effort."""
    ends = data.ends if data.effort is None else np.cumsum(data.effort)
    ends = ends / ends[-1]
    seen = np.cumsum(data.counts)
    widths = np.diff(ends, prepend=0)
    variance = (ends**2 - np.cumsum(widths**3) / ends) / 12
    lateness = np.cumsum(data.counts * (ends - widths / 2)) - seen * ends / 2
    running = lateness / np.sqrt(seen * variance)
    # Until two intervals have had any testing, there is nothing to compare.
    running[np.cumsum(widths > 0) < 2] = np.nan
    return running, float(running[-1])
