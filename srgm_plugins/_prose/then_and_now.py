"""Two analyses of one history, an earlier and the present one, side by side."""

from typing import NamedTuple

from .._messages.display import Table
from . import axis_labels, briefing, phrases
from .story import Story


class Changes(NamedTuple):
    """`table` has a row for then, and one for now."""

    heading: str
    table: Table


def then_and_now(then: Story, now: Story) -> Changes:
    data = now.data
    step = data.end - then.data.end
    when = f"{now.voice.span(step)} before"
    heading = f"What has changed in {now.voice.last(step)}"
    if data.calendar:
        when = phrases.moment(data, then.data.end)
        heading = f"What has changed since {when}"
    before, today = _cells(then, now), _cells(now, now)
    rows = [[when, *before.values()], ["now", *today.values()]]
    return Changes(heading, Table(["", *today], rows))


def _cells(story: Story, now: Story) -> dict[str, str]:
    """The figures of an analysis, under the headings and in the units of the one `now`."""
    decision, findings = story.decision, story.findings
    cells = {}
    if decision is not None:
        cells["verdict"] = "ready" if decision.ready else "not yet"
    if decision is not None and now.settings.deadline is not None:
        which = "chance" if len(decision.judgements) == 1 else "weakest chance"
        weakest = phrases.percent(decision.joint_chance.most)
        cells[f"{which} {now.voice.on(now.settings.deadline)}"] = weakest
    rate = now.per.figure(findings.failure_rate.median)
    cells[f"{now.new_things} {now.per.words}"] = f"about {rate}"
    if findings.open_now is not None:
        cells["open defects"] = f"{findings.open_now:,}"
        counted_on = briefing.day_of_later_count(story.data)
        if counted_on:
            cells["open defects"] += f" on {counted_on}"
    cells[axis_labels.total(now.data).lower()] = f"{story.data.n_failures:,}"
    return cells
