"""What a report is about, and how it was asked for, as a reader would say it."""

from __future__ import annotations

from typing import Any

from .._analysis.analysis import Analysis, story_of
from .._decision import criteria
from .._decision.questions import QUESTIONS, Kind
from .._history.failures import FailureData
from .._messages.display import number
from .._prose import phrases
from .._prose.story import Story
from .._prose.voice import Voice

# Enough for any setting to come back as it was typed.
_DIGITS = 6


def scope(data: FailureData) -> list[str]:
    """The last day of the data, its source, and the filters."""
    if data.calendar:
        parts = [f"Data up to {phrases.day(data, 0):%Y-%m-%d}"]
    else:
        parts = [f"After {Voice(data).span(data.end, 3)} of testing"]
    counted = phrases.counted(data.n_failures, Voice(data).noun)
    if data.source is None:
        return [*parts, counted]
    parts.append(f"{counted} in {data.source.name}")
    if data.source.filters:
        parts.append(f"Only where {' and '.join(phrases.filters_of(data))}")
    return parts


def settings(analysis: Analysis) -> list[tuple[str, str]]:
    """The input's fingerprint, and each setting with its name."""
    story, source = story_of(analysis), analysis.data.source
    found = []
    if source and source.sha256:
        found.append(("SHA-256 of the input", source.sha256))
    values = analysis.settings.stated() | {"horizon": story.horizon}
    values["models"] = values["models"] or ["all that apply"]
    for name, value in values.items():
        if name == "criteria":
            found += [
                ("Exit criterion", _criterion(one)) for one in analysis.settings.criteria or ()
            ]
        elif value is not None:
            found.append((_label(name), _in_words(story, name, value)))
    return found


def _label(name: str) -> str:
    if name == "criterion":
        return "Models ranked by"
    return name.replace("_", " ").capitalize().replace("mtbf", "MTBF")


def _criterion(wanted: criteria.Wanted) -> str:
    asked = []
    for name, value in wanted.questions.items():
        asked.append(f"{_label(name).replace('Target', 'target')} {_plain(value)}")
    text = ", ".join(asked)
    if wanted.conditions:
        text += f", where {' and '.join(phrases.in_words(wanted.conditions))}"
    if wanted.name:
        return f"{wanted.name}: {text}"
    return text


def _in_words(story: Story, name: str, value: Any) -> str:
    kind = QUESTIONS[name].kind
    if kind in (Kind.DEADLINE, Kind.TIME_AHEAD):
        if story.data.calendar:
            return f"{story.voice.when(value)}, {phrases.span(story.data, value)} after the data"
        return story.voice.span(value, 3)
    if kind is Kind.TIME:
        return story.unit_of(name).of(value, _DIGITS)
    if kind is Kind.RATE:
        return f"{story.per.figure(value, _DIGITS)} {story.per.words}"
    if kind is Kind.PROBABILITY:
        return phrases.level(value)
    if kind is Kind.CRITERION:
        return str(value).upper()
    if isinstance(value, list | tuple):
        return ", ".join(map(_plain, value))
    return _plain(value)


def _plain(value: object) -> str:
    return number(value, _DIGITS) if isinstance(value, float) else str(value)
