"""The figures beside the answers, in the user's words and units."""

from __future__ import annotations

from itertools import cycle

import numpy as np

from .._analysis import overlays, series
from .._analysis.analysis import Analysis, story_of
from .._assessment.replayed import Replay
from .._history.failures import Array, FailureData
from .._messages.display import plain
from .._plots.drawing import BLUE, GREEN, GREY, ORANGE, PINK, on_axis
from .._prose import axis_labels, phrases
from .plotting import (
    DASHES,
    INK,
    Json,
    area,
    figure,
    line,
    observed,
    point,
    steps,
    total_label,
    wrapped,
)

# Orange is kept for targets.
_CRITERIA_COLOURS = [BLUE, GREEN, PINK, INK, GREY]
# The axis of chances leaves room for a line at 100%.
_CHANCES_SHOWN = [0, 1.02]


def _band(analysis: Analysis, times: Array, lines: Array) -> list[Json]:
    x = on_axis(analysis.data, times)
    median, low, high = lines
    hover = {
        "customdata": np.c_[low, high],
        "hovertemplate": "%{y} (%{customdata[0]:,.4~r} to %{customdata[1]:,.4~r})",
    }
    name = f"{phrases.level(analysis.settings.level)} range"
    return [
        line("forecast", x, median, BLUE, width=2.5) | hover,
        area(name, np.r_[x, x[::-1]], np.r_[low, high[::-1]], BLUE),
    ]


def _target(name: str, data: FailureData, times: Array, value: float) -> Json:
    return line(name, on_axis(data, times), np.full(len(times), value), ORANGE, dash="dash")


def chances(analysis: Analysis) -> Json:
    assert analysis.verdict is not None
    data, level = analysis.data, analysis.settings.level
    times, curves = series.chances(analysis)
    x = on_axis(data, times)
    traces = []
    for name, colour, dash in zip(curves, cycle(_CRITERIA_COLOURS), cycle(DASHES)):
        curve = line(name, x, curves[name], colour, dash=dash, width=2.5)
        traces.append(curve | {"name": wrapped(name)})
    needed = _target(f"{phrases.level(level)} sure", data, times, level)
    traces.append(needed | {"hoverinfo": "skip"})
    axis: Json = {"range": _CHANCES_SHOWN, "tickformat": ".0%", "hoverformat": ".0%"}
    return figure(data, "Chance that it is met", traces, **axis)


def stock(analysis: Analysis) -> Json:
    """Without its target, so that it can be kept while that changes."""
    data, since = analysis.data, series.recent_start(analysis)
    lines = overlays.lately(series.stock(analysis), since)
    traces = [
        steps("found", data, lines.times, lines.found, GREY),
        steps("closed", data, lines.times, lines.closed, GREEN, dash="2px,2px"),
        steps("open", data, lines.times, lines.open, INK, width=2),
        *_band(analysis, lines.later, lines.to_come),
    ]
    counted = "Defects, less those closed earlier" if since > 0 else "Defects"
    return figure(data, counted, traces)


def with_target_open(drawn: Json, analysis: Analysis) -> Json:
    target = series.target_open(analysis)
    if target is None:
        return drawn
    last = analysis.data.end + series.ahead(analysis, None)[-1]
    across = np.array([series.recent_start(analysis), last])
    trace = plain(_target("target", analysis.data, across, target))
    return drawn | {"data": [*drawn["data"], trace]}


def total(analysis: Analysis, whole: FailureData, made: Replay | None) -> Json:
    """`made` is the replay, if the analysis is of only the start of the `whole` history."""
    data = analysis.data
    ahead = series.ahead(analysis, None)
    traces = [observed(data), *_band(analysis, data.end + ahead, series.to_come(analysis, ahead))]
    if made:
        later = observed(whole, "later", "#8c8c8c", dash="dot")
        # It is drawn first, under the rest, but comes last in the legend.
        traces.insert(0, later | {"legendrank": 1001})
        stop = on_axis(whole, np.array([made.start + made.forecast.horizon]))
        traces.append(point("came", stop, data.n_failures + made.came))
    return figure(whole, total_label(data), traces)


def rate_bars(analysis: Analysis, since: float = 0.0) -> Json:
    edges, rates = series.observed_rates(analysis, since)
    heights = np.append(rates, rates[-1]) * story_of(analysis).per.length
    bars = line("observed", on_axis(analysis.data, edges), heights, "#b5bcc4", shape="hv")
    return bars | {"fill": "tozeroy"}


def rate(analysis: Analysis) -> Json:
    data, length = analysis.data, story_of(analysis).per.length
    since, ahead = series.recent_start(analysis), series.ahead(analysis, None)
    to_come = series.rates_to_come(analysis, ahead) * length
    traces = [rate_bars(analysis, since), *_band(analysis, data.end + ahead, to_come)]
    if target := series.target_rate(analysis):
        traces.append(_target("target", data, np.append(since, data.end + ahead), target * length))
    return figure(data, axis_labels.rate_in_words(story_of(analysis)), traces)
