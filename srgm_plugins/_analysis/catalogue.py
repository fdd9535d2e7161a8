"""Each answer that an analysis gives, declared once.

From these declarations come the summary, the JSON, the batch table, the gate and R's fields.
"""

from __future__ import annotations

from collections.abc import Callable, Iterator
from dataclasses import dataclass
from typing import TYPE_CHECKING, Any

from .._forecasting.answers import Forecast, Quantity, Release, Reliability, remaining_if_finite
from .._forecasting.open_defects import Backlog
from . import phrases, targets, wording
from .basis import basis_of
from .story import Story
from .verdict import Criterion

if TYPE_CHECKING:
    from .analysis import Analysis


@dataclass(frozen=True)
class Answer:
    """
    Attributes:
        name: Its key in the JSON, and its field in R.
        ask: Gets it from an analysis, for the questions in the settings.
        asked_by: It is given only if one of these questions was asked. With none, it always is.
        say: Its sentences in the summary.
        columns: Its cells in a batch's table.
        method: The method of `Analysis` that gives it for other values, which R can call too.
        is_key_figure: A figure at the top gives it, so its sentence need not be shown as well.
        judge: For a target, its criterion in the verdict.
        dated: Its fields that are further times, and so have a date in a dated history.
    """

    name: str
    ask: Callable[[Analysis], Quantity | None]
    asked_by: tuple[str, ...] = ()
    say: Callable[[Story, Any], list[str]] | None = None
    columns: Callable[[Any], dict[str, float]] | None = None
    method: str | None = None
    is_key_figure: bool = False
    judge: Callable[[Story, Any], Criterion] | None = None
    dated: tuple[str, ...] = ()

    def of(self, analysis: Analysis) -> Quantity | None:
        asked = [getattr(analysis.settings, question) is not None for question in self.asked_by]
        if asked and not any(asked):
            return None
        return self.ask(analysis)


def _with_interval(name: str, answer: Quantity) -> dict[str, float]:
    return {name: answer.median, f"{name} low": answer.low, f"{name} high": answer.high}


def _forecast_columns(forecast: Forecast) -> dict[str, float]:
    return {"horizon": forecast.horizon, **_with_interval("forecast", forecast)}


def _reliability_columns(reliability: Reliability) -> dict[str, float]:
    return {"reliability": reliability.probability}


def _release_columns(release: Release) -> dict[str, float]:
    return {"release after": release.time}


def _backlog(analysis: Analysis) -> Backlog | None:
    return None if analysis.data.closings is None else analysis.backlog()


def _backlog_columns(backlog: Backlog) -> dict[str, float]:
    return {"open": backlog.now, **_with_interval("open then", backlog)}


def _remaining_if_finite(analysis: Analysis) -> Quantity:
    asked = analysis.settings
    longest_forecast = max(analysis.data.end, asked.horizon or asked.deadline or 0)
    return remaining_if_finite(
        basis_of(analysis).futures(asked.plan), longest_forecast, asked.level
    )


def _target_reliability(analysis: Analysis) -> Quantity:
    return analysis.time_to_target(reliability=analysis.settings.target_reliability)


_INTERVAL = ("median", "low", "high")
# The summary gives them in this order.
ANSWERS = (
    Answer(
        "failure_rate",
        lambda analysis: analysis.failure_rate(),
        say=wording.failure_rate,
        columns=lambda rate: _with_interval("rate", rate),
        method="failure_rate",
        is_key_figure=True,
    ),
    Answer(
        "mtbf",
        lambda analysis: analysis.mtbf(),
        say=wording.mtbf,
        columns=lambda mtbf: _with_interval("MTBF", mtbf),
        method="mtbf",
    ),
    Answer(
        "time_to_next_failure",
        lambda analysis: analysis.time_to_next_failure(),
        say=wording.next_failure,
        method="time_to_next_failure",
        dated=_INTERVAL,
    ),
    Answer(
        "forecast",
        lambda analysis: analysis.forecast(),
        say=wording.forecast,
        columns=_forecast_columns,
        method="forecast",
        is_key_figure=True,
    ),
    Answer("backlog", _backlog, say=wording.backlog, columns=_backlog_columns, method="backlog"),
    Answer("as_long_again", lambda analysis: analysis.forecast(analysis.data.end)),
    Answer(
        "remaining_faults",
        lambda analysis: analysis.remaining_faults(),
        say=wording.remaining,
        columns=lambda faults: _with_interval("remaining", faults),
        method="remaining_faults",
    ),
    Answer("remaining_if_finite", _remaining_if_finite),
    Answer(
        "reliability",
        lambda analysis: analysis.reliability(),
        asked_by=("mission",),
        say=wording.reliability,
        columns=_reliability_columns,
        method="reliability",
    ),
    Answer(
        "target_rate",
        lambda analysis: analysis.time_to_target(rate=analysis.settings.rate_to_meet),
        asked_by=("target_rate", "target_mtbf"),
        method="time_to_target",
        judge=targets.rate,
        dated=(*_INTERVAL, "assured"),
    ),
    Answer(
        "target_reliability",
        _target_reliability,
        asked_by=("target_reliability",),
        method="time_to_target",
        judge=targets.reliability,
        dated=(*_INTERVAL, "assured"),
    ),
    Answer(
        "target_open",
        lambda analysis: analysis.time_to_target(open=analysis.settings.target_open),
        asked_by=("target_open",),
        method="time_to_target",
        judge=targets.open_defects,
        dated=(*_INTERVAL, "assured"),
    ),
    Answer(
        "release",
        lambda analysis: analysis.release(),
        asked_by=("cost_test_time",),
        say=wording.release,
        columns=_release_columns,
        method="release",
        dated=(*_INTERVAL, "time"),
    ),
)


def given(story: Story) -> Iterator[tuple[Answer, Any]]:
    """Each answer that was asked for, with its value."""
    for answer in ANSWERS:
        value = story.answers[answer.name]
        if value is not None:
            yield answer, value


def criteria_of(story: Story) -> list[Criterion]:
    """One for each target in the settings."""
    return [answer.judge(story, value) for answer, value in given(story) if answer.judge]


def dates(story: Story) -> dict[str, Any] | None:
    """The days on which the further test times of a dated history run out."""
    data = story.data
    if data.calendar is None:
        return None
    found: dict[str, Any] = {
        "end": phrases.day(data, 0),
        "forecast": phrases.day(data, story.horizon),
    }
    for answer, value in given(story):
        if answer.dated:
            found[answer.name] = {
                field: phrases.day(data, getattr(value, field)) for field in answer.dated
            }
    return found
