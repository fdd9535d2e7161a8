"""Plots of what an analysis expects."""

from __future__ import annotations

from typing import TYPE_CHECKING

import numpy as np

from .._analysis import phrases, series
from .._analysis.analysis import Analysis
from .._analysis.basis import basis_of
from .._analysis.replay import Replay
from .._analysis.story import story_of
from .drawing import (
    BLUE,
    GREY,
    MODEL_STYLES,
    draw_band,
    draw_observed,
    on_axis,
    over_time,
    with_legend,
)

if TYPE_CHECKING:
    from matplotlib.axes import Axes


def cumulative(analysis: Analysis, ax: Axes | None = None, *, horizon: float | None = None) -> Axes:
    """The failures so far, the leading models, and the forecast with its interval."""
    data, ahead = analysis.data, series.ahead(analysis, horizon)
    ax = over_time(ax, data, "Failures so far")
    draw_observed(ax, data)
    for fit, style in zip(basis_of(analysis).leading(), MODEL_STYLES, strict=False):
        grid, expected = series.expected(analysis, fit)
        ax.plot(on_axis(data, grid), expected, label=fit.model, **style)
    draw_band(ax, analysis, ahead, series.to_come(analysis, ahead))
    ax.set_ylim(bottom=0)
    return with_legend(ax)


def failure_rate(
    analysis: Analysis, ax: Axes | None = None, *, horizon: float | None = None
) -> Axes:
    """The observed rate, the leading models, the forecast, and any target rate."""
    data, ahead = analysis.data, series.ahead(analysis, horizon)
    ax = over_time(ax, data, series.rate_label(analysis))
    edges, observed = series.observed_rates(analysis)
    ax.fill_between(
        on_axis(data, edges), np.append(observed, 0), step="post", color="#cccccc", label="observed"
    )
    for fit, style in zip(basis_of(analysis).leading(), MODEL_STYLES, strict=False):
        grid, rates = series.fitted_rates(analysis, fit)
        ax.plot(on_axis(data, grid), rates, label=fit.model, **style)
    lines = series.rates_to_come(analysis, ahead)
    draw_band(ax, analysis, ahead, lines)
    if target := analysis.settings.rate_to_meet:
        ax.axhline(target, color="black", linewidth=1, label="target")
    # The room above is for the legend.
    ax.set_ylim(0, 1.4 * max(observed.max(), lines.max(), target or 0))
    return with_legend(ax, ncols=2, loc="upper right")


def effort(analysis: Analysis, ax: Axes) -> Axes:
    """Two rows of bars: the failures, and under them the effort with its plan."""
    data, clock = analysis.data, basis_of(analysis).effort
    assert clock is not None
    ax.set_axis_off()
    top = over_time(ax.inset_axes((0, 0.54, 1, 0.46)), data, "Failures")
    top.set_xlabel("")
    unit = clock.data.effort_unit
    low = over_time(ax.inset_axes((0, 0, 1, 0.46)), data, f"Effort ({unit})" if unit else "Effort")
    edges = np.append(0, clock.data.ends)
    ahead = data.end + np.linspace(0, story_of(analysis).horizon, 200)
    plan = clock.plan(analysis.settings.plan)
    planned = np.diff([plan.spent(time - data.end) or 0 for time in ahead]) / np.diff(ahead)
    for axes, x, y, style in (
        (top, edges, clock.data.counts, {"color": GREY}),
        (low, edges, clock.levels * clock.period, {"color": BLUE, "label": "spent"}),
        (low, ahead, planned * clock.period, {"alpha": 0.3, "label": "to come"}),
    ):
        axes.fill_between(on_axis(data, x), np.append(y, 0), step="post", lw=0, **style)
        axes.set_ylim(0, 1.35 * max(y.max(), axes.dataLim.y1))
    top.set_xlim(low.get_xlim())
    top.tick_params(labelbottom=False)
    top.xaxis.offsetText.set_visible(False)
    return with_legend(low, ncols=2, loc="upper right")


def replays(analysis: Analysis, made: list[Replay], ax: Axes) -> Axes:
    data = analysis.data
    draw_observed(over_time(ax, data, "Failures so far"), data)
    for one in made:
        seen, forecast = data.until(one.start).n_failures, one.forecast
        x = on_axis(data, np.array([one.start, one.start + forecast.horizon]))
        # A label that begins with an underscore is left out of the legend.
        hide = "" if one is made[0] else "_"
        interval = f"{hide}{phrases.level(forecast.level)} interval"
        low, high = [seen, seen + forecast.low], [seen, seen + forecast.high]
        ax.plot(x, [seen, seen + forecast.median], color=BLUE, linewidth=2, label=f"{hide}forecast")
        ax.fill_between(x, low, high, color=BLUE, alpha=0.2, linewidth=0, label=interval)
        ax.plot(x, [seen, seen + one.naive], **MODEL_STYLES[0], label=f"{hide}naive")
    ax.set_ylim(bottom=0)
    return with_legend(ax)
