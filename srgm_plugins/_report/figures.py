"""The figures of a report, each with its title and what to read in it."""

from __future__ import annotations

import io
import warnings
from collections.abc import Callable
from dataclasses import dataclass
from functools import partial
from typing import Any, NamedTuple

from .. import plots
from .._analysis import replay, wording
from .._analysis.analysis import Analysis
from .._analysis.basis import basis_of
from .._assessment.control import control_chart, control_sentence
from .._assessment.prequential import Prequential, prequential
from .._assessment.trend import trend_sentence
from .._data import FailureTimes
from .._errors import DataError, FitError
from .._estimation import Progress, has_curve, of_gaps
from .._plots import forecasts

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
)
# Each prediction is a refit, so their number is limited, and the more so the longer the history.
_MOST_PREDICTIONS = 100
_MOST_WORK = 200_000


@dataclass(frozen=True)
class Figure:
    title: str
    caption: str
    draw: Callable[[Any], object]

    def render(self, format: str) -> bytes:
        import matplotlib.style
        from matplotlib import figure

        style = {"svg.fonttype": "none", "svg.hashsalt": "srgm", "font.size": 11}
        with matplotlib.style.context(["default", style]), warnings.catch_warnings():
            # A browser has its own fonts for a unit written in another script.
            warnings.filterwarnings("ignore", "Glyph .* missing")
            canvas, out = figure.Figure((5.8, 3.9), layout="constrained"), io.BytesIO()
            self.draw(canvas.subplots())
            about = {"Date": None, "Creator": None} if format == "svg" else None
            canvas.savefig(out, format=format, dpi=200, metadata=about)
        return out.getvalue()


class Records(NamedTuple):
    """How the forecast did from earlier points, and the leading models one step ahead."""

    replays: list[replay.Replay]
    steps: list[Prequential]


def records(analysis: Analysis, progress: Progress | None) -> Records:
    size, found = len(analysis.trend.times), []
    last = max(min(_MOST_PREDICTIONS, size // 2, max(_MOST_WORK // size, 10)), 1)
    for fit in basis_of(analysis).leading():
        try:
            found.append(prequential(fit.model, fit.data, last=last, progress=progress))
        except (DataError, FitError):
            continue
    return Records(replay.replays(analysis, progress), found)


def of_forecast(analysis: Analysis) -> dict[str, Figure]:
    return {
        "cumulative": Figure(
            "Failures so far, and to come",
            "The band allows for bursts, for drift, and for doubt between the models.",
            partial(plots.cumulative, analysis),
        ),
        "failure-rate": Figure(
            "Failure rate",
            "Bars are the observed rate. The band is for the rate over a while, so single periods "
            "will scatter more widely.",
            partial(plots.failure_rate, analysis),
        ),
    }


def of_analysis(analysis: Analysis, records: Records) -> dict[str, Figure]:
    """Every figure that the data allows, by the name of its file."""
    timed, judged = isinstance(analysis.data, FailureTimes), records.steps
    found = of_forecast(analysis) | {
        "trend": Figure(
            "Laplace test",
            f"{trend_sentence(analysis.trend)} This test does not allow for bursts.",
            partial(plots.trend, analysis.trend),
        ),
        "mean-gap": Figure(
            "Mean gap so far",
            "It rises while reliability grows, but as a mean of all the past it lags the MTBF.",
            partial(plots.mean_gap, analysis.trend),
        ),
    }
    if clock := basis_of(analysis).effort:
        caption = wording.effort_explains(clock)
        found["effort"] = Figure(
            "Failures and effort", caption, partial(forecasts.effort, analysis)
        )
    if made := records.replays:
        draw = partial(forecasts.replays, analysis, made)
        found["replay"] = Figure("Earlier forecasts, and what came", replay.verdict(made), draw)
    if judged:
        found["u-plot"] = Figure(
            "u-plot: bias",
            f"A line {'above' if timed else 'below'} the diagonal means that the model was too "
            "hopeful; on the other side, too gloomy.",
            partial(plots.u_plot, judged),
        )
        found["y-plot"] = Figure(
            "y-plot: trend",
            "A line far from the diagonal means that the model missed a change over time.",
            partial(plots.y_plot, judged),
        )
    curves = [fit for fit in basis_of(analysis).leading() if has_curve(fit) and not of_gaps(fit)]
    if curves and analysis.data.n_failures > 1:
        chart = control_chart(curves[0])
        caption = control_sentence(chart)
        caption += " An alarm marks failures that came faster than the model allows."
        if timed:
            caption += " Failures recorded at the same time always give one."
        draw = partial(plots.control_chart, chart)
        found["control-chart"] = Figure("Control chart", caption, draw)
    return found
