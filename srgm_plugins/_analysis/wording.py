"""The answers in plain words. Each function gives the sentences for one answer."""

from __future__ import annotations

import math
from dataclasses import replace

import numpy as np

from .._assessment.trend import is_single_period, trend_sentence
from .._display import number
from .._forecasting.answers import Forecast, Quantity, Release, Reliability, TimeToTarget
from .._forecasting.breaks import Break, find_break
from .._forecasting.clock import EffortClock
from .._forecasting.timeline import Past
from . import phrases
from .phrases import counted, figure, further, interval, one_unit, percent, span
from .story import Story

_FEW_FAILURES = 10
_FEW_PERIODS = 6
_FAR = "That is further ahead than the data is long, so treat it as a guide only."
# In history lengths: the furthest that a time to a target is worth a number.
_IN_SIGHT = 3
# The log of the likelihood ratio from which effort is said to explain the failures.
_EXPLAINS = 2
# Effort whose range is under this share of its mean has hardly varied.
_STEADY_EFFORT = 0.1
# A plan is beyond the data only by more than rounding.
_ROUNDING = 1.001
# A median wait under this share of the mean would puzzle a reader, so it is explained.
_SKEWED = 0.9


def opening(story: Story) -> list[str]:
    """The direction, and whatever should make a reader careful with the answers."""
    data = story.data
    lines = [_direction(story)]
    change = find_break(Past.of(story.basis.clock.tested))
    if change and change.share > 0.05:
        lines.append(_break(story, change))
    if data.n_failures < _FEW_FAILURES:
        lines.append(f"With only {counted(data.n_failures, 'failure')}, every answer is rough.")
    if data.source:
        lines += data.source.cautions
    return lines


def _direction(story: Story) -> str:
    data, clock, growth = story.data, story.basis.clock, story.basis.growth
    course = growth.course
    subject = "Allowing for effort, failures" if story.basis.effort else "Failures"
    if is_single_period(data):
        return trend_sentence(growth.overall)
    if course.direction == "falling":
        peak = phrases.moment(data, clock.when_done(course.then))
        peaked = f"peaked around {peak}" if course.then else "were most frequent at the start"
        fall = "over 95%" if course.ratio < 0.05 else f"about {1 - round(course.ratio, 1):.0%}"
        return f"{subject} {peaked} and have fallen by {fall} since."
    if course.direction == "rising":
        stretch = phrases.last_stretch(data, data.end - clock.when_done(course.since))
        how = "failures after a time without any"
        if course.ratio < math.inf:
            how = f"about {number(course.ratio, 2)} times the rate of the time just before"
        line = f"{subject} are coming more often: {stretch} had {how}."
        if growth.overall.verdict == "growth":
            line += " Overall they have become rarer."
        return line
    line = _no_clear_direction(story, subject)
    if not growth.is_growing:
        line += " Do not count on further testing to lower the failure rate."
    return line


def _no_clear_direction(story: Story, subject: str) -> str:
    overall = story.basis.growth.overall
    if overall.verdict == "none":
        lead = "Allowing for effort, the" if story.basis.effort else "The"
        return f"{lead} data shows no significant reliability growth, lately or overall."
    way = "rarer" if overall.verdict == "growth" else "more frequent"
    if len(overall.times) < _FEW_PERIODS:
        return f"{subject} have become {way}, but so short a history cannot rule out chance."
    return f"{subject} show no clear trend lately, though overall they have become {way}."


def _break(story: Story, change: Break) -> str:
    length = story.data.end - story.basis.clock.when_done(1 - change.length)
    facts = (
        f"{phrases.last_stretch(story.data, length)} had {change.seen:,.0f}, "
        f"where the trend gave {change.due:,.0f}"
    )
    if change.seen > change.due:
        return f"Failures have risen sharply: {facts}. The answers allow for a regression."
    return f"Failures have dropped sharply: {facts}. The answers allow for a pause in testing."


