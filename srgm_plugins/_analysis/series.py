"""The lines that any plot of an analysis draws, against the history's own time."""

from __future__ import annotations

import math
from typing import NamedTuple

import numpy as np

from .._assessment.demonstration import Demonstration
from .._assessment.trend import Trend
from .._decision.questions import Kind
from .._decision.settings import in_own_unit
from .._decision.targets import Judgement
from .._estimation import Fit
from .._forecasting.timeline import BINS, Past
from .._history.failures import Array, FailureCounts, FailureData
from .analysis import Analysis, basis_of, story_of

# The points on a model's curve.
_POINTS = 200
# The chance of a target is drawn at so many times, to half as far again as the last day of
# interest.
_CHANCE_POINTS = 61
_ROOM_BEYOND = 1.5
# The points of a band ahead, as shares of its horizon. They are closest where it bends most.
_AHEAD = np.linspace(0, 1, 7) ** 1.5
# A plot for a decision looks back at most this many times as far as it looks ahead, or else the
# forecast of a long history would be a sliver. But it shows at least this share of the history.
_LOOK_BACK = 6
_LEAST_SHOWN = 1 / 20
# Of counts, it shows at least so many periods.
_FEWEST_PERIODS = 12


def observed(data: FailureData) -> tuple[Array, Array]:
    """The total of failures, from the start to the end."""
    times, seen = data.cumulative()
    return np.r_[0, times, data.end], np.r_[0, seen, data.n_failures]


def ahead(analysis: Analysis, horizon: float | None) -> Array:
    """The further times at which a forecast is drawn; by default as far as any deadline too."""
    if horizon is None:
        horizon = max(story_of(analysis).horizon, analysis.settings.deadline or 0)
    return in_own_unit(Kind.TIME_AHEAD, horizon, basis_of(analysis).clock, "horizon") * _AHEAD


def recent_start(analysis: Analysis) -> float:
    """The time from which a plot for a decision shows the history."""
    end = analysis.data.end
    shown = max(_LOOK_BACK * float(ahead(analysis, None)[-1]), _LEAST_SHOWN * end)
    start = max(end - shown, 0.0)
    if isinstance(analysis.data, FailureCounts):
        edges = np.append(0, analysis.data.ends[:-1])
        return min(start, float(edges[-_FEWEST_PERIODS:][0]))
    return start


def _on_all_rows(analysis: Analysis) -> list[Judgement]:
    """The targets that are about the analysis's own history, and so belong on its plots."""
    decision = story_of(analysis).decision
    return [one for one in decision.judgements if one.is_of_all_rows] if decision else []


def target_rate(analysis: Analysis) -> float | None:
    """The lowest rate that a target asks for. For a reliability, it is the steady rate."""
    rates = []
    for judgement in _on_all_rows(analysis):
        asked = judgement.findings.settings
        if asked.rate_to_meet:
            rates.append(asked.rate_to_meet)
        if asked.target_reliability and asked.mission:
            rates.append(-math.log(asked.target_reliability) / asked.mission)
    return min(rates, default=None)


def target_open(analysis: Analysis) -> float | None:
    """The fewest open defects that a target asks for."""
    targets = [one.target for one in _on_all_rows(analysis) if one.question == "target_open"]
    return min(targets, default=None)


def _when(analysis: Analysis, clock: Array) -> Array:
    return basis_of(analysis).clock.when(clock)


def expected(analysis: Analysis, fit: Fit) -> tuple[Array, Array]:
    clock = np.linspace(0, fit.data.end, _POINTS)
    return _when(analysis, clock), np.asarray(fit.mvf(clock) - fit.mvf(0.0))


def to_come(analysis: Analysis, times: Array) -> Array:
    """The total of failures at each time ahead: rows for the median, the low and the high end."""
    lines = [[f.median, f.low, f.high] for f in map(analysis.forecast, times)]
    return analysis.data.n_failures + np.array(lines).T


