"""Which way failures are going, in words. All of them come from the one judgement in `Growth`."""

from __future__ import annotations

import math

from .._assessment.breaks import Break
from .._assessment.trend import is_single_period, trend_sentence
from .._decision import warning_signs
from .._decision.questions import QUESTIONS
from .._forecasting.clock import EffortClock
from .._messages import Option, Remedy, say
from .._messages.display import number
from .._reading.spans import length_of
from . import phrases
from .story import Story

_FEW_FAILURES = 10
# With fewer periods, the Laplace test cannot tell a trend from a burst.
_FEW_PERIODS = 6
# A rate under this share of its peak is not given a figure, which would be 100%.
_ALL_BUT_GONE = 0.05
_CALENDAR_UNITS = ("days", "weeks", "months", "years")
_NO_HOPE = "Do not count on further testing to lower the rate."


def cautions(story: Story) -> list[str]:
    """Whatever should make a reader careful with the answers."""
    data, lines = story.data, []
    if data.n_failures == 0:
        return list(data.source.cautions) if data.source else []
    if story.basis.growth.change:
        lines.append(_break(story, story.basis.growth.change))
    if data.n_failures < _FEW_FAILURES:
        seen = phrases.counted(data.n_failures, story.voice.noun)
        lines.append(f"With only {seen}, every answer is rough.")
    if story.basis.effort:
        lines += _effort_has_dwindled(story.basis.effort)
    lines += _goes_on_after_its_end(story)
    lines += _may_be_an_old_export(story)
    lines += silence_of_a_part(story)
    lines += _calendar_unit_on_test_time(story)
    if data.source:
        lines += data.source.cautions
    return lines


def _effort_has_dwindled(clock: EffortClock) -> list[str]:
    data = clock.data
    usual = warning_signs.effort_before_dwindling(clock)
    if usual is None:
        return []
    each = phrases.per_period(data, clock.period)
    return [
        f"Testing has dwindled to {phrases.effort(data, clock.recent * clock.period)} {each}, "
        f"from a mean of {number(usual * clock.period, 3)}. That alone lowers the rate in time. "
        "To judge the program, set the target per effort, as in 0.1/effort."
    ]


def _calendar_unit_on_test_time(story: Story) -> list[str]:
    """A week on the calendar seldom holds 168 hours of testing."""
    data = story.data
    hour = length_of("hours", data)
    if data.calendar or hour is None or hour < 1:
        return []
    for question in QUESTIONS:
        typed = story.settings.typed(question)
        if typed and typed.unit in _CALENDAR_UNITS:
            hours = number((length_of(typed.unit, data) or 0) / hour)
            return [
                f"The data is in {phrases.units(data)} of testing, so each of your {typed.unit} is "
                f"taken as {hours} hours of testing. If you test for less, give the time in hours."
            ]
    return []


def _goes_on_after_its_end(story: Story) -> list[str]:
    """The export has closings from long after its last report."""
    lead = warning_signs.notable_lead(story.data)
    if lead is None:
        return []
    last_day = story.voice.when(lead)
    return [
        say(
            f"Open defects are counted on {last_day}, the export's last day, but the rate of new "
            f"ones is that of {story.voice.when(0)}. If testing went on until then, give ",
            Remedy({"end": last_day}),
            ".",
        )
    ]


def _may_be_an_old_export(story: Story) -> list[str]:
    silence = warning_signs.silence_of_the_export(story.data)
    if silence is None:
        return []
    return [
        say(
            f"The data records nothing in {story.voice.last(silence)}. If it was exported before "
            f"{story.voice.when(0)}, export it again, or give the day of the export as ",
            Option("end"),
            ".",
        )
    ]


def silence_of_a_part(story: Story) -> list[str]:
    silence = warning_signs.silence_of_a_part(story.data)
    if silence is None:
        return []
    rows = " and ".join(phrases.filters_of(story.data))
    return [
        f"Where {rows}, there has been no {story.voice.noun} in {story.voice.last(silence)}. "
        "That part may be fixed, or it may be untested."
    ]


def direction(story: Story) -> str:
    if story.data.n_failures == 0:
        return _no_failure_yet(story)
    growth = story.basis.growth
    if is_single_period(story.data):
        return trend_sentence(growth.overall)
    if growth.course.direction == "rising":
        return _rising(story)
    if growth.course.direction == "falling":
        line = _falling(story)
    elif growth.quiet:
        return _quiet(story)
    else:
        line = _unclear(story)
    if growth.is_growing and story.basis.has_levelled_off:
        line += " They have now levelled off."
    if not story.basis.can_plan and not growth.change:
        line += f" {_NO_HOPE}"
    return line


def _no_failure_yet(story: Story) -> str:
    level, bound = story.settings.level, story.findings.bound_without_failures
    per = story.per
    return (
        f"There has been no {story.voice.noun} in {story.voice.span(story.data.end)}. That makes "
        f"it {phrases.level(level)} sure that the rate is under {per.figure(bound)} {per.words}."
    )


def _subject(story: Story) -> str:
    things = story.new_things.capitalize()
    if story.basis.effort:
        return f"{things} per {phrases.effort(story.data)}"
    return things


def _falling(story: Story) -> str:
    course = story.basis.growth.course
    peaked = "were most frequent at the start"
    if course.then:
        peaked = f"peaked around {phrases.moment(story.data, course.then * story.data.end)}"
    fall = f"about {1 - round(course.ratio, 1):.0%}"
    if course.ratio < _ALL_BUT_GONE:
        fall = "over 95%"
    return f"{_subject(story)} {peaked} and have fallen by {fall} since."


def _rising(story: Story) -> str:
    growth = story.basis.growth
    stretch = story.voice.last((1 - growth.course.then) * story.data.end)
    how = "failures after a time without any"
    if growth.course.ratio < math.inf:
        how = f"about {number(growth.course.ratio, 2)} times the rate of the time just before"
    line = f"{_subject(story)} are coming more often: {stretch} had {how}."
    if growth.overall.verdict == "growth":
        line += " Overall they have become rarer."
    return line


def _quiet(story: Story) -> str:
    growth = story.basis.growth
    line = f"There has been no {story.voice.noun} in {story.voice.last(growth.quiet)}."
    if growth.is_growing:
        return f"{line} Overall, they have become rarer."
    return f"{line} But too few came before that, or too unevenly, to be sure of growth."


def _unclear(story: Story) -> str:
    growth, subject = story.basis.growth, _subject(story)
    verdict = growth.overall.verdict
    if verdict == "none" and growth.change:
        return f"{subject} showed no clear trend until a sudden change at the end."
    if verdict == "none":
        lead = "Allowing for effort, the" if story.basis.effort else "The"
        return f"{lead} data shows no significant reliability growth, lately or overall."
    way = "rarer" if verdict == "growth" else "more frequent"
    if len(growth.overall.times) < _FEW_PERIODS:
        return f"{subject} have become {way}, but so short a history cannot rule out chance."
    if growth.change:
        return f"{subject} have become {way} overall, but there is a sudden change at the end."
    return f"{subject} show no clear trend lately, though overall they have become {way}."


def _break(story: Story, change: Break) -> str:
    stretch = story.voice.last((1 - change.since) * story.data.end)
    facts = f"{stretch} had {change.seen:,.0f}, where the trend gave {change.due:,.0f}"
    if change.is_rise:
        return f"{_subject(story)} have risen sharply: {facts}. Check for a regression."
    return (
        f"{_subject(story)} have dropped sharply: {facts}. "
        "That may be a pause in testing: if so, leave that time out."
    )
