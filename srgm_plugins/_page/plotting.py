"""The parts of a Plotly figure. Plotly reads tags in labels, so all are escaped."""

from __future__ import annotations

import html
import textwrap
from typing import Any, NamedTuple

import numpy as np

from .._analysis import series
from .._history.failures import Array, FailureData
from .._messages.display import plain, printable
from .._plots.drawing import BLUE, GREEN, GREY, ORANGE, PINK, on_axis, thinned
from .._prose import axis_labels
from .._prose.voice import Voice

Json = dict[str, Any]
INK = "#1a1a1a"
# Lines differ in both, so that they can be told apart without colour.
COLOURS = [ORANGE, GREEN, PINK, BLUE, "#E69F00", "#56B4E9", GREY]
DASHES = ["solid", "7px,3px", "2px,2px", "9px,3px,2px,3px", "14px,4px"]
# Added to a colour, this makes it mostly transparent.
_FAINT = "30"
# A legend's line of this many letters fits on a phone.
_LEGEND_LETTERS = 40
_LEGEND_ABOVE_LABELS = 1.1
_UPRIGHT = {
    "type": "line",
    "yref": "paper",
    "y0": 0,
    "y1": 1,
    "line": {"color": "#555c63", "width": 1, "dash": "3px,3px"},
}
_ABOVE = {"yref": "paper", "y": 1, "yanchor": "bottom", "showarrow": False, "font": {"size": 11}}


class _Rule(NamedTuple):
    text: str
    time: float
    anchor: str


def label(text: str) -> str:
    return html.escape(printable(text), quote=False)


def wrapped(text: str) -> str:
    """A label in short lines."""
    return "<br>".join(map(label, textwrap.wrap(printable(text), _LEGEND_LETTERS)))


def line(name: str, x: Any, y: Any, colour: str = INK, **style: Any) -> Json:
    drawn = {"color": colour, "width": 1.6} | style
    return {"name": label(name), "x": x, "y": y, "mode": "lines", "line": drawn}


def area(name: str, x: Any, y: Any, colour: str) -> Json:
    filled = {"fill": "toself", "fillcolor": colour + _FAINT, "hoverinfo": "skip"}
    return line(name, x, y, colour, width=0) | filled


def point(name: str, x: Any, y: float, colour: str = ORANGE) -> Json:
    marker = {"color": colour, "size": 11, "symbol": "diamond"}
    return line(name, x, [y]) | {"mode": "markers", "marker": marker, "cliponaxis": False}


def steps(
    name: str, data: FailureData, times: Array, values: Array, colour: str = INK, **style: Any
) -> Json:
    times, values = thinned(times, values)
    return line(name, on_axis(data, times), values, colour, shape="hv", **style)


def observed(data: FailureData, name: str = "observed", colour: str = INK, **style: Any) -> Json:
    return steps(name, data, *series.observed(data), colour, **style)


def total_label(data: FailureData) -> str:
    return f"{Voice(data).noun.capitalize()}s so far"


def figure(data: FailureData | None, y: str, traces: list[Json], x: str = "", **axis: Any) -> Json:
    """Against the time of `data`, or else against `x`. Further keywords are for the y axis."""
    across = _axis(axis_labels.time(data) if data else x)
    if data and data.calendar:
        across |= {"type": "date", "nticks": 6}
    else:
        across["hoverformat"] = ",.6~r"
    legend = {"orientation": "h", "x": 0, "y": 1.02, "yanchor": "bottom", "traceorder": "normal"}
    layout = {
        "xaxis": across,
        "yaxis": _axis(y) | {"rangemode": "tozero", "hoverformat": ",.4~r"} | axis,
        "legend": legend,
        "margin": {"l": 10, "r": 10, "t": 10, "b": 10},
        "font": {"family": "system-ui, sans-serif", "size": 12, "color": INK},
        "modebar": {"color": "#767e86", "activecolor": BLUE, "bgcolor": "#fff"},
        "hovermode": "x unified",
        "hoverlabel": {"namelength": -1},
    }
    return plain({"data": traces, "layout": layout})


def _axis(text: str) -> Json:
    title = {"text": label(text), "standoff": 8, "font": {"size": 12}}
    return {"title": title, "automargin": True, "gridcolor": "#eceff2", "zeroline": False}


def marked(drawn: Json, data: FailureData, deadline: float | None = None) -> Json:
    """The figure, with a rule at the end of the data and one at any deadline after it."""
    # The two anchors keep the labels of close rules apart.
    rules = [_Rule("today", data.end, "right")]
    if deadline is not None:
        rules.append(_Rule("deadline", data.end + deadline, "left"))
    shapes, labels = [], []
    for rule in rules:
        [x] = plain(on_axis(data, np.array([rule.time])))
        shapes.append(_UPRIGHT | {"x0": x, "x1": x})
        labels.append(_ABOVE | {"x": x, "text": rule.text, "xanchor": rule.anchor})
    layout = drawn["layout"] | {"shapes": shapes, "annotations": labels}
    layout["legend"] = layout["legend"] | {"y": _LEGEND_ABOVE_LABELS}
    return drawn | {"layout": layout}
