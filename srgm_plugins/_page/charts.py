"""The library's series as Plotly's figures. Plotly reads tags in labels, so all are escaped."""

from __future__ import annotations

import html
from collections.abc import Iterable, Mapping
from itertools import cycle
from typing import Any

import numpy as np

from .._analysis import series
from .._analysis.analysis import Analysis
from .._analysis.replay import Replay
from .._assessment.demonstration import Demonstration
from .._assessment.trend import CRITICAL, Trend
from .._data import FailureData
from .._display import plain, printable
from .._estimation import Fit
from .._plots.drawing import BLUE, GREEN, GREY, ORANGE, PINK, on_axis, thinned

Json = dict[str, Any]
_INK = "#1a1a1a"
_COLOURS = [ORANGE, GREEN, PINK, BLUE, "#E69F00", "#56B4E9", GREY]
_DASHES = ["solid", "7px,3px", "2px,2px", "9px,3px,2px,3px", "14px,4px"]


def _label(text: str) -> str:
    return html.escape(printable(text), quote=False)


def _in_unit(label: str, unit: str | None) -> str:
    return f"{label} ({unit})" if unit else label


def _line(name: str, x: Any, y: Any, colour: str = _INK, **style: Any) -> Json:
    line = {"color": colour, "width": 1.6} | style
    return {"name": _label(name), "x": x, "y": y, "mode": "lines", "line": line}


def _area(name: str, x: Any, y: Any, colour: str, **style: Any) -> Json:
    filled = {"fill": "toself", "fillcolor": colour + "30", "hoverinfo": "skip"}
    return _line(name, x, y, colour, width=0, **style) | filled


def _point(name: str, x: Any, y: float) -> Json:
    marker = {"color": ORANGE, "size": 11, "symbol": "diamond"}
    return _line(name, x, [y]) | {"mode": "markers", "marker": marker, "cliponaxis": False}


def _figure(data: FailureData | None, y: str, traces: list[Json], x: str = "", **axis: Any) -> Json:
    def titled(text: str) -> Json:
        title = {"text": _label(text), "standoff": 8, "font": {"size": 12}}
        return {"title": title, "automargin": True, "gridcolor": "#eceff2", "zeroline": False}

    dated = bool(data and data.calendar)
    across = titled(series.time_label(data) if data else x)
    layout = {
        "xaxis": across | ({"type": "date", "nticks": 6} if dated else {"hoverformat": ",.6~r"}),
        "yaxis": titled(y) | {"rangemode": "tozero", "hoverformat": ",.4~r"} | axis,
        "legend": {
            "orientation": "h",
            "x": 0,
            "y": 1.02,
            "yanchor": "bottom",
            "traceorder": "normal",
        },
        "margin": {"l": 10, "r": 10, "t": 10, "b": 10},
        "font": {"family": "system-ui, sans-serif", "size": 12, "color": _INK},
        "modebar": {"color": "#767e86", "activecolor": BLUE, "bgcolor": "#fff"},
        "hovermode": "x unified",
        "hoverlabel": {"namelength": -1},
    }
    return plain({"data": traces, "layout": layout})


def _observed(data: FailureData, name: str = "observed", colour: str = _INK, **style: Any) -> Json:
    times, seen = thinned(*series.observed(data))
    return _line(name, on_axis(data, times), seen, colour, shape="hv", **style)


def _band(analysis: Analysis, lines_at: Any) -> list[Json]:
    ahead = series.ahead(analysis, None)
    x, (median, low, high) = (
        on_axis(analysis.data, analysis.data.end + ahead),
        lines_at(analysis, ahead),
    )
    name = f"{analysis.settings.level * 100:g}% interval"
    hover = "%{y} (%{customdata[0]:,.4~r} to %{customdata[1]:,.4~r})"
    return [
        _line("forecast", x, median, BLUE, width=2.5)
        | {"customdata": np.c_[low, high], "hovertemplate": hover},
        _area(name, np.r_[x, x[::-1]], np.r_[low, high[::-1]], BLUE),
    ]


def history(data: FailureData) -> Json:
    return _figure(data, "Failures so far", [_observed(data, colour=BLUE)])


