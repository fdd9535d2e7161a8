"""Plots of what an analysis expects."""

from __future__ import annotations

from typing import TYPE_CHECKING

import numpy as np

from .._analysis import series
from .._analysis.analysis import Analysis, basis_of, story_of
from .._assessment.replayed import Replay
from .._history.failures import Array
from .._messages import Option, say
from .._messages.errors import InputError
from .._prose import axis_labels, phrases
from .._prose.voice import Voice
from .drawing import (
    BLUE,
    GREEN,
    GREY,
    LINE_STYLES,
    MODEL_STYLES,
    ORANGE,
    RED,
    as_label,
    draw_band,
    draw_observed,
    draw_steps,
    draw_target,
    mark_days,
    on_axis,
    over_time,
    with_legend,
    with_legend_above,
)

if TYPE_CHECKING:
    from matplotlib.axes import Axes

# The top of a plot, against the highest value in it.
_HEADROOM = 1.08
# The same, where a legend stands inside the plot.
_ROOM_FOR_LEGEND = 1.6
# A line at 0 would hide in the axis, so that is this share of the plot lower.
_FOOTROOM = 0.03


def chance(analysis: Analysis, ax: Axes | None = None) -> Axes:
    """Plot the chance that each target or criterion holds, against the time ahead.

    The plot also marks the analysis's `level`, and its deadline if it has one.

    Args:
        analysis: A result of `srgm.analyze` that has at least one target or criterion.
        ax: The axes to draw on. By default a new figure is made.

    Returns:
        The axes that were drawn on.

    Raises:
        InputError: The analysis has no target.

    Example:
        >>> import srgm_plugins as srgm
        >>> analysis = srgm.analyze(srgm.example("xie30"), ["goel-okumoto"], target_mtbf=100)
        >>> ax = srgm.plots.chance(analysis)
        >>> ax.get_ylabel()
        'Chance of being met (%)'
    """
    if analysis.verdict is None:
        examples = Option("target_rate"), " or ", Option("target_open")
        raise InputError(
            say("There is no target to give a chance for: set one, as with ", *examples, ".")
        )
    data, level = analysis.data, analysis.settings.level
    ax = over_time(ax, data, "Chance of being met (%)")
    times, curves = series.chances(analysis)
    for k, (name, criterion) in enumerate(zip(curves, analysis.verdict.criteria, strict=True)):
        style, label = LINE_STYLES[k % len(LINE_STYLES)], as_label(name)
        if criterion.by_deadline is not None:
            label += f": {phrases.percent(criterion.by_deadline)}"
            deadline = on_axis(data, np.array([data.end + (analysis.verdict.deadline or 0)]))
            ax.plot(deadline, [100 * criterion.by_deadline], "o", color=style["color"])
        ax.plot(on_axis(data, times), 100 * curves[name], linewidth=2, label=label, **style)
    draw_target(ax, 100 * level, f"{phrases.level(level)}: sure enough")
    ax.set_ylim(-100 * _FOOTROOM, 100 * (1 + _FOOTROOM))
    return with_legend_above(ax, columns=1, marks=mark_days(ax, analysis, times[-1]))


def backlog(analysis: Analysis, ax: Axes | None = None, *, horizon: float | None = None) -> Axes:
    """Plot the defects found, closed and open so far, and the forecast of those open.

    The forecast is a median, with its interval at the analysis's `level`. The plot also marks any
    target for the open defects, and any deadline.

    Args:
        analysis: A result of `srgm.analyze`, for a history that says when defects were closed.
        ax: The axes to draw on. By default a new figure is made.
        horizon: How far after the end of the data to draw, in the data's unit of time. The
            default is the horizon of the analysis's backlog, or its deadline if that is later.

    Returns:
        The axes that were drawn on.

    Raises:
        DataError: The history does not say when defects were closed.

    Example:
        >>> import srgm_plugins as srgm
        >>> analysis = srgm.analyze(srgm.example("tracker"), ["goel-okumoto"])
        >>> ax = srgm.plots.backlog(analysis, horizon=56)
        >>> ax.get_legend_handles_labels()[1][:3]
        ['found', 'closed', 'open']
    """
    data, stock = analysis.data, series.stock(analysis, horizon)
    ax = over_time(ax, data, "Defects")
    draw_steps(ax, data, stock.times, stock.found, 0, color=ORANGE, label="found")
    draw_steps(ax, data, stock.times, stock.closed, 0, color=GREEN, linestyle="--", label="closed")
    return _with_open(ax, analysis, stock, since=0, columns=3)


