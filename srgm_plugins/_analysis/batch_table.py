"""Many analyses side by side: the whole table for a file, and a brief one to read."""

from __future__ import annotations

import math
from collections import defaultdict
from collections.abc import Iterable, Mapping
from typing import Any

from .._assessment.trend import lately
from .._messages import joined, say, split, without_prefix
from .._messages.display import Block, Table
from .._messages.errors import message_of
from . import briefing, catalogue, phrases
from .analysis import Analysis
from .story import Story, story_of

Results = Mapping[str, Analysis | Exception]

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


def _row(result: Analysis | Exception) -> dict[str, Any]:
    if isinstance(result, Exception):
        return {"error": str(result)}
    data, ranked = result.data, result.comparison.ranked
    row: dict[str, Any] = {
        "failures": data.n_failures,
        "observed": data.end,
        "unit": data.unit,
        "trend": result.trend.verdict,
        "lately": lately(result.trend),
        "direction": result.trend.direction,
        "best model": ranked[0].model if ranked else None,
    }
    if result.target_met is not None:
        row["target"] = "met" if result.target_met else "not met"
    if result.verdict and result.verdict.deadline is not None:
        row["chance by deadline"] = min(one.by_deadline or 0.0 for one in result.verdict.criteria)
    for answer, value in catalogue.given(story_of(result)):
        if answer.columns:
            row |= answer.columns(value)
    return row


def worst_first(analyses: Mapping[str, Analysis]) -> dict[str, Analysis]:
    """Those least likely to meet their targets come first, and then those with the highest rate."""

    def standing(name: str) -> tuple[bool, float, float]:
        analysis = analyses[name]
        rate = story_of(analysis).answers["failure_rate"].median
        if analysis.verdict is None:
            return True, 1.0, -rate
        criteria = analysis.verdict.criteria
        chances = [one.wait.probability_met for one in criteria]
        if analysis.verdict.deadline is not None:
            chances = [one.by_deadline or 0.0 for one in criteria]
        return analysis.verdict.ready, round(min(chances), 2), -rate

    return {name: analyses[name] for name in sorted(analyses, key=standing)}


def _brief(analyses: Mapping[str, Analysis]) -> Table:
    """A row of words for each history, narrow enough to read."""
    stories = {name: story_of(analysis) for name, analysis in worst_first(analyses).items()}
    first = next(iter(stories.values()))
    same_unit = len({story.data.unit for story in stories.values()}) == 1
    things = f"{first.voice.noun}s"
    rows = []
    for name, story in stories.items():
        row = {"history": name, **_verdict_cells(analyses[name])}
        row[things] = f"{story.data.n_failures:,}"
        row["trend"] = _TRENDS[analyses[name].trend.direction]
        rate = story.answers["failure_rate"].median
        if same_unit:
            row[f"now, {first.per.words}"] = first.per.figure(rate)
        else:
            row["now"] = f"{story.per.figure(rate)} {story.per.words}"
        if story.answers["backlog"]:
            row["open"] = f"{story.answers['backlog'].now:,}"
        if story.answers["reliability"]:
            row["reliability"] = phrases.reliability(story.answers["reliability"].probability)
        if story.answers["release"]:
            row["release after"] = _release_cell(story)
        forecast = story.answers["forecast"]
        within = story.within_horizon.replace("the next ", "")
        row["to come"] = f"{phrases.figure(forecast.median)} ({phrases.ends(forecast)}) {within}"
        rows.append(row)
    columns = list(dict.fromkeys(column for row in rows for column in row))
    return Table(columns, [[row.get(column, "") for column in columns] for row in rows])


def _verdict_cells(analysis: Analysis) -> dict[str, str]:
    verdict = analysis.verdict
    if verdict is None:
        return {}
    cells = {"verdict": "ready" if verdict.ready else "not yet"}
    if verdict.deadline is not None:
        weakest = min(criterion.by_deadline or 0.0 for criterion in verdict.criteria)
        cells["chance"] = phrases.percent(weakest)
    return cells


def _release_cell(story: Story) -> str:
    time = story.answers["release"].time
    return story.voice.span(time) if time < math.inf else "no best time"


def overview(results: Results) -> list[Block]:
    """The brief table, and under it each caution and each error."""
    analyses = {name: r for name, r in results.items() if isinstance(r, Analysis)}
    blocks: list[Block] = []
    if analyses:
        blocks += [_brief(analyses), _legend(list(analyses.values()))]
    cautions = {
        name: briefing.all_cautions(story_of(analysis), analysis.verdict)
        for name, analysis in worst_first(analyses).items()
    }
    for names, said in _grouped(cautions).items():
        blocks += [say(f"{names}: ", caution) for caution in said]
    for name, error in results.items():
        if isinstance(error, Exception):
            cause = without_prefix(message_of(error), f"{name}: ")
            blocks += split(say(f"Not analysed, {name}: ", cause), "\n  ")
    return blocks


def _legend(analyses: list[Analysis]) -> str:
    settings = analyses[0].settings
    legend = f"The worst comes first. In brackets is the {phrases.level(settings.level)} range."
    if settings.has_target and settings.deadline is not None:
        legend += " The chance is that of the weakest target at the deadline."
    if len({analysis.data.unit for analysis in analyses}) > 1:
        legend += " The units differ: each rate, time and target is in its history's own."
    return legend


def notes(analyses: Mapping[str, Analysis]) -> list[str]:
    """How each history was read. What holds for several is said once."""
    said_of = {}
    for name, analysis in analyses.items():
        said_of[name] = analysis.data.source.notes if analysis.data.source else ()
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
