"""The figures of a report, each with its title and what to read in it."""

from __future__ import annotations

import io
import math
import warnings
from collections.abc import Callable, Mapping
from dataclasses import dataclass
from functools import partial
from typing import Any, NamedTuple

from .. import plots
from .._analysis import replay, series
from .._analysis.analysis import Analysis, basis_of, story_of
from .._assessment.control import control_chart, control_sentence
from .._assessment.prequential import Prequential, prequential
from .._assessment.replayed import Replay
from .._assessment.trend import Trend, trend_sentence
from .._estimation import Progress, has_curve, of_gaps
from .._history.failures import FailureTimes
from .._messages.errors import DataError, FitError
from .._plots import forecasts, releases
from .._prose import axis_labels, replays, wording

NAMES = (
    "cumulative",
    "failure-rate",
    "trend",
    "mean-gap",
    "u-plot",
    "y-plot",
    "control-chart",
    "replay",
    "effort",
    "chance",
    "open",
    "backlog",
    "models",
)
# Each prediction is a refit, so their number is limited, and the more so the longer the history.
_MOST_PREDICTIONS = 30
_FEWEST_PREDICTIONS = 10
_MOST_WORK = 200_000
# A figure's size and margins, in inches. They are fixed, because a layout that measures its labels
# draws everything twice.
_WIDTH = 5.3
_HEIGHT = 3.5
_LEFT = 0.95
_RIGHT = 0.5
_BOTTOM = 0.55
_TOP = 0.3
_LEGEND_ROW = 0.21
_TO_X_LABEL = 0.3
_TO_Y_LABEL = 0.58
_STYLE = {
    "svg.fonttype": "none",
    "svg.hashsalt": "srgm",
    "font.size": 11,
    # With a place for the title, matplotlib does not measure every label to find one.
    "axes.titley": 1,
    # The grid shows where the ticks are.
    "xtick.bottom": False,
    "ytick.left": False,
}


@dataclass(frozen=True)
class Figure:
    """`legend_rows` is the room to leave above the axes."""

    title: str
    caption: str
    draw: Callable[[Any], object]
    legend_rows: int = 1

    def render(self, format: str) -> bytes:
        import matplotlib.style
        from matplotlib import figure

        with matplotlib.style.context(["default", _STYLE]), warnings.catch_warnings():
            # A browser has its own fonts for a unit written in another script.
            warnings.filterwarnings("ignore", "Glyph .* missing")
            top = _TOP + _LEGEND_ROW * self.legend_rows
            # A long legend makes the figure taller, so that the axes keep half of its height.
            height = max(_HEIGHT, 2 * (top + _BOTTOM))
            canvas, out = figure.Figure((_WIDTH, height)), io.BytesIO()
            canvas.subplots_adjust(
                _LEFT / _WIDTH, _BOTTOM / height, 1 - _RIGHT / _WIDTH, 1 - top / height
            )
            ax = canvas.subplots()
            ax.xaxis.set_label_coords(0.5, -_TO_X_LABEL / (height - top - _BOTTOM))
            ax.yaxis.set_label_coords(-_TO_Y_LABEL / (_WIDTH - _LEFT - _RIGHT), 0.5)
            self.draw(ax)
            about = {"Date": None, "Creator": None} if format == "svg" else None
            canvas.savefig(out, format=format, dpi=200, metadata=about)
        return out.getvalue()


class Records(NamedTuple):
    """How the forecast did from earlier points, and the leading models one step ahead."""

    replays: list[Replay]
    steps: list[Prequential]