def failure_rate(story: Story, rate: Quantity) -> list[str]:
    data, mtbf = story.data, story.answers["mtbf"]
    lines = [
        f"The failure rate is now about {figure(rate.median)} per {one_unit(data)} "
        f"({interval(rate)}), so the mean time between failures (MTBF) is about "
        f"{span(data, mtbf.median, 2)} ({phrases.ends(mtbf)})."
    ]
    if story.basis.effort:
        lines.append(_effort(story.basis.effort, rate.median, story.settings.plan))
    return lines


def _effort(clock: EffortClock, rate: float, plan: tuple[float, ...] | None) -> str:
    data = clock.data
    each = phrases.per_period(data, clock.period)
    for_one_failure = float(f"{clock.recent / rate:.2g}")
    line = (
        f"That is at the recent {phrases.effort(data, clock.recent * clock.period)} {each}: one "
        f"failure in about {phrases.effort(data, for_one_failure)}."
    )
    if plan is None:
        return f"{line} The forecasts assume that effort stays at that level."
    least, most = number(min(plan), 3), number(max(plan), 3)
    amounts = least if least == most else f"{least} to {most}"
    line += f" The forecasts follow the plan of {amounts} {each} from now on"
    most_so_far = clock.levels.max() * clock.period
    if max(plan) > _ROUNDING * most_so_far:
        line += f", which goes beyond the most in the data, {number(most_so_far, 3)}"
    return line + "."


def effort_explains(clock: EffortClock) -> str:
    if np.ptp(clock.levels) <= _STEADY_EFFORT * clock.levels.mean():
        found = "Effort hardly varied, so the data cannot show what it does. Other projects suggest"
    elif clock.support < _EXPLAINS:
        found = "Effort does not clearly explain the failures. With other projects, they suggest"
    else:
        found = "Effort explains the failures: busier periods found more. They suggest"
    return f"{found} that twice the effort finds about {2**clock.exponent:.1f} times as many."


def next_failure(story: Story, wait: Quantity) -> list[str]:
    if wait.median == math.inf:
        return ["More likely than not, there will be no further failure."]
    doubt = interval(wait)
    if wait.high == math.inf:
        doubt += "; it may never come"
    median = span(story.data, wait.median, 2)
    line = f"The time to the next failure has a median of {median} ({doubt})"
    if wait.median < _SKEWED * story.answers["mtbf"].median:
        line += ": most waits are shorter than their mean, the MTBF"
    return [line + "."]


def forecast(story: Story, failures: Forecast) -> list[str]:
    line = (
        f"In the next {further(story.data, failures.horizon, 5)}, expect "
        f"{_about(failures.median, 'more failure')} ({interval(failures)})."
    )
    if failures.horizon > story.data.end:
        line += f" {_FAR}"
    return [line]


def _about(n: float, noun: str) -> str:
    if n == 0:
        return f"probably no {noun}s"
    return f"about {counted(n, noun)}"


def remaining(story: Story, faults: Quantity) -> list[str]:
    is_growing = story.basis.growth.is_growing
    if is_growing and faults.high < math.inf:
        return [f"{_faults_remain(faults.median)} ({interval(faults)})."]
    again, finite = story.answers["as_long_again"], story.answers["remaining_if_finite"]
    line = "The data does not bound the number of faults remaining"
    if again.horizon != story.horizon:
        line += (
            f", but as long again ({span(story.data, again.horizon)}) would bring "
            f"{_about(again.median, 'failure')} ({interval(again)})"
        )
    line += "."
    if is_growing and finite.median < math.inf:
        line += (
            " If the fall goes on as the models with a finite total expect, that leaves "
            f"{_about(finite.median, 'fault')} ({phrases.ends(finite)})."
        )
    return [line]


def _faults_remain(n: float) -> str:
    if n == 0:
        return "More likely than not, no fault remains"
    if n == 1:
        return "About 1 fault remains"
    return f"About {counted(n, 'fault')} remain"


def reliability(story: Story, chance: Reliability) -> list[str]:
    if story.basis.effort:
        mission = phrases.effort(story.data, chance.mission * story.basis.effort.recent)
    else:
        mission = f"the next {_use(story, chance.mission)}"
    return [
        f"The chance of no failure in {mission} is {percent(chance.probability)} "
        f"({phrases.level(chance.level)} interval {percent(chance.low)} to {percent(chance.high)})."
    ]


