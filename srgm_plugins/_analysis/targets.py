"""Each kind of target, judged as a criterion: where it stands, and what it takes to meet it."""

from __future__ import annotations

import math
from collections.abc import Callable
from dataclasses import replace

from .._forecasting import answers
from .._forecasting.answers import TimeToTarget
from .._forecasting.futures import Futures
from . import phrases
from .phrases import percent
from .story import Story
from .verdict import Criterion

# In history lengths: the furthest that a time to a target is worth a date.
IN_SIGHT = 3
# The plans that are tried for a deadline, as multiples of the recent effort.
_MORE_EFFORT = (1.25, 1.5, 2, 3, 4)
_AS_FAR_AS_SEEN = "for as far ahead as we can forecast"

UnderPlan = Callable[[Futures], TimeToTarget]


def rate(story: Story, wait: TimeToTarget) -> Criterion:
    target = story.settings.rate_to_meet
    assert target is not None

    def under_plan(futures: Futures) -> TimeToTarget:
        return answers.time_to_rate(futures, target, wait.level, story.data)

    if story.settings.target_mtbf:
        return _with_advice(story, _mtbf(story, wait), under_plan)
    now, per = story.answers["failure_rate"].median, story.per
    things = story.new_things
    most = per.figure(target, 4)
    now_words = f"about {per.figure(now)} {per.words}"
    fact = f"there are about {per.figure(now)} {things} {per.words}"
    if story.basis.effort and "effort" not in per.words:
        fact += " at the recent effort"
    criterion = Criterion(
        name=things.capitalize(),
        question="target_rate",
        target=target,
        now=now,
        target_words=f"at most {most} {per.words}",
        now_words=now_words,
        state=_state(fact, f"at most {most}", wait),
        wait=wait,
        likely=None,
    )
    return _with_advice(story, criterion, under_plan)


def _mtbf(story: Story, wait: TimeToTarget) -> Criterion:
    target, now = story.settings.target_mtbf, story.answers["mtbf"].median
    assert target is not None
    unit = story.unit_of("target_mtbf")
    least, about = f"at least {unit.of(target, 6)}", f"about {unit.of(now)}"
    between = f"time between {story.voice.noun}s"
    return Criterion(
        name=f"Mean {between}",
        question="target_mtbf",
        target=target,
        now=now,
        target_words=least,
        now_words=about,
        state=_state(f"the mean {between} (MTBF) is {about}", least, wait),
        wait=wait,
        likely=None,
    )


def reliability(story: Story, wait: TimeToTarget) -> Criterion:
    target, mission = story.settings.target_reliability, story.settings.mission
    assert target is not None
    assert mission is not None

    def under_plan(futures: Futures) -> TimeToTarget:
        return answers.time_to_reliability(futures, target, mission, wait.level, story.data)

    now = story.answers["reliability"].probability
    length = story.unit_of("mission").of(mission, 6)
    least, about = f"at least {phrases.level(target)}", f"about {phrases.reliability(now)}"
    criterion = Criterion(
        name=f"Reliability over {length}",
        question="target_reliability",
        target=target,
        now=now,
        target_words=least,
        now_words=about,
        state=_state(f"the reliability over {length} is {about}", least, wait),
        wait=wait,
        likely=None,
    )
    return _with_advice(story, criterion, under_plan)


def _state(fact: str, target: str, wait: TimeToTarget) -> str:
    sure = percent(wait.probability_met)
    if wait.met:
        return f"{fact}, and it is {sure} sure that the target of {target} is met"
    if wait.probability_met < 0.5:
        return f"{fact}, and the target is {target}"
    needed = phrases.level(wait.level)
    # Rounding must not make a chance that falls short look like the one that is needed.
    if sure == needed:
        doubt = f"the chance that the target of {target} is met"
        return f"{fact}, but {doubt} is just under the {needed} that is needed"
    doubt = f"it is only {sure} sure that the target of {target} is met"
    return f"{fact}, but {doubt}, and {needed} is needed"


def _with_advice(story: Story, criterion: Criterion, under_plan: UnderPlan) -> Criterion:
    wait = criterion.wait
    if story.data.n_failures == 0:
        criterion = _without_failures(story, criterion)
    if wait.met:
        return replace(criterion, likely=0.0)
    if story.data.n_failures == 0:
        return replace(criterion, advice=(_quiet_time_needed(story, wait),))
    if wait.median and not story.basis.can_plan:
        no_date = "The data gives no date to plan on: further testing may never reach the target."
        return replace(criterion, advice=(no_date,))
    criterion = replace(criterion, likely=_in_sight(story, wait.median), advice=_dates(story, wait))
    if story.basis.effort and _is_doubtful(wait):
        return _with_effort_needed(story, criterion, under_plan)
    return criterion


def _without_failures(story: Story, criterion: Criterion) -> Criterion:
    """There is no estimate worth quoting, only how sure the quiet makes the target."""
    wait = criterion.wait
    quiet = f"no {story.voice.noun} in {story.voice.span(story.data.end)}"
    target = f"the target ({criterion.name.lower()} {criterion.target_words}) is met"
    sure = percent(wait.probability_met)
    state = f"there has been {quiet}, which makes it {sure} sure that {target}"
    if not wait.met:
        state += f", and {phrases.level(wait.level)} is needed"
    return replace(criterion, state=state, now_words=quiet)


def _quiet_time_needed(story: Story, wait: TimeToTarget) -> str:
    needed = story.voice.span(wait.assured)
    return f"The target will be met if a further {needed} pass without a failure."


