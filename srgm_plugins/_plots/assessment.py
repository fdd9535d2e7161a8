"""Plots of the trend, of how well models predicted, and of the two charts."""

from __future__ import annotations

from collections.abc import Iterable
from typing import TYPE_CHECKING

import numpy as np

from .._analysis import series
from .._assessment.control import ControlChart
from .._assessment.demonstration import Demonstration
from .._assessment.prequential import Prequential
from .._assessment.trend import CRITICAL, Trend
from .._history.failures import FailureTimes
from .drawing import (
    BLUE,
    GREY,
    MODEL_STYLES,
    MOST_POINTS,
    ORANGE,
    labelled,
    on_axis,
    over_time,
    thinned,
    with_legend,
    with_legend_above,
)

if TYPE_CHECKING:
    from matplotlib.axes import Axes


def trend(result: Trend, ax: Axes | None = None) -> Axes:
    """Plot the Laplace statistic as it stood at each point of the history.

    A grey band marks the values that show no trend at the 5% level. Below the band, reliability
    has grown. Above it, failures have come more and more often.

    Args:
        result: The result of `srgm.trend`, or the `trend` of an analysis.
        ax: The axes to draw on. By default a new figure is made.

    Returns:
        The axes that were drawn on.

    Example:
        >>> import srgm_plugins as srgm
        >>> ax = srgm.plots.trend(srgm.trend(srgm.example("xie30")))
        >>> ax.get_ylabel()
        'Laplace statistic'
    """
    data = result.data
    ax = over_time(ax, data, "Laplace statistic")
    times, running = thinned(*series.laplace(result))
    ax.plot(on_axis(data, times), running, color=BLUE, label="so far: lower is better")
    ax.axhspan(-CRITICAL, CRITICAL, color=GREY, alpha=0.2, lw=0, label="no significant trend")
    ax.update_datalim([(0, -3.5), (0, 3.5)], updatex=False)
    ax.autoscale_view()
    return with_legend_above(ax)


def mean_gap(result: Trend, ax: Axes | None = None) -> Axes:
    """Plot the mean gap between failures so far, at each point of the history.

    A rising line means that failures are coming less often.

    Args:
        result: The result of `srgm.trend`, or the `trend` of an analysis.
        ax: The axes to draw on. By default a new figure is made.

    Returns:
        The axes that were drawn on.

    Example:
        >>> import srgm_plugins as srgm
        >>> ax = srgm.plots.mean_gap(srgm.trend(srgm.example("xie30")))
        >>> ax.get_ylabel()
        'Mean gap so far (hours)'
    """
    data = result.data
    ax = over_time(ax, data, "Mean gap so far" + (f" ({data.unit})" if data.unit else ""))
    times, gaps = thinned(result.times, result.mean_gaps)
    ax.plot(on_axis(data, times), gaps, color=BLUE)
    ax.set_ylim(bottom=0)
    return ax


def u_plot(records: Prequential | Iterable[Prequential], ax: Axes | None = None) -> Axes:
    """Plot the distribution of each record's `u`, which shows bias in a model's predictions.

    The line of an unbiased model follows the diagonal. A line above it means that the outcomes
    were smaller than predicted. For gaps, the model was then too optimistic; for counts, too
    pessimistic. The legend gives each record's `u_distance`.

    Args:
        records: One result of `srgm.prequential`, or several to compare.
        ax: The axes to draw on. By default a new figure is made.

    Returns:
        The axes that were drawn on.

    Example:
        >>> import srgm_plugins as srgm
        >>> record = srgm.prequential("duane", srgm.example("xie30"), last=10)
        >>> ax = srgm.plots.u_plot(record)
        >>> ax.get_legend_handles_labels()[1]
        ['duane (0.35)']
    """
    return _against_diagonal("u", records, labelled(ax, "u", "Share of predictions"))


def y_plot(records: Prequential | Iterable[Prequential], ax: Axes | None = None) -> Axes:
    """Plot the distribution of each record's `y`, which shows a trend that a model missed.

    A line far from the diagonal means that the model's bias changed over time. The legend gives
    each record's `y_distance`.

    Args:
        records: One result of `srgm.prequential`, or several to compare.
        ax: The axes to draw on. By default a new figure is made.

    Returns:
        The axes that were drawn on.

    Example:
        >>> import srgm_plugins as srgm
        >>> record = srgm.prequential("duane", srgm.example("xie30"), last=10)
        >>> ax = srgm.plots.y_plot(record)
        >>> ax.get_legend_handles_labels()[1]
        ['duane (0.46)']
    """
    return _against_diagonal("y", records, labelled(ax, "y", "Share of predictions"))


