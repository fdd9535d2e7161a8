"""The answers in plain words. Each function gives the sentences for one answer."""

from __future__ import annotations

import math

import numpy as np

from .._forecasting.answers import Forecast, Quantity, Release, Reliability
from .._forecasting.clock import EffortClock
from .._forecasting.open_defects import Backlog, lead_of
from .._messages.display import number
from . import phrases
from .phrases import counted, interval
from .story import Story
from .voice import Unit

# The log of the likelihood ratio from which effort is said to explain the failures.
_EXPLAINS = 2
# Effort whose range is under this share of its mean has hardly varied.
_STEADY_EFFORT = 0.1
# A plan is beyond the data only by more than rounding.
_ROUNDING = 1.001


def failure_rate(story: Story, rate: Quantity) -> list[str]:
    per = story.per
    ends = f"{per.figure(rate.low)} to {per.figure(rate.high)}"
    return [
        f"The {story.voice.noun} rate is now about {per.figure(rate.median)} {per.words} "
        f"({phrases.level(rate.level)} range {ends})."
    ]


def _time_with_range(time: Quantity, unit: Unit) -> str:
    low, high = phrases.figure(time.low / unit.length), phrases.figure(time.high / unit.length)
    ends = f"{low} to {high}" if time.high < math.inf else f"from {low}, with no upper limit"
    return f"{unit.of(time.median)} ({phrases.level(time.level)} range {ends})"


def mtbf(story: Story, time: Quantity) -> list[str]:
    unit = story.unit_of("target_mtbf", usual=time.median)
    lines = [
        f"The mean time between {story.voice.noun}s (MTBF) is about {_time_with_range(time, unit)}."
    ]
    if story.basis.effort:
        lines.append(_effort(story, story.basis.effort, time.median))
    return lines


def _effort(story: Story, clock: EffortClock, mtbf: float) -> str:
    data, plan = clock.data, story.settings.plan
    each = phrases.per_period(data, clock.period)
    for_one = float(f"{clock.recent * mtbf:.2g}")
    line = (
        f"Rates are at the recent {phrases.effort(data, clock.recent * clock.period)} {each}: one "
        f"{story.voice.noun} in about {phrases.effort(data, for_one)}."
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
    noun = story.voice.noun
    if wait.median == math.inf:
        return [f"More likely than not, there will be no further {noun}."]
    within = _time_with_range(wait, story.voice.unit_for(wait.median))
    return [f"The next {noun} is as likely as not to come within {within}."]


def forecast(story: Story, failures: Forecast) -> list[str]:
    expected = _about(failures.median, f"more {story.voice.noun}")
    if failures.median == 0:
        lead = f"Most likely there will be no more {story.voice.noun}s"
    else:
        lead = f"Expect {expected}"
    return [f"{lead} {story.within_horizon} ({interval(failures)})."]


def _about(n: float, noun: str) -> str:
    if n == 0:
        return f"no {noun}s, most likely"
    return f"about {counted(phrases.rough(n), noun)}"


def backlog(story: Story, defects: Backlog) -> list[str]:
    voice = story.voice
    facts = [_open_now(story, defects)]
    closed = round(defects.closing_rate * defects.closing_span)
    facts.append(f"In {voice.last(defects.closing_span)}, {closed:,} {_were(closed)} closed.")
    expected = f"about {defects.median:,}" if defects.median else "none"
    later = f"Expect {expected} to be open {voice.on(defects.horizon)} ({interval(defects)})."
    if story.settings.plan is not None:
        later += " Only new defects follow the plan: the pace of closing is taken to stay as it is."
    return [" ".join(facts), later]


def _were(n: int) -> str:
    return "was" if n == 1 else "were"


def _open_now(story: Story, defects: Backlog) -> str:
    voice = story.voice
    day = phrases.day(story.data, lead_of(story.data))
    when = f"On {day:%Y-%m-%d}" if day else "At the end of the data"
    if defects.now == 0:
        return f"{when}, no defect was open."
    line = f"{when}, {counted(defects.now, 'defect')} {_were(defects.now)} open"
    if defects.median_age is None or defects.oldest_age is None:
        return f"{line}."
    if defects.oldest_age == 0:
        return f"{line}, only just reported."
    if defects.now == 1:
        return f"{line}, and had been for {voice.span(defects.oldest_age)}."
    return (
        f"{line}: half of them for {voice.span(defects.median_age)} or longer, and the oldest for "
        f"{voice.span(defects.oldest_age)}."
    )


def remaining(story: Story, faults: Quantity) -> list[str]:
    if faults.high < math.inf:
        return [f"{_faults_remain(faults.median)} ({interval(faults)})."]
    again, finite = story.findings.as_long_again, story.findings.remaining_if_finite
    line = "The data does not bound the number of faults remaining."
    if again.horizon != story.horizon:
        line += (
            f" A further {story.voice.span(again.horizon)}, the length of the data, would bring "
            f"{_about(again.median, story.voice.noun)} ({interval(again)})."
        )
    if story.basis.can_plan and again.median < finite.median < math.inf:
        line += (
            " The models that assume a finite total put the number remaining now at "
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
    mission = story.unit_of("mission").of(chance.mission, 6)
    ends = f"{phrases.reliability(chance.low)} to {phrases.reliability(chance.high)}"
    return [
        f"The chance of no failure in {mission} is {phrases.reliability(chance.probability)} "
        f"({phrases.level(chance.level)} range {ends})."
    ]


def release(story: Story, best: Release) -> list[str]:
    voice = story.voice
    use = f"Over {voice.span(best.lifetime)} of use in the field"
    if best.time == math.inf:
        return [f"{use}, no release time has the least cost: more testing always pays."]
    if best.time == 0:
        line = f"{use}, releasing now costs least: about {number(best.cost_now, 3)}."
        if not story.basis.can_plan:
            line += " That is because testing is not lowering the rate, not because it is low."
        return [line]
    least, now = number(best.expected_cost, 3), number(best.cost_now, 3)
    line = f"{use}, releasing {voice.on(best.time)} costs least: about {least}"
    if least == now:
        line += ". Releasing now costs about the same."
    else:
        line += f", against {now} now."
    if not story.basis.can_plan:
        line += " That supposes growth that the data does not show now, so do not plan on it."
    elif best.time > story.data.end:
        line += f" {phrases.FAR_AHEAD}"
    return [line]