def _is_doubtful(wait: TimeToTarget) -> bool:
    """There is a deadline still ahead, and the chance then is short of the level."""
    chance = wait.probability_by_deadline
    return bool(wait.deadline) and chance is not None and chance < wait.level


def _in_sight(story: Story, time: float) -> float | None:
    return time if time <= IN_SIGHT * story.data.end else None


def _dates(story: Story, wait: TimeToTarget) -> tuple[str, ...]:
    voice, level = story.voice, phrases.level(wait.level)
    if _in_sight(story, wait.median) is None:
        return (f"The chance of meeting the target stays under 50% {_AS_FAR_AS_SEEN}.",)
    sentences = []
    if wait.median:
        when = voice.on(wait.median) + _with_effort(story, wait.effort)
        sentences.append(f"The target has an even chance of being met {when}.")
    if _in_sight(story, wait.assured) is None:
        if not wait.median:
            return ("More testing with few failures would make it surer.",)
        return (*sentences, f"The chance stays under {level} {_AS_FAR_AS_SEEN}.")
    when = voice.on(wait.assured) + _with_effort(story, wait.assured_effort)
    sentences.append(f"The chance reaches {level} {when}.")
    if wait.assured > story.data.end:
        sentences.append(phrases.FAR_AHEAD)
    return tuple(sentences)


def _with_effort(story: Story, amount: float | None) -> str:
    if amount is None:
        return ""
    return f", with {phrases.effort(story.data, float(f'{amount:.2g}'))}"


def _with_effort_needed(story: Story, criterion: Criterion, under_plan: UnderPlan) -> Criterion:
    """The least of some round plans that makes the deadline as sure as the level asks."""
    clock, wait = story.basis.effort, criterion.wait
    assert clock is not None
    assert wait.deadline is not None
    usual = max([clock.recent * clock.period, *(story.settings.plan or ())])
    each = phrases.per_period(clock.data, clock.period)
    chances = {}
    for times in _MORE_EFFORT:
        amount = float(f"{times * usual:.2g}")
        chances[amount] = under_plan(story.basis.futures([amount])).probability_by(wait.deadline)
        if chances[amount] >= wait.level:
            plan = f"{phrases.effort(story.data, amount)} {each}"
            line = f"To be {phrases.level(wait.level)} sure at the deadline takes about {plan}."
            return replace(criterion, advice=(*criterion.advice, line), effort_needed=amount)
    amount = min(chances, key=lambda tried: abs(tried - 2 * usual))
    line = (
        f"With twice the effort, {phrases.effort(story.data, amount)} {each}, the chance at the "
        f"deadline would be {percent(chances[amount])}. Even {_MORE_EFFORT[-1]} times the effort "
        f"does not make it {phrases.level(wait.level)}."
    )
    return replace(criterion, advice=(*criterion.advice, line))


def open_defects(story: Story, wait: TimeToTarget) -> Criterion:
    target, now = story.settings.target_open, story.answers["backlog"].now
    assert target is not None
    assert story.data.closings is not None
    most = f"at most {target:,}" if target else "0"
    fact = {0: "no defect is open", 1: "1 defect is open"}.get(now, f"{now:,} defects are open")
    criterion = Criterion(
        name="Open defects",
        question="target_open",
        target=target,
        now=now,
        target_words=most,
        now_words=f"{now:,}",
        state=f"{fact}, and the target is {most}",
        wait=wait,
        likely=_in_sight(story, wait.median),
        cautions=story.data.closings.problems,
    )
    if not wait.met:
        # Closing defects takes no test effort, so none is quoted.
        dates = _dates(story, replace(wait, effort=None, assured_effort=None))
        criterion = replace(criterion, advice=dates)
    if wait.deadline and not wait.met:
        return _with_pace_needed(story, criterion, target)
    return criterion


def _with_pace_needed(story: Story, criterion: Criterion, target: int) -> Criterion:
    wait, backlog = criterion.wait, story.answers["backlog"]
    assert wait.deadline is not None
    defects = story.basis.open_defects(story.settings.plan)
    faster = defects.speed_up_for(target, wait.deadline, wait.level)
    sure = f"{phrases.level(wait.level)} sure at the deadline"
    if faster == math.inf:
        line = f"No pace of closing is enough to be {sure}."
        return replace(criterion, advice=(*criterion.advice, line))
    needed = defects.pace_with(faster, wait.deadline)
    per = story.voice.per(max(needed, backlog.closing_rate, 1 / story.data.end))
    lately = f"{per.figure(backlog.closing_rate)} {per.words} lately"
    if faster <= 1:
        line = f"The recent pace of closing is enough to be {sure}: {lately}"
    else:
        # Fewer may have to be closed than lately, if fewer are to come. Each one's wait is what
        # counts.
        line = (
            f"To be {sure}, the time that a defect stays open must be cut to "
            f"{percent(1 / faster)} of what it is now. "
        )
        if per.figure(needed) == per.figure(backlog.closing_rate):
            line += f"The number closed would stay about the same: {lately}"
        elif needed < backlog.closing_rate:
            line += (
                f"That means closing about {per.figure(needed)} {per.words}, against {lately}, "
                "when there were more to close"
            )
        else:
            line += f"That means closing about {per.figure(needed)} {per.words}, against {lately}"
    return replace(criterion, advice=(*criterion.advice, line + "."), closing_rate_needed=needed)
