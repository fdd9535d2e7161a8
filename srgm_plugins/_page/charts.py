"""The figures of the views other than the answers."""

from __future__ import annotations

from collections.abc import Iterable, Mapping
from itertools import cycle

import numpy as np

from .._analysis import overlays, series
from .._analysis.analysis import Analysis, story_of
from .._assessment.demonstration import Demonstration
from .._assessment.trend import CRITICAL, Trend
from .._estimation import CovariateFit, Fit
from .._history.failures import Array, FailureData
from .._plots.drawing import BLUE, GREY, ORANGE, on_axis, thinned
from .._prose import axis_labels
from .forecast_charts import rate_bars
from .plotting import (
    COLOURS,
    DASHES,
    Json,
    area,
    figure,
    line,
    marked,
    observed,
    point,
    total_label,
)

# Some curves start at infinity, so the axis of rates ends at this multiple of the highest bar.
_HEADROOM = 1.3


def _in_unit(label: str, unit: str | None) -> str:
    return f"{label} ({unit})" if unit else label


def history(data: FailureData) -> Json:
    return figure(data, total_label(data), [observed(data, colour=BLUE)])


def _models(data: FailureData, lines: Mapping[str, tuple[Array, Array]]) -> list[Json]:
    traces = []
    # The solid line is the data's.
    for model, colour, dash in zip(lines, cycle(COLOURS), cycle(DASHES[1:])):
        times, values = lines[model]
        traces.append(line(model, on_axis(data, times), values, colour, dash=dash, width=2))
    return traces


def curves(analysis: Analysis, fits: Iterable[Fit]) -> Json:
    data = analysis.data
    lines = {fit.model: overlays.expected(analysis, fit) for fit in fits}
    return marked(figure(data, total_label(data), [observed(data), *_models(data, lines)]), data)


def rates(analysis: Analysis, fits: Iterable[Fit]) -> Json:
    data, bars = analysis.data, rate_bars(analysis)
    lines = {}
    for fit in fits:
        times, values = overlays.rates(analysis, fit)
        lines[fit.model] = times, values * story_of(analysis).per.length
    span = [0, _HEADROOM * bars["y"].max()]
    traces = [bars, *_models(data, lines)]
    return marked(
        figure(data, axis_labels.rate_in_words(story_of(analysis)), traces, range=span), data
    )


def periods(fit: CovariateFit) -> Json:
    """The count in each period, beside what the fit expects with that period's covariates."""
    data = fit.data
    edges = np.append(0, data.ends)
    expected = np.diff(fit.mvf(edges))
    x = on_axis(data, edges)
    bars = line("observed", x, np.append(data.counts, data.counts[-1]), "#b5bcc4", shape="hv")
    fitted = line("fitted", x, np.append(expected, expected[-1]), BLUE, shape="hv", width=2)
    return figure(data, "In each period", [bars | {"fill": "tozeroy"}, fitted])


def laplace(trend: Trend) -> Json:
    data = trend.data
    times, running = thinned(*series.laplace(trend))
    corners = on_axis(data, np.array([0, data.end, data.end, 0]))
    box = area("no significant trend", corners, CRITICAL * np.array([1, 1, -1, -1]), GREY)
    statistic = line("so far: lower is better", on_axis(data, times), running, BLUE)
    return figure(data, "Laplace statistic", [statistic, box])


def mean_gap(trend: Trend) -> Json:
    data = trend.data
    times, gaps = thinned(trend.times, trend.mean_gaps)
    mean = line("mean gap", on_axis(data, times), gaps, BLUE) | {"showlegend": True}
    return figure(data, _in_unit("Mean gap so far", data.unit), [mean])


def demonstration(result: Demonstration) -> Json:
    chart = series.demonstration(result)
    reject, accept, right = chart.reject_times, chart.accept_times, chart.last_time
    top = chart.failures[1]
    times, seen = thinned(chart.path_times, chart.path_failures)
    traces = [
        area("reject (above)", [*reject, reject[0]], [0, top, top], ORANGE),
        area("accept (below)", [*accept, right, right], [0, top, top, 0], BLUE),
        line("observed", times, seen),
    ]
    if result.decided_after is not None:
        traces.append(point("decision", [result.decided_at], result.decided_after))
    across = _in_unit("Test time", result.unit)
    drawn = figure(None, "Failures so far", traces, across, range=[-top / 50, top])
    drawn["layout"]["xaxis"]["range"] = [0, float(right)]
    return drawn


def groups(histories: Mapping[str, FailureData]) -> Json:
    """The histories must share one kind of time axis."""
    traces = []
    for name, colour, dash in zip(histories, cycle(COLOURS), cycle(DASHES)):
        traces.append(observed(histories[name], name, colour, dash=dash))
    first = next(iter(histories.values()))
    return figure(first, total_label(first), traces)


def groups_by_age(histories: Mapping[str, FailureData]) -> Json:
    """The histories must share one unit of time."""
    traces = []
    for name, colour, dash in zip(histories, cycle(COLOURS), cycle(DASHES)):
        ages, seen = thinned(*overlays.by_age(histories[name]))
        traces.append(line(name, ages, seen, colour, dash=dash, shape="hv"))
    first = next(iter(histories.values()))
    return figure(None, total_label(first), traces, axis_labels.age(first))
