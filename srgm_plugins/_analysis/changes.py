"""What has changed since a week, or a period, before: the same questions, put to the data then."""

from __future__ import annotations

from dataclasses import replace
from datetime import date
from typing import NamedTuple

from .._estimation import Progress
from .._history.failures import FailureCounts, FailureData
from .._messages.display import Table
from .._messages.errors import FitError, InputError
from .._reading.spans import length_of
from . import briefing, phrases, series
from .analysis import Analysis, run
from .settings import Settings
from .story import story_of
from .voice import Voice

# Failure times that have no weeks are compared with those of about this share of them earlier.
_SHARE = 0.1


class Changes(NamedTuple):
    """`table` has a row for then, and one for now."""

    heading: str
    table: Table


def changes(analysis: Analysis, progress: Progress | None = None) -> Changes | None:
    """None where the history, or that of a criterion, does not reach back so far."""
    try:
        then = earlier(analysis, progress)
    except (InputError, FitError):
        return None
    data = analysis.data
    step = data.end - then.data.end
    when = f"{Voice(data).span(step)} before"
    heading = f"What has changed in {Voice(data).last(step)}"
    if data.calendar:
        when = phrases.moment(data, then.data.end)
        heading = f"What has changed since {when}"
    before, now = _cells(then, analysis), _cells(analysis, analysis)
    rows = [[when, *before.values()], ["now", *now.values()]]
    return Changes(heading, Table(["", *now], rows))


def earlier(analysis: Analysis, progress: Progress | None = None) -> Analysis:
    """The analysis that `until` would give. The deadline stays the same day."""
    data, settings = analysis.data, analysis.settings
    until = _until(data)
    cut = Settings(until=until).cut(data)
    settings = replace(settings, until=until)
    if settings.deadline is not None:
        settings = _with_deadline(settings, settings.deadline + data.end - cut.end)
    if settings.plan is not None and isinstance(data, FailureCounts) and data.effort is not None:
        # The plan begins now, so the effort that has been spent since comes before it.
        since = data.effort[data.ends > cut.end].tolist()
        settings = replace(settings, plan=(*since, *settings.plan))
    return run(data, settings, progress)


def _until(data: FailureData) -> float | date:
    week = None
    # Hours of execution do not add up to weeks.
    if data.calendar or data.unit in ("days", "weeks"):
        week = length_of("weeks", data)
    if week and week < data.end:
        time = data.end - week
    elif isinstance(data, FailureCounts):
        time = data.end
    else:
        return data.end - _round_step(data)
    if isinstance(data, FailureCounts):
        ends = data.ends[:-1]
        time = float(ends[ends <= time].max(initial=0))
    # A date also cuts a criterion's own history, which may have started on another day.
    if _is_by_days(data):
        return phrases.day(data, time - data.end) or time
    return time


def _is_by_days(data: FailureData) -> bool:
    """Whether a date can say where the history is cut: its periods are no parts of days."""
    if isinstance(data, FailureCounts):
        return data.calendar is not None and bool((data.ends % 1 == 0).all())
    return data.calendar is not None


def _round_step(data: FailureData) -> float:
    return min(Voice(data).round_horizon(_SHARE * data.end), data.end / 2)


def _with_deadline(settings: Settings, further: float) -> Settings:
    """A deadline that was typed as a date stays. One such as "8w" must not be counted afresh."""
    said = dict(settings._said)  # noqa: SLF001 - a public member of Settings would be for good
    if settings.typed("deadline") is not None:
        del said["deadline"]
    return replace(settings, deadline=further, _said=said)


def _cells(analysis: Analysis, now: Analysis) -> dict[str, str]:
    """The figures of an analysis, under the headings and in the units of the one `now`."""
    answers, story = story_of(analysis).answers, story_of(now)
    cells = {}
    verdict = analysis.verdict
    if verdict is not None:
        cells["verdict"] = "ready" if verdict.ready else "not yet"
    if verdict is not None and now.settings.deadline is not None:
        which = "chance" if len(verdict.criteria) == 1 else "weakest chance"
        weakest = min(criterion.by_deadline or 0.0 for criterion in verdict.criteria)
        cells[f"{which} {story.voice.on(now.settings.deadline)}"] = phrases.percent(weakest)
    rate = story.per.figure(answers["failure_rate"].median)
    cells[f"{story.new_things} {story.per.words}"] = f"about {rate}"
    if answers["backlog"]:
        cells["open defects"] = f"{answers['backlog'].now:,}"
        counted_on = briefing.day_of_later_count(analysis.data)
        if counted_on:
            cells["open defects"] += f" on {counted_on}"
    cells[series.total_label(now).lower()] = f"{analysis.data.n_failures:,}"
    return cells
