"""What every plot shares: its colours, its axes, and the lines of the data and the forecast."""

from __future__ import annotations

from collections.abc import Sequence
from typing import TYPE_CHECKING, Any

import numpy as np

from .._analysis import series
from .._analysis.analysis import Analysis
from .._history.failures import Array, FailureData
from .._messages.display import printable
from .._prose import axis_labels, phrases

if TYPE_CHECKING:
    from matplotlib.axes import Axes
    from matplotlib.lines import Line2D

# Okabe and Ito's colours, which colour-blind readers can tell apart. Dashes differ as well.
BLUE = "#0072B2"
ORANGE = "#D55E00"
GREEN = "#009E73"
PINK = "#CC79A7"
GREY = "#666666"
RED = "#A01020"
MODEL_STYLES: list[dict[str, Any]] = [
    {"color": ORANGE, "linestyle": "--"},
    {"color": GREEN, "linestyle": "-."},
    {"color": PINK, "linestyle": ":"},
    {"color": BLUE, "linestyle": "-"},
]
# For criteria and for releases, of which the first matters most.
LINE_STYLES: list[dict[str, Any]] = [
    {"color": BLUE, "linestyle": "-"},
    *MODEL_STYLES[:3],
    {"color": GREY, "linestyle": "-"},
    {"color": "#E69F00", "linestyle": "-."},
]
# More points than this add to a file's size, and to nothing that can be seen.
MOST_POINTS = 1500
# A longer name would run off the plot.
_LONGEST_NAME = 50
# In lines of text: the room between the axes and a legend above them, for the names of the marks.
_ROOM_FOR_MARKS = 1.3
_MARK_DASHES = {"right": ":", "left": "--"}
_ROUNDING = 1e-9


def labelled(ax: Axes | None, x: str, y: str) -> Axes:
    if ax is None:
        from matplotlib import pyplot

        ax = pyplot.subplots(layout="constrained")[1]
    ax.set_xlabel(printable(x), parse_math=False)
    ax.set_ylabel("\n".join(map(printable, y.split("\n"))), parse_math=False)
    ax.spines[["top", "right"]].set_visible(False)
    ax.grid(alpha=0.25)
    ax.locator_params(nbins=5)
    # Longer numbers than this would run into the axis's label.
    ax.ticklabel_format(axis="y", scilimits=(-4, 5))
    return ax


def over_time(ax: Axes | None, data: FailureData, y: str) -> Axes:
    ax = labelled(ax, axis_labels.time(data), y)
    if data.calendar:
        from matplotlib import dates

        locator = dates.AutoDateLocator(minticks=3, maxticks=7)  # type: ignore[no-untyped-call]
        ax.xaxis.set_major_locator(locator)
        ax.xaxis.set_major_formatter(dates.ConciseDateFormatter(locator))  # type: ignore[no-untyped-call]
    else:
        ax.ticklabel_format(axis="x", useOffset=False)
    return ax


def on_axis(data: FailureData, times: Array) -> Any:
    """The times, as dates where the history has them."""
    calendar = data.calendar
    if calendar is None:
        return times
    return np.array([calendar.to_date(time) for time in times.tolist()], dtype="datetime64[s]")


def thinned(*columns: Array) -> list[Array]:
    kept = np.unique(np.linspace(0, len(columns[0]) - 1, MOST_POINTS).round().astype(int))
    return [values[kept] for values in columns]


def with_legend(ax: Axes, **options: Any) -> Axes:
    for text in ax.legend(fontsize="small", framealpha=0.85, edgecolor="none", **options).texts:
        text.set_parse_math(False)
    return ax


def with_legend_above(ax: Axes, columns: int = 3, marks: Sequence[Line2D] = ()) -> Axes:
    """There it hides nothing. The `marks` are left out, as their names stand beside them."""
    handles = [one for one in ax.get_legend_handles_labels()[0] if one not in marks]
    return with_legend(
        ax,
        handles=handles,
        ncols=columns,
        loc="lower center",
        bbox_to_anchor=(0.5, 1),
        borderaxespad=_ROOM_FOR_MARKS,
        columnspacing=1.2,
        handlelength=1.6,
        frameon=False,
    )


def as_label(name: str) -> str:
    """A user's name for something, fit for a legend."""
    name = printable(name)
    if len(name) > _LONGEST_NAME:
        name = name[: _LONGEST_NAME - 1] + "…"
    if name.startswith("_"):
        # Matplotlib would leave such a label out.
        return f" {name}"
    return name


def mark_days(ax: Axes, analysis: Analysis, last: float, now: float | None = None) -> list[Line2D]:
    """Lines at the end of the data, or at `now`, and at any deadline up to the time `last`."""
    data, deadline = analysis.data, analysis.settings.deadline
    today = "today" if data.calendar else "now"
    marks = [_mark(ax, data, data.end if now is None else now, today, GREY, side="right")]
    if deadline is not None and data.end + deadline <= last * (1 + _ROUNDING):
        marks.append(_mark(ax, data, data.end + deadline, "deadline", "black", side="left"))
    return marks


def _mark(ax: Axes, data: FailureData, time: float, name: str, colour: str, side: str) -> Line2D:
    """The two names are aligned to opposite sides, so that they never overlap."""
    [x] = on_axis(data, np.array([time]))
    line = ax.axvline(x, color=colour, linewidth=1, linestyle=_MARK_DASHES[side], label=name)
    place = ax.get_xaxis_transform()
    ax.text(x, 1.01, name, transform=place, ha=side, va="bottom", color=colour, fontsize="small")
    return line


def draw_target(ax: Axes, value: float, label: str = "target") -> None:
    ax.axhline(value, color=RED, linewidth=1.6, label=label)


def draw_observed(ax: Axes, data: FailureData, since: float = 0.0) -> None:
    times, seen = series.observed(data)
    draw_steps(ax, data, times, seen, since, color="black", linewidth=1.2, label="observed")


def draw_steps(
    ax: Axes, data: FailureData, times: Array, values: Array, since: float, **style: Any
) -> None:
    """A count that holds from each time to the next, from the time `since`."""
    first = max(int(np.searchsorted(times, since)) - 1, 0)
    times, values = thinned(np.maximum(times[first:], since), values[first:])
    ax.step(on_axis(data, times), values, where="post", **style)


def draw_band(ax: Axes, analysis: Analysis, times: Array, lines: Array) -> None:
    """The forecast at some `times` on the history's axis."""
    x = on_axis(analysis.data, times)
    median, low, high = lines
    label = f"{phrases.level(analysis.settings.level)} range"
    ax.plot(x, median, color=BLUE, linewidth=2, label="forecast")
    ax.fill_between(x, low, high, color=BLUE, alpha=0.2, linewidth=0, label=label)
