"""What every plot shares: its colours, its axes, and the lines of the data and the forecast."""

from __future__ import annotations

from typing import TYPE_CHECKING, Any

import numpy as np

from .._analysis import phrases, series
from .._analysis.analysis import Analysis
from .._data import Array, FailureData
from .._display import printable

if TYPE_CHECKING:
    from matplotlib.axes import Axes

# Okabe and Ito's colours, which colour-blind readers can tell apart. Dashes differ as well.
BLUE = "#0072B2"
ORANGE = "#D55E00"
GREEN = "#009E73"
PINK = "#CC79A7"
GREY = "#666666"
MODEL_STYLES: list[dict[str, Any]] = [
    {"color": ORANGE, "linestyle": "--"},
    {"color": GREEN, "linestyle": "-."},
    {"color": PINK, "linestyle": ":"},
    {"color": BLUE, "linestyle": "-"},
]
# More points than this add to a file's size, and to nothing that can be seen.
MOST_POINTS = 1500


def labelled(ax: Axes | None, x: str, y: str) -> Axes:
    if ax is None:
        from matplotlib import pyplot

        ax = pyplot.subplots(layout="constrained")[1]
    ax.set_xlabel(printable(x), parse_math=False)
    ax.set_ylabel(printable(y), parse_math=False)
    ax.spines[["top", "right"]].set_visible(False)
    ax.grid(alpha=0.25)
    return ax


def over_time(ax: Axes | None, data: FailureData, y: str) -> Axes:
    ax = labelled(ax, series.time_label(data), y)
    if data.calendar:
        from matplotlib import dates

        locator = dates.AutoDateLocator(minticks=3, maxticks=8)  # type: ignore[no-untyped-call]
        ax.xaxis.set_major_locator(locator)
        ax.xaxis.set_major_formatter(dates.ConciseDateFormatter(locator))  # type: ignore[no-untyped-call]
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


def draw_observed(ax: Axes, data: FailureData) -> None:
    times, seen = thinned(*series.observed(data))
    x = on_axis(data, times)
    ax.step(x, seen, where="post", color="black", linewidth=1.2, label="observed")


def draw_band(ax: Axes, analysis: Analysis, ahead: Array, lines: Array) -> None:
    x = on_axis(analysis.data, analysis.data.end + ahead)
    median, low, high = lines
    label = f"{phrases.level(analysis.settings.level)} interval"
    ax.plot(x, median, color=BLUE, linewidth=2, label="forecast")
    ax.fill_between(x, low, high, color=BLUE, alpha=0.2, linewidth=0, label=label)
