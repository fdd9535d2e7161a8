"""What has changed since a week, or a period, before: the same questions, put to the data then."""

from __future__ import annotations

from dataclasses import replace
from datetime import date

from .._decision.round_times import round_horizon
from .._decision.settings import Settings
from .._estimation import Progress
from .._history.failures import FailureCounts, FailureData
from .._messages.errors import FitError, InputError
from .._prose import phrases
from .._prose.then_and_now import Changes, then_and_now
from .._reading.spans import length_of
from .analysis import Analysis, story_of
from .running import run

# Failure times that have no weeks are compared with those of about this share of them earlier.
_SHARE = 0.1


def changes(analysis: Analysis, progress: Progress | None = None) -> Changes | None:
    """None where the history, or that of a criterion, does not reach back so far."""
    try:
        then = earlier(analysis, progress)
    except (InputError, FitError):
        return None
    return then_and_now(story_of(then), story_of(analysis))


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
    return min(round_horizon(data, _SHARE * data.end), data.end / 2)


def _with_deadline(settings: Settings, further: float) -> Settings:
    """A deadline that was typed as a date stays. One such as "8w" must not be counted afresh."""
    said = dict(settings._said)  # noqa: SLF001 - a public member of Settings would be for good
    if settings.typed("deadline") is not None:
        del said["deadline"]
    return replace(settings, deadline=further, _said=said)