def forecast(analysis: Analysis, whole: FailureData, made: Replay | None) -> Json:
    traces = [_observed(analysis.data), *_band(analysis, series.to_come)]
    if made:
        stop = on_axis(whole, np.array([made.start + made.forecast.horizon]))
        traces.insert(0, _observed(whole, "later", "#8c8c8c", dash="dot") | {"legendrank": 1001})
        traces.append(_point("came", stop, analysis.data.n_failures + made.came))
    return _figure(whole, "Failures so far", traces)


def _curves(analysis: Analysis, fits: Iterable[Fit], line_of: Any) -> list[Json]:
    traces = []
    for fit, colour, dash in zip(fits, cycle(_COLOURS), cycle(_DASHES[1:])):
        times, values = line_of(analysis, fit)
        x = on_axis(analysis.data, times)
        traces.append(_line(fit.model, x, values, colour, dash=dash, width=2))
    return traces


def curves(analysis: Analysis, fits: list[Fit]) -> Json:
    traces = [_observed(analysis.data), *_curves(analysis, fits, series.expected)]
    return _figure(analysis.data, "Failures so far", traces)


def rate(analysis: Analysis, fits: list[Fit] | None = None) -> Json:
    """With the curves of `fits`, or else with the forecast and any target."""
    data, (edges, rates) = analysis.data, series.observed_rates(analysis)
    bars = _line(
        "observed", on_axis(data, edges), np.append(rates, rates[-1]), "#b5bcc4", shape="hv"
    )
    traces, span = [bars | {"fill": "tozeroy"}], None
    if fits is None:
        traces += _band(analysis, series.rates_to_come)
        if target := analysis.settings.rate_to_meet:
            across = np.r_[edges, data.end + series.ahead(analysis, None)]
            traces.append(
                _line("target", on_axis(data, across), 0 * across + target, ORANGE, dash="dash")
            )
    else:
        traces += _curves(analysis, fits, series.fitted_rates)
        # Some curves start at infinity.
        span = [0, 1.3 * rates.max()]
    return _figure(data, series.rate_label(analysis), traces, range=span)


def laplace(trend: Trend) -> Json:
    data, (times, running) = trend.data, thinned(*series.laplace(trend))
    box = on_axis(data, np.array([0, data.end, data.end, 0])), CRITICAL * np.array([1, 1, -1, -1])
    line = _line("so far: lower is better", on_axis(data, times), running, BLUE)
    return _figure(data, "Laplace statistic", [line, _area("no significant trend", *box, GREY)])


def mean_gap(trend: Trend) -> Json:
    data, (times, gaps) = trend.data, thinned(trend.times, trend.mean_gaps)
    line = _line("mean gap", on_axis(data, times), gaps, BLUE) | {"showlegend": True}
    return _figure(data, _in_unit("Mean gap so far", data.unit), [line])


def demonstration(result: Demonstration) -> Json:
    chart = series.demonstration(result)
    reject, accept, right = chart.reject_times, chart.accept_times, chart.last_time
    top = chart.failures[1]
    times, seen = thinned(chart.path_times, chart.path_failures)
    traces = [
        _area("reject (above)", [*reject, reject[0]], [0, top, top], ORANGE),
        _area("accept (below)", [*accept, right, right], [0, top, top, 0], BLUE),
        _line("observed", times, seen),
    ]
    if result.decided_after is not None:
        traces.append(_point("decision", [result.decided_at], result.decided_after))
    across = _in_unit("Test time", result.unit)
    figure = _figure(None, "Failures so far", traces, across, range=[-top / 50, top])
    figure["layout"]["xaxis"]["range"] = [0, float(right)]
    return figure


def groups(analyses: Mapping[str, Analysis]) -> Json:
    """The histories must share one kind of time axis."""
    styled = zip(analyses.items(), cycle(_COLOURS), cycle(_DASHES))
    traces = [_observed(a.data, name, colour, dash=dash) for (name, a), colour, dash in styled]
    return _figure(next(iter(analyses.values())).data, "Failures so far", traces)
