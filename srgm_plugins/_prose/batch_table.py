"""Many analyses side by side: the whole table for a file, and a brief one to read."""

from __future__ import annotations

import math
from collections import defaultdict
from collections.abc import Iterable, Mapping
from typing import Any

from .._assessment.trend import lately
from .._decision.judging import standing
from .._messages import Option, joined, say, split, without_prefix
from .._messages.display import Block, Table
from .._messages.errors import message_of
from .._messages.lists import listing
from . import answer_table, briefing, phrases
from .story import Story
from .verdict import verdict_of

Results = Mapping[str, Story | Exception]

# Spreadsheets refer to columns by their place, so these keep this order. Any other follows them.
_ORDER = (
    *("history", "failures", "observed", "unit", "trend", "lately"),
    *("rate", "rate low", "rate high", "horizon", "forecast", "forecast low", "forecast high"),
    *("remaining", "remaining low", "remaining high", "best model"),
    *("reliability", "target", "release after", "MTBF", "MTBF low", "MTBF high", "direction"),
)
_TRENDS = {"rising": "worsening", "unclear": "unclear", "falling": "improving"}


def full(results: Results) -> Table:
    rows = [{"history": name, **_row(result)} for name, result in results.items()]
    present = dict.fromkeys(column for row in rows for column in row)
    columns = [column for column in _ORDER if column in present]
    columns += [column for column in present if column not in (*_ORDER, "error")]
    if "error" in present:
        columns.append("error")
    return Table(columns, [[row.get(column) for column in columns] for row in rows])


def _row(story: Story | Exception) -> dict[str, Any]:
    if isinstance(story, Exception):
        return {"error": str(story)}
    data, trend, decision = story.data, story.basis.trend, story.decision
    ranked = story.basis.comparison.ranked
    row: dict[str, Any] = {
        "failures": data.n_failures,
        "observed": data.end,
        "unit": data.unit,
        "trend": trend.verdict,
        "lately": lately(trend),
        "direction": trend.direction,
        "best model": ranked[0].model if ranked else None,
    }
    if decision is not None:
        row["target"] = "met" if decision.ready else "not met"
    if decision is not None and decision.deadline is not None:
        row["chance by deadline"] = decision.joint_chance.most
    for answer, value in answer_table.given(story):
        if answer.columns:
            row |= answer.columns(value)
    return row


def worst_first(stories: Mapping[str, Story]) -> dict[str, Story]:
    ranks = {name: standing(story.findings, story.decision) for name, story in stories.items()}
    return {name: stories[name] for name in sorted(ranks, key=ranks.__getitem__)}


def _brief(stories: Mapping[str, Story]) -> Table:
    """A row of words for each history, narrow enough to read."""
    first = next(iter(stories.values()))
    same_unit = len({story.data.unit for story in stories.values()}) == 1
    things = f"{first.voice.noun}s"
    rows = []
    for name, story in stories.items():
        row = {"history": name, **_verdict_cells(story)}
        row[things] = f"{story.data.n_failures:,}"
        row["trend"] = _TRENDS[story.basis.trend.direction]
        if story.settings.only_counts:
            row["open"] = f"{story.findings.open_now:,}"
        else:
            row |= _forecast_cells(story, first if same_unit else None)
        rows.append(row)
    columns = list(dict.fromkeys(column for row in rows for column in row))
    return Table(columns, [[row.get(column, "") for column in columns] for row in rows])


def _forecast_cells(story: Story, first: Story | None) -> dict[str, str]:
    """Rates are counted over the unit of the `first` history, if all have the same."""
    findings, cells = story.findings, {}
    rate = findings.failure_rate.median
    if first is None:
        cells["now"] = f"{story.per.figure(rate)} {story.per.words}"
    else:
        cells[f"now, {first.per.words}"] = first.per.figure(rate)
    if findings.open_now is not None:
        cells["open"] = f"{findings.open_now:,}"
    if findings.reliability:
        cells["reliability"] = phrases.reliability(findings.reliability.probability)
    if findings.release:
        time = findings.release.time
        cells["release after"] = story.voice.span(time) if time < math.inf else "no best time"
    forecast = findings.forecast
    within = story.within_horizon.replace("the next ", "")
    cells["to come"] = f"{phrases.figure(forecast.median)} ({phrases.ends(forecast)}) {within}"
    return cells