def _use(story: Story, time: float) -> str:
    """A length of use, also as effort where the history has that."""
    data, clock = story.data, story.basis.effort
    if clock:
        return f"{span(data, time)}, or {phrases.effort(data, time * clock.recent)}"
    return span(data, time, 3 if time < 10 else 5)


def target_rate(story: Story, wait: TimeToTarget) -> list[str]:
    data, clock, rate = story.data, story.basis.effort, story.settings.rate_to_meet
    assert rate is not None
    if story.settings.target_mtbf:
        return [_target(story, f"MTBF {_use(story, 1 / rate)}", wait)]
    goal = f"failure rate {number(rate)} per {one_unit(data)}"
    if clock:
        goal += f", or {number(rate / clock.recent, 3)} per {phrases.effort(data)}"
    return [_target(story, goal, wait)]


def target_reliability(story: Story, wait: TimeToTarget) -> list[str]:
    asked = story.settings
    assert asked.mission is not None
    goal = f"reliability {asked.target_reliability:g} over {_use(story, asked.mission)}"
    return [_target(story, goal, wait)]


def _target(story: Story, goal: str, wait: TimeToTarget) -> str:
    state = "met" if wait.met else "not met"
    sentences = [
        f"The target ({goal}) is {state} with {phrases.level(wait.level)} confidence: "
        f"the chance that it holds now is {percent(wait.probability_met)}."
    ]
    if not wait.met:
        sentences += _way_to_target(story, wait)
    return " ".join(sentences)


def _way_to_target(story: Story, wait: TimeToTarget) -> list[str]:
    data, level = story.data, phrases.level(wait.level)
    if wait.median and not story.basis.growth.is_growing:
        return ["The data shows no growth to plan on: further testing may never reach it."]
    sentences = []
    if wait.median > _IN_SIGHT * data.end:
        sentences.append(
            f"Reaching it will probably take over {_IN_SIGHT} times as long as testing has so far, "
            "if it ever comes."
        )
        if data.end / 10 < wait.low < math.inf:
            sentences.append(f"It is unlikely within {further(data, wait.low)}.")
        return sentences
    if wait.median:
        if wait.low <= wait.median / 100:
            wait = replace(wait, low=0.0)
        sentences.append(
            f"Reaching it takes about {further(data, wait.median)} of further testing "
            f"({interval(wait)}){_with_effort(story, wait.effort)}."
        )
    if wait.assured == math.inf:
        never = percent(wait.probability_never)
        return [
            *sentences,
            f"No date is {level} sure: the chance that it is never reached is {never}.",
        ]
    sentences.append(
        f"For {level} confidence, it takes {further(data, wait.assured)}"
        f"{_with_effort(story, wait.assured_effort)}."
    )
    return sentences + _warnings(story, wait.assured)


def _with_effort(story: Story, amount: float | None) -> str:
    if amount is None:
        return ""
    return f", with {phrases.effort(story.data, amount)}"


def _warnings(story: Story, time: float) -> list[str]:
    """For advice to test this much longer, where the data cannot carry it."""
    if time and not story.basis.growth.is_growing:
        return ["That supposes growth that the data does not show now, so do not plan on it."]
    if time > story.data.end:
        return [_FAR]
    return []


def release(story: Story, best: Release) -> list[str]:
    data = story.data
    use = f"Over {span(data, best.lifetime)} of use in the field"
    if best.time == math.inf:
        return [f"{use}, no release time has the least cost: more testing always pays."]
    hindsight = f"the best time in hindsight has the {interval(best)}"
    if best.time == 0:
        line = f"{use}, releasing now costs least: about {number(best.cost_now, 3)} ({hindsight})."
        if not story.basis.growth.is_growing:
            line += (
                " That is because testing is not lowering the rate, not because the rate is low."
            )
        return [line]
    line = (
        f"{use}, releasing after a further {further(data, best.time)} costs least: about "
        f"{number(best.expected_cost, 3)}, against {number(best.cost_now, 3)} now ({hindsight})."
    )
    return [" ".join([line, *_warnings(story, best.time)])]