def _against_diagonal(name: str, records: Prequential | Iterable[Prequential], ax: Axes) -> Axes:
    ax.plot([0, 1], [0, 1], color=GREY, linewidth=1)
    for k, record in enumerate([records] if isinstance(records, Prequential) else records):
        values = np.sort(getattr(record, name))
        values, shares = thinned(values, np.arange(1, len(values) + 1) / len(values))
        label = f"{record.model} ({getattr(record, f'{name}_distance'):.2f})"
        style = MODEL_STYLES[k % len(MODEL_STYLES)]
        ax.step(np.r_[0, values, 1], np.r_[0, shares, 1], where="post", label=label, **style)
    ax.set(xlim=(0, 1), ylim=(0, 1))
    return with_legend_above(ax, columns=2)


def control_chart(chart: ControlChart, ax: Axes | None = None) -> Axes:
    """Plot a control chart: its points, its centre line, its two limits and its alarms.

    For failure times, the vertical axis is logarithmic.

    Args:
        chart: The result of `srgm.control_chart`.
        ax: The axes to draw on. By default a new figure is made.

    Returns:
        The axes that were drawn on.

    Example:
        >>> import srgm_plugins as srgm
        >>> fit = srgm.fit("goel-okumoto", srgm.example("xie30"))
        >>> ax = srgm.plots.control_chart(srgm.control_chart(fit))
        >>> ax.get_ylabel()
        'Failures expected in the next gap'
    """
    timed = isinstance(chart.fit.data, FailureTimes)
    if timed:
        ax = labelled(ax, "Failure number", "Failures expected in the next gap")
        ax.set_yscale("log")
        # Powers of ten are set as mathematics, which takes longer than all the rest of the plot.
        ax.yaxis.set_major_formatter("{x:g}")
        ax.minorticks_off()
    else:
        ax = labelled(ax, "Interval number", "Failures in the interval")
    numbers = np.arange(1.0, len(chart.values) + 1)
    # Tied failures give 0, which a logarithmic axis can show only as very small.
    values = np.maximum(chart.values, chart.lower / 100) if timed else chart.values
    many = len(values) > MOST_POINTS
    ax.plot(numbers, values, ".", color=BLUE, markersize=1 if many else 4, rasterized=many)
    for limit, dashes, label in (
        (chart.lower, "--", "limits"),
        (chart.center, "-", "median"),
        (chart.upper, "--", None),
    ):
        x, y = thinned(numbers, limit + np.zeros_like(numbers))
        ax.step(x, y, dashes, where="mid", color=GREY, linewidth=1, label=label)
    alarms = np.array(chart.alarms, dtype=int)
    if len(alarms):
        ax.plot(alarms, values[alarms - 1], "x", color=ORANGE, label="alarm", rasterized=many)
    ax.locator_params("x", integer=True)
    return with_legend(ax, ncols=3, loc="lower center", bbox_to_anchor=(0.5, 1))


def demonstration(result: Demonstration, ax: Axes | None = None) -> Axes:
    """Plot a demonstration chart: the failures so far, between the regions that decide the test.

    The plot reaches a little beyond the decision. If later data overturns an acceptance, it shows
    the whole test. For a plan without data, it shows only the two regions.

    Args:
        result: The result of `srgm.demonstrate`.
        ax: The axes to draw on. By default a new figure is made.

    Returns:
        The axes that were drawn on.

    Example:
        >>> import srgm_plugins as srgm
        >>> data = srgm.FailureTimes.from_times([90, 260], end=500)
        >>> ax = srgm.plots.demonstration(srgm.demonstrate(data, mtbf=100))
        >>> ax.get_legend_handles_labels()[1]
        ['reject', 'accept', 'observed', 'decision']
    """
    unit, after = result.unit, result.decided_after
    ax = labelled(ax, f"Test time ({unit})" if unit else "Test time", "Failures so far")
    chart = series.demonstration(result)
    rows, reject, right = chart.failures, chart.reject_times, chart.last_time
    ax.fill_betweenx(rows, reject[0], reject, color=ORANGE, alpha=0.25, label="reject")
    ax.fill_betweenx(rows, chart.accept_times, right, color=BLUE, alpha=0.25, label="accept")
    if result.data is not None:
        style = "-" if isinstance(result.data, FailureTimes) else ".:"
        ax.plot(
            chart.path_times,
            chart.path_failures,
            style,
            color="black",
            linewidth=1.2,
            label="observed",
        )
    if after is not None and result.decided_at is not None:
        ax.plot(result.decided_at, after, "o", color="black", label="decision", clip_on=False)
    # Room below 0, or a path without failures would hide in the axis.
    ax.set(xlim=(0, right), ylim=(-rows[1] / 50, rows[1]))
    ax.locator_params("y", integer=True)
    return with_legend(ax, ncols=4, loc="lower center", bbox_to_anchor=(0.5, 1), columnspacing=1)