def records(analysis: Analysis, progress: Progress | None) -> Records:
    size, found = max(len(analysis.trend.times), 1), []
    affordable = max(_MOST_WORK // size, _FEWEST_PREDICTIONS)
    last = max(min(_MOST_PREDICTIONS, size // 2, affordable), 1)
    for fit in basis_of(analysis).leading():
        try:
            found.append(prequential(fit.model, fit.data, last=last, progress=progress))
        except (DataError, FitError):
            continue
    return Records(replay.replays(analysis, progress), found)


def of_forecast(analysis: Analysis) -> dict[str, Figure]:
    """The figures for a decision, the most telling first. None of them names a model."""
    found = {}
    if verdict := analysis.verdict:
        caption = "Each line is the chance that a target is met on that day."
        if not analysis.data.calendar:
            caption = "Each line is the chance that a target is met at that time."
        if verdict.deadline is not None:
            caption += " The figure beside its name is that at the deadline."
        draw = partial(plots.chance, analysis)
        # No chance is claimed for several criteria together.
        title = (
            "Chance of meeting the target"
            if len(verdict.criteria) == 1
            else "Chance of each criterion"
        )
        found["chance"] = Figure(title, caption, draw, len(verdict.criteria) + 1)
    found["failure-rate"] = Figure(
        axis_labels.rate_in_words(story_of(analysis)),
        "The bars show what was found. The band is for the average rate, so single periods will "
        "scatter more widely.",
        partial(forecasts.rate_lately, analysis),
    )
    if analysis.data.closings is not None:
        found["open"] = Figure(
            "Open defects",
            "All that are open, if new defects come as forecast and closing goes on as it has.",
            partial(forecasts.open_lately, analysis),
        )
    if series.target_open(analysis) is not None and series.target_rate(analysis) is None:
        # The plot with a target comes before the one without.
        found["failure-rate"] = found.pop("failure-rate")
    found["cumulative"] = Figure(
        f"{axis_labels.total(analysis.data)}, and to come",
        "The flatter the line, the fewer are being found. The band allows for bursts and for a "
        "change of trend.",
        partial(forecasts.total, analysis),
    )
    return found


def of_analysis(analysis: Analysis, records: Records) -> dict[str, Figure]:
    """Every figure that the data allows, by the name of its file."""
    found = of_forecast(analysis)
    if analysis.data.closings is not None:
        found["backlog"] = Figure(
            "Found, closed and open",
            "The open defects are the gap between those found and those closed.",
            partial(plots.backlog, analysis),
            legend_rows=2,
        )
    if clock := basis_of(analysis).effort:
        title = f"{story_of(analysis).voice.noun.capitalize()}s and effort"
        draw = partial(forecasts.effort, analysis)
        found["effort"] = Figure(title, wording.effort_explains(clock), draw)
    if made := records.replays:
        draw = partial(forecasts.replays, analysis, made)
        found["replay"] = Figure("Earlier forecasts, and what came", replays.record(made), draw)
    if analysis.data.n_failures:
        found |= _of_trend(analysis.trend)
    return found | _of_models(analysis, records.steps)


def _of_trend(trend: Trend) -> dict[str, Figure]:
    return {
        "trend": Figure(
            "Laplace test",
            f"{trend_sentence(trend)} This test does not allow for bursts.",
            partial(plots.trend, trend),
        ),
        "mean-gap": Figure(
            "Mean gap so far",
            "It rises while reliability grows, but as a mean of all the past it lags the MTBF.",
            partial(plots.mean_gap, trend),
        ),
    }


def _of_models(analysis: Analysis, judged: list[Prequential]) -> dict[str, Figure]:
    timed, leading = isinstance(analysis.data, FailureTimes), basis_of(analysis).leading()
    found = {}
    if leading:
        caption = "The models with the most weight in the forecast, against the data."
        draw = partial(forecasts.models, analysis)
        found["models"] = Figure("The leading models", caption, draw, legend_rows=2)
    if judged:
        found["u-plot"] = Figure(
            "u-plot: bias",
            f"A line {'above' if timed else 'below'} the diagonal means that the model was too "
            "hopeful; on the other side, too gloomy. In brackets is its greatest distance.",
            partial(plots.u_plot, judged),
            legend_rows=2,
        )
        found["y-plot"] = Figure(
            "y-plot: trend",
            "A line far from the diagonal means that the model missed a change over time.",
            partial(plots.y_plot, judged),
            legend_rows=2,
        )
    curves = [fit for fit in leading if has_curve(fit) and not of_gaps(fit)]
    if curves:
        chart = control_chart(curves[0])
        caption = control_sentence(chart)
        caption += " An alarm marks failures that came faster than the model allows."
        if timed:
            caption += " Failures recorded at the same time always give one."
        found["control-chart"] = Figure(
            "Control chart", caption, partial(plots.control_chart, chart)
        )
    return found


def of_batch(analyses: Mapping[str, Analysis]) -> list[Figure]:
    """The histories overlaid by age, so that one release is seen against those before it."""
    if not analyses:
        return []
    shown = releases.comparable({name: analysis.data for name, analysis in analyses.items()})
    if len(shown) < 2:
        return []
    caption = "Each is counted from its own start, and a dot marks where it stands now."
    if len(shown) < len(analyses):
        caption += f" Only {len(shown)} of the {len(analyses)} are drawn: the newest, or the worst."
    rows = math.ceil(len(shown) / releases.legend_columns(shown))
    found = [Figure("Found, by age", caption, partial(releases.by_age, shown), rows)]
    if all(data.closings is not None for data in shown.values()):
        draw = partial(releases.by_age, shown, still_open=True)
        found.append(Figure("Open, by age", "The defects that were open at each age.", draw, rows))
    return found