def _verdict_cells(story: Story) -> dict[str, str]:
    decision = story.decision
    if decision is None:
        return {}
    cells = {"verdict": "ready" if decision.ready else "not yet"}
    if decision.deadline is not None:
        cells["chance"] = phrases.percent(decision.joint_chance.most)
    return cells


def _unmet(stories: Mapping[str, Story]) -> list[str]:
    """The table has no room for what each exit criterion found."""
    lines = []
    criteria = next(iter(stories.values())).settings.criteria or ()
    if not all(wanted.is_of_all_rows for wanted in criteria):
        lines.append("The verdict is by the exit criteria, but the figures are for all the rows.")
    for name, story in stories.items():
        verdict = verdict_of(story)
        if verdict is None or verdict.ready or not story.settings.criteria:
            continue
        unmet = (f"“{one.name}” ({one.now_words})" for one in verdict.criteria if not one.met)
        lines.append(f"{name} does not meet {listing(unmet)}.")
    return lines


def overview(results: Results) -> list[Block]:
    """The brief table, and under it the unmet criteria, each caution and each error."""
    stories = worst_first({name: r for name, r in results.items() if isinstance(r, Story)})
    blocks: list[Block] = []
    if stories:
        blocks += [_brief(stories), _legend(list(stories.values())), *_unmet(stories)]
    cautions = {
        name: briefing.all_cautions(story, verdict_of(story)) for name, story in stories.items()
    }
    for names, said in _grouped(cautions).items():
        blocks += [say(f"{names}: ", caution) for caution in said]
    # A fault in a criterion is the same for every group, and is said once.
    failed = defaultdict(list)
    for name, error in results.items():
        if isinstance(error, Exception):
            failed[without_prefix(message_of(error), f"{name}: ")].append(name)
    for cause, whose in failed.items():
        blocks += split(say(f"Not analysed, {', '.join(whose)}: ", cause), "\n  ")
    return blocks


def _legend(stories: list[Story]) -> str:
    settings = stories[0].settings
    if settings.only_counts:
        counted = "The worst comes first. Open defects are counted, so nothing was forecast. "
        return say(
            counted, "For forecasts, set ", Option("deadline"), " or ", Option("horizon"), "."
        )
    legend = f"The worst comes first. In brackets is the {phrases.level(settings.level)} range."
    if settings.has_target and settings.deadline is not None:
        legend += " The chance is that of the weakest target at the deadline."
    if len({story.data.unit for story in stories}) > 1:
        legend += " The units differ: each rate, time and target is in its history's own."
    return legend


def notes(results: Results) -> list[str]:
    """How each history was read. What holds for several is said once."""
    said_of = {}
    for name, story in results.items():
        if isinstance(story, Story):
            said_of[name] = story.data.source.notes if story.data.source else ()
    return [say(f"{names}: ", joined(" ", said)) for names, said in _grouped(said_of).items()]


def _grouped(said_of: Mapping[str, Iterable[str]]) -> dict[str, list[str]]:
    """Each sentence once, under the names of the histories that it is said of. "All" is first."""
    whose = defaultdict(list)
    for name, sentences in said_of.items():
        for sentence in sentences:
            whose[sentence].append(name)
    by_names: dict[str, list[str]] = {"All": []}
    for sentence, names in whose.items():
        is_of_all = len(names) == len(said_of) > 1
        heading = "All" if is_of_all else ", ".join(names)
        by_names.setdefault(heading, []).append(sentence)
    return {names: sentences for names, sentences in by_names.items() if sentences}
