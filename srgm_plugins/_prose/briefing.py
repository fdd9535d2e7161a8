"""What every front end shows of an analysis, in one order: the decision first, the detail last."""

from __future__ import annotations

import math
from dataclasses import dataclass
from datetime import date
from typing import NamedTuple

from .._decision.targets import IN_SIGHT
from .._forecasting.open_defects import Backlog, lead_of
from .._history.failures import FailureData
from .._messages import Option, say
from .._messages.display import Block, Table
from . import answer_table, opening, phrases
from .criterion import Criterion
from .story import Story
from .verdict import Verdict


class KeyFigure(NamedTuple):
    """A figure to be shown large. `note` is its range or, for a fact, a word more about it."""

    label: str
    value: str
    note: str


@dataclass(frozen=True)
class Briefing:
    """
    Attributes:
        verdict: None where no target was set.
        figures: Three or four, or two where there are neither closings nor a target.
        legend: What the figures' ranges mean.
        direction: Which way failures are going. Without a verdict, this is the headline.
        cautions: Whatever could change the verdict or the figures.
        details: The other answers.
    """

    verdict: Verdict | None
    figures: list[KeyFigure]
    legend: str
    direction: str
    cautions: list[str]
    details: list[str]

    def blocks(self, verdict: list[Block]) -> list[Block]:
        """As text. `verdict` is the verdict's own blocks, if it has any."""
        table = Table(["", "best estimate", self.legend], self.figures)
        if verdict:
            blocks = [*verdict, "", table, "", self.direction]
        else:
            blocks = [self.direction, "", table]
        if self.cautions:
            blocks += ["", *(say("Caution: ", caution) for caution in self.cautions)]
        return [*blocks, "", *self.details]


def briefing(story: Story, verdict: Verdict | None) -> Briefing:
    details = []
    for answer, value in answer_table.given(story):
        if answer.say and not answer.is_key_figure:
            details += answer.say(story, value)
    return Briefing(
        verdict=verdict,
        figures=_figures(story, verdict),
        legend=f"{phrases.level(story.settings.level)} range",
        direction=opening.direction(story),
        cautions=all_cautions(story, verdict),
        details=details,
    )


def summary(story: Story, verdict: Verdict | None) -> list[str]:
    """The same in sentences alone."""
    lines = verdict.sentences() if verdict else []
    lines += [opening.direction(story), *all_cautions(story, verdict)]
    for answer, value in answer_table.given(story):
        if answer.say:
            lines += answer.say(story, value)
    return lines


def all_cautions(story: Story, verdict: Verdict | None) -> list[str]:
    cautions = opening.cautions(story)
    for criterion in verdict.criteria if verdict else ():
        cautions += criterion.cautions
    if verdict and verdict.ready:
        cautions += _open_but_not_judged(story, verdict)
    if story.horizon > story.data.end:
        cautions.append("The forecast reaches further ahead than the data is long.")
    return list(dict.fromkeys(cautions))


def _open_but_not_judged(story: Story, verdict: Verdict) -> list[str]:
    still_open = story.findings.open_now
    is_judged = any(criterion.question == "target_open" for criterion in verdict.criteria)
    if is_judged or not still_open:
        return []
    left_out = f"This verdict leaves out the {phrases.counted(still_open, 'open defect')}"
    return [say(left_out, ": to judge those too, set ", Option("target_open"), ".")]


def _figures(story: Story, verdict: Verdict | None) -> list[KeyFigure]:
    by_mtbf = story.settings.target_mtbf is not None
    figures = [_mtbf(story) if by_mtbf else _rate(story)]
    if story.findings.backlog:
        figures.append(_open_now(story, story.findings.backlog))
    forecast = story.findings.forecast
    label = f"{story.new_things.capitalize()} {story.within_horizon}"
    figures.append(
        KeyFigure(label, phrases.figure(phrases.rough(forecast.median)), phrases.ends(forecast))
    )
    is_dated = story.decision is not None and not story.decision.only_counted
    if verdict and not verdict.ready and is_dated:
        figures.append(_likely_date(story, verdict))
    elif len(figures) < 3:
        figures.insert(1, _rate(story) if by_mtbf else _mtbf(story))
    return figures


def _rate(story: Story) -> KeyFigure:
    rate, per = story.findings.failure_rate, story.per
    label = f"{story.new_things.capitalize()} {per.words}, now"
    note = f"{per.figure(rate.low)} to {per.figure(rate.high)}"
    return KeyFigure(label, per.figure(rate.median), note)


def _mtbf(story: Story) -> KeyFigure:
    mtbf = story.findings.mtbf
    unit = story.unit_of("target_mtbf", usual=mtbf.median)
    note = f"{phrases.figure(mtbf.low / unit.length)} to {unit.of(mtbf.high)}"
    return KeyFigure(f"Mean time between {story.voice.noun}s", unit.of(mtbf.median), note)


def _open_now(story: Story, backlog: Backlog) -> KeyFigure:
    later = f"{story.voice.on(backlog.horizon)}, expect {phrases.ends(backlog)}"
    counted_on = day_of_later_count(story.data)
    label = f"All open defects on {counted_on}" if counted_on else "All open defects, now"
    return KeyFigure(label, f"{backlog.now:,}", later)


def day_of_later_count(data: FailureData) -> date | None:
    """The day on which the open defects were counted, if closings go on after the last report."""
    last_day = phrases.day(data, lead_of(data))
    if last_day == phrases.day(data, 0):
        return None
    return last_day


def _likely_date(story: Story, verdict: Verdict) -> KeyFigure:
    """That of the last criterion to be met. All of them together may take longer."""
    voice = story.voice
    unmet = [criterion for criterion in verdict.criteria if not criterion.met]
    slowest = max(unmet, key=_likely)
    wait = slowest.wait
    sight = IN_SIGHT * story.data.end
    never = "none in sight" if story.data.calendar else "no end in sight"
    what = "Date" if story.data.calendar else "Further testing"
    sure = f"{what} to be {phrases.level(wait.level)} sure"
    if story.data.n_failures == 0 and slowest.question != "target_open":
        return KeyFigure(sure, voice.when(wait.assured), "if no failure comes")
    likely = f"{what} for an even chance"
    if len(verdict.criteria) > 1:
        likely += " (slowest criterion)"
    if slowest.likely is None:
        return KeyFigure(likely, never, "")
    if not wait.median and wait.assured > sight:
        target = "the target" if len(verdict.criteria) == 1 else f"“{slowest.name}”"
        chance = phrases.percent(wait.probability_met)
        needed = f"{phrases.level(wait.level)} is needed"
        return KeyFigure(f"Chance that {target} is met now", chance, needed)
    if not wait.median:
        return KeyFigure(sure, voice.when(wait.assured), "the target may well be met already")
    soonest = voice.when(wait.low) if wait.low else "now"
    note = f"from {soonest}; it could be much later"
    if wait.high <= sight:
        note = f"{soonest} to {voice.when(wait.high)}"
    return KeyFigure(likely, voice.when(wait.median), note)


def _likely(criterion: Criterion) -> float:
    return math.inf if criterion.likely is None else criterion.likely