def observed_rates(analysis: Analysis, since: float = 0.0) -> tuple[Array, Array]:
    """The edges of some bins, and the rate in each, from the bin that holds the time `since`."""
    tested = basis_of(analysis).clock.tested
    past = Past.of(tested, round(BINS / (1 - since / analysis.data.end)))
    edges = past.edges * tested.end
    times, rates = _when(analysis, edges), past.counts / np.diff(edges)
    first = int(np.searchsorted(times[1:], since))
    return times[first:], rates[first:]


def fitted_rates(analysis: Analysis, fit: Fit) -> tuple[Array, Array]:
    clock = np.linspace(0, fit.data.end, _POINTS)[1:]
    return _when(analysis, clock), np.asarray(fit.intensity(clock))


def rates_to_come(analysis: Analysis, times: Array) -> Array:
    level = analysis.settings.level
    rates = basis_of(analysis).futures(analysis.settings.plan).rates_at(times)
    return np.quantile(rates, [0.5, (1 - level) / 2, (1 + level) / 2], axis=0, method="nearest")


class Stock(NamedTuple):
    """The defects `found`, `closed` and `open` by each of `times`, and the forecast of the open.

    `to_come` has rows for the median, the low and the high end, at each of the `later` times. All
    times are on the history's axis.
    """

    times: Array
    found: Array
    closed: Array
    open: Array
    later: Array
    to_come: Array


def stock(analysis: Analysis, horizon: float | None = None) -> Stock:
    defects = basis_of(analysis).open_defects(analysis.settings.plan)
    closings, now = defects.closings, defects.end + defects.lead
    events = np.append(closings.opened, closings.closed)
    times = np.unique(np.r_[0, events[(events > 0) & (events <= now)], now])
    found = np.searchsorted(np.sort(closings.opened), times, side="right").astype(float)
    still_open = closings.open_at(times).astype(float)
    if horizon is None:
        last = max(story_of(analysis).findings.horizon_of_backlog, analysis.settings.deadline or 0)
    else:
        last = ahead(analysis, horizon)[-1]
    further = defects.from_now(last) * _AHEAD
    level = analysis.settings.level
    lines = defects.futures.quantiles([0.5, (1 - level) / 2, (1 + level) / 2], further)
    return Stock(times, found, found - still_open, still_open, now + further, lines)


def chances(analysis: Analysis) -> tuple[Array, dict[str, Array]]:
    """Times on the history's axis, and the chance that each criterion holds then, by name."""
    verdict, end = analysis.verdict, analysis.data.end
    assert verdict is not None
    likely = [criterion.likely or 0 for criterion in verdict.criteria]
    of_interest = max(story_of(analysis).horizon, verdict.deadline or 0, min(max(likely), end))
    further = np.linspace(0, _ROOM_BEYOND * of_interest, _CHANCE_POINTS)
    curves: dict[str, Array] = {}
    for criterion in verdict.criteria:
        name = criterion.name
        while name in curves:
            name += f", {criterion.target_words}"
        curves[name] = np.array([criterion.wait.probability_by(time) for time in further])
    return end + further, curves


def laplace(trend: Trend) -> tuple[Array, Array]:
    if trend.times[-1] < trend.data.end:
        return np.append(trend.times, trend.data.end), np.append(trend.running, trend.laplace)
    return trend.times, trend.running


class DemonstrationChart(NamedTuple):
    """The boundaries are given at the lowest and the highest number of `failures` in view."""

    failures: Array
    reject_times: Array
    accept_times: Array
    last_time: float
    path_times: Array
    path_failures: Array


def demonstration(result: Demonstration) -> DemonstrationChart:
    """The chart, to a little beyond its decision. Where later data overturns that, all of it."""
    top = len(result.accept_times) - 1
    latest = result.decided_at or 0
    if result.decision == "accept" and not result.passed:
        latest = result.times[-1]
    elif result.decided_after is not None:
        top = min(top, 2 * result.decided_after + 10)
    rows = np.array([0, top], dtype=int)
    accept = result.accept_times[rows]
    shown = int(np.searchsorted(result.failures, top, "right")) + 1
    return DemonstrationChart(
        failures=rows.astype(float),
        reject_times=result.reject_times[rows],
        accept_times=accept,
        last_time=max(accept[1], 1.1 * latest),
        path_times=result.times[:shown],
        path_failures=result.failures[:shown].astype(float),
    )