def open_lately(analysis: Analysis, ax: Axes) -> Axes:
    """The open defects alone, which beside the totals can be too few to read."""
    ax = over_time(ax, analysis.data, "Open defects")
    return _with_open(ax, analysis, series.stock(analysis), series.recent_start(analysis), 4)


def _with_open(
    ax: Axes, analysis: Analysis, stock: series.Stock, since: float, columns: int
) -> Axes:
    draw_steps(ax, analysis.data, stock.times, stock.open, since, color="black", label="open")
    draw_band(ax, analysis, stock.later, stock.to_come)
    target = series.target_open(analysis)
    if target is not None:
        draw_target(ax, target)
    top = _HEADROOM * max(ax.dataLim.y1, target or 0, 1)
    ax.set_ylim(-_FOOTROOM * top, top)
    ax.locator_params("y", integer=True)
    marks = mark_days(ax, analysis, stock.later[-1], now=stock.later[0])
    return with_legend_above(ax, columns, marks)


def cumulative(analysis: Analysis, ax: Axes | None = None, *, horizon: float | None = None) -> Axes:
    """Plot the running total of failures, the leading models' curves, and the forecast.

    The leading models are those with the most weight in the forecast. The forecast is a median,
    with its interval at the analysis's `level`.

    Args:
        analysis: A result of `srgm.analyze`.
        ax: The axes to draw on. By default a new figure is made.
        horizon: How far after the end of the data to draw, in the data's unit of time. The
            default is the analysis's horizon, or its deadline if that is later.

    Returns:
        The axes that were drawn on.

    Example:
        >>> import srgm_plugins as srgm
        >>> analysis = srgm.analyze(srgm.example("xie30"), ["goel-okumoto"])
        >>> ax = srgm.plots.cumulative(analysis, horizon=200)
        >>> ax.get_ylabel()
        'Failures so far'
        >>> ax.figure.savefig("forecast.svg")
    """
    ahead = series.ahead(analysis, horizon)
    return _with_total_to_come(_with_curves(analysis, ax), analysis, ahead, columns=3)


def total(analysis: Analysis, ax: Axes) -> Axes:
    """The failures so far and to come, without the models."""
    draw_observed(over_time(ax, analysis.data, axis_labels.total(analysis.data)), analysis.data)
    return _with_total_to_come(ax, analysis, series.ahead(analysis, None), columns=4)


def models(analysis: Analysis, ax: Axes) -> Axes:
    """The leading models against the failures so far."""
    return with_legend_above(_with_curves(analysis, ax), columns=2)


def _with_curves(analysis: Analysis, ax: Axes | None) -> Axes:
    data = analysis.data
    ax = over_time(ax, data, axis_labels.total(analysis.data))
    draw_observed(ax, data)
    for fit, style in zip(basis_of(analysis).leading(), MODEL_STYLES, strict=False):
        grid, expected = series.expected(analysis, fit)
        ax.plot(on_axis(data, grid), expected, label=fit.model, **style)
    return ax


def _with_total_to_come(ax: Axes, analysis: Analysis, ahead: Array, columns: int) -> Axes:
    data = analysis.data
    times = data.end + ahead
    draw_band(ax, analysis, times, series.to_come(analysis, ahead))
    # A target is a rate at the recent effort, so under a plan it is no straight line.
    target = series.target_rate(analysis)
    if target and analysis.settings.plan is None:
        at_target = data.n_failures + target * ahead
        ax.plot(on_axis(data, times), at_target, color=RED, label="at the target")
    ax.set_ylim(0, _HEADROOM * max(ax.dataLim.y1, 1))
    ax.locator_params("y", integer=True)
    return with_legend_above(ax, columns, mark_days(ax, analysis, times[-1]))


def failure_rate(
    analysis: Analysis, ax: Axes | None = None, *, horizon: float | None = None
) -> Axes:
    """Plot the observed failure rate, the leading models' rates, the forecast and any target.

    The forecast is a median, with its interval at the analysis's `level`. Rates are in the unit
    that the analysis's summary uses, such as defects a week.

    Args:
        analysis: A result of `srgm.analyze`.
        ax: The axes to draw on. By default a new figure is made.
        horizon: How far after the end of the data to draw, in the data's unit of time. The
            default is the analysis's horizon, or its deadline if that is later.

    Returns:
        The axes that were drawn on.

    Example:
        >>> import srgm_plugins as srgm
        >>> analysis = srgm.analyze(srgm.example("xie30"), ["goel-okumoto"])
        >>> ax = srgm.plots.failure_rate(analysis, horizon=200)
        >>> ax.get_ylabel()
        'Failures per 100 hours'
    """
    ahead = series.ahead(analysis, horizon)
    ax = _rates(analysis, ax, ahead, since=0)
    per = story_of(analysis).per
    for fit, style in zip(basis_of(analysis).leading(), MODEL_STYLES, strict=False):
        grid, rates = series.fitted_rates(analysis, fit)
        ax.plot(on_axis(analysis.data, grid), per.length * rates, label=fit.model, **style)
    return with_legend_above(ax, marks=mark_days(ax, analysis, analysis.data.end + ahead[-1]))


