"""How each answer of an analysis is shown, declared once.

From these declarations come the summary, the JSON, the batch table and R's fields.
"""

from __future__ import annotations

from collections.abc import Callable, Iterator
from dataclasses import dataclass
from typing import Any

from .._forecasting.answers import Forecast, Quantity, Release, Reliability
from .._forecasting.open_defects import Backlog
from . import phrases, wording
from .story import Story


@dataclass(frozen=True)
class Answer:
    """
    Attributes:
        name: Its attribute of `Findings`, its key in the JSON, and its field in R.
        say: Its sentences in the summary.
        columns: Its cells in a batch's table.
        method: The method of `Analysis` that gives it for other values, which R can call too.
        is_key_figure: A figure at the top gives it, so its sentence need not be shown as well.
        dated: Its fields that are further times, and so have a date in a dated history.
    """

    name: str
    say: Callable[[Story, Any], list[str]] | None = None
    columns: Callable[[Any], dict[str, float]] | None = None
    method: str | None = None
    is_key_figure: bool = False
    dated: tuple[str, ...] = ()


def _with_interval(name: str, answer: Quantity) -> dict[str, float]:
    return {name: answer.median, f"{name} low": answer.low, f"{name} high": answer.high}


def _forecast_columns(forecast: Forecast) -> dict[str, float]:
    return {"horizon": forecast.horizon, **_with_interval("forecast", forecast)}


def _reliability_columns(reliability: Reliability) -> dict[str, float]:
    return {"reliability": reliability.probability}


def _release_columns(release: Release) -> dict[str, float]:
    return {"release after": release.time}


def _backlog_columns(backlog: Backlog) -> dict[str, float]:
    return {"open": backlog.now, **_with_interval("open then", backlog)}


_INTERVAL = ("median", "low", "high")
# The summary gives them in this order.
ANSWERS = (
    Answer(
        "failure_rate",
        say=wording.failure_rate,
        columns=lambda rate: _with_interval("rate", rate),
        method="failure_rate",
        is_key_figure=True,
    ),
    Answer(
        "mtbf",
        say=wording.mtbf,
        columns=lambda mtbf: _with_interval("MTBF", mtbf),
        method="mtbf",
    ),
    Answer(
        "time_to_next_failure",
        say=wording.next_failure,
        method="time_to_next_failure",
        dated=_INTERVAL,
    ),
    Answer(
        "forecast",
        say=wording.forecast,
        columns=_forecast_columns,
        method="forecast",
        is_key_figure=True,
    ),
    Answer("backlog", say=wording.backlog, columns=_backlog_columns, method="backlog"),
    Answer("as_long_again"),
    Answer(
        "remaining_faults",
        say=wording.remaining,
        columns=lambda faults: _with_interval("remaining", faults),
        method="remaining_faults",
    ),
    Answer("remaining_if_finite"),
    Answer(
        "reliability",
        say=wording.reliability,
        columns=_reliability_columns,
        method="reliability",
    ),
    Answer(
        "target_rate",
        method="time_to_target",
        dated=(*_INTERVAL, "assured"),
    ),
    Answer(
        "target_reliability",
        method="time_to_target",
        dated=(*_INTERVAL, "assured"),
    ),
    Answer(
        "target_open",
        method="time_to_target",
        dated=(*_INTERVAL, "assured"),
    ),
    Answer(
        "release",
        say=wording.release,
        columns=_release_columns,
        method="release",
        dated=(*_INTERVAL, "time"),
    ),
)


def values(story: Story) -> dict[str, Any]:
    """Every answer by its name. One that was not asked for is None."""
    return {answer.name: getattr(story.findings, answer.name) for answer in ANSWERS}


def given(story: Story) -> Iterator[tuple[Answer, Any]]:
    """Each answer that was asked for, with its value."""
    for answer in ANSWERS:
        value = getattr(story.findings, answer.name)
        if value is not None:
            yield answer, value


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