def rate_lately(analysis: Analysis, ax: Axes) -> Axes:
    """The rate without the models, and without the distant past."""
    ahead = series.ahead(analysis, None)
    _rates(analysis, ax, ahead, series.recent_start(analysis))
    marks = mark_days(ax, analysis, analysis.data.end + ahead[-1])
    return with_legend_above(ax, columns=4, marks=marks)


def _rates(analysis: Analysis, ax: Axes | None, ahead: Array, since: float) -> Axes:
    data, per = analysis.data, story_of(analysis).per
    label = axis_labels.rate_in_words(story_of(analysis))
    if basis_of(analysis).effort:
        label += ",\nat the recent effort"
    ax = over_time(ax, data, label)
    edges, observed = series.observed_rates(analysis, since)
    heights = per.length * np.append(observed, 0)
    ax.fill_between(on_axis(data, edges), heights, step="post", color="#cccccc", label="observed")
    lines = series.rates_to_come(analysis, ahead)
    draw_band(ax, analysis, data.end + ahead, per.length * lines)
    target = series.target_rate(analysis)
    if target:
        draw_target(ax, per.length * target)
    ax.set_ylim(0, _HEADROOM * per.length * max(observed.max(), lines.max(), target or 0))
    return ax


def effort(analysis: Analysis, ax: Axes) -> Axes:
    """Two rows of bars: the failures, and under them the effort with its plan."""
    data, clock = analysis.data, basis_of(analysis).effort
    assert clock is not None
    ax.set_axis_off()
    top = over_time(ax.inset_axes((0, 0.54, 1, 0.46)), data, f"{Voice(data).noun.capitalize()}s")
    top.set_xlabel("")
    unit = clock.data.effort_unit
    low = over_time(ax.inset_axes((0, 0, 1, 0.46)), data, f"Effort ({unit})" if unit else "Effort")
    edges = np.append(0, clock.data.ends)
    ahead = data.end + np.linspace(0, series.ahead(analysis, None)[-1] or clock.period, 200)
    plan = clock.plan(analysis.settings.plan)
    planned = np.diff([plan.spent(time - data.end) or 0 for time in ahead]) / np.diff(ahead)
    for axes, x, y, style in (
        (top, edges, clock.data.counts, {"color": GREY}),
        (low, edges, clock.levels * clock.period, {"color": BLUE, "label": "spent"}),
        (low, ahead, planned * clock.period, {"alpha": 0.3, "label": "to come"}),
    ):
        axes.fill_between(on_axis(data, x), np.append(y, 0), step="post", lw=0, **style)
        highest = max(y.max(), axes.dataLim.y1)
        axes.set_ylim(0, _ROOM_FOR_LEGEND * highest if highest else 1)
    mark_days(top, analysis, ahead[-1])
    top.set_xlim(low.get_xlim())
    top.tick_params(labelbottom=False)
    top.xaxis.offsetText.set_visible(False)
    return with_legend(low, ncols=2, loc="upper right")


def replays(analysis: Analysis, made: list[Replay], ax: Axes) -> Axes:
    data = analysis.data
    draw_observed(over_time(ax, data, axis_labels.total(analysis.data)), data)
    for one in made:
        seen, forecast = data.until(one.start).n_failures, one.forecast
        x = on_axis(data, np.array([one.start, one.start + forecast.horizon]))
        # A label that begins with an underscore is left out of the legend.
        hide = "" if one is made[0] else "_"
        interval = f"{hide}{phrases.level(forecast.level)} range"
        low, high = [seen, seen + forecast.low], [seen, seen + forecast.high]
        ax.plot(x, [seen, seen + forecast.median], color=BLUE, linewidth=2, label=f"{hide}forecast")
        ax.fill_between(x, low, high, color=BLUE, alpha=0.2, linewidth=0, label=interval)
        ax.plot(x, [seen, seen + one.naive], **MODEL_STYLES[0], label=f"{hide}naive")
    ax.set_ylim(bottom=0)
    return with_legend_above(ax, columns=4)
