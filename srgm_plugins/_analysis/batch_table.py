"""Many analyses side by side: the whole table for a file, and a brief one to read."""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Mapping
from dataclasses import replace
from typing import Any

from .._assessment.trend import lately
from .._display import Block, Table
from .._errors import message_of
from .._messages import joined, say, split, without_prefix
from . import catalogue, phrases
from .analysis import Analysis
from .story import story_of

Results = Mapping[str, Analysis | Exception]

# Spreadsheets refer to columns by their place, so these keep this order. Any other follows them.
_ORDER = (
    *("history", "failures", "observed", "unit", "trend", "lately"),
    *("rate", "rate low", "rate high", "horizon", "forecast", "forecast low", "forecast high"),
    *("remaining", "remaining low", "remaining high", "best model"),
    *("reliability", "target", "release after", "MTBF", "MTBF low", "MTBF high", "direction"),
)
_BRIEF_FORMATS = dict.fromkeys(("rate", "MTBF", "reliability"), ".2g")
_NOT_IN_BRIEF = ("observed", "lately", "direction", "best model", "error")
_TRENDS = {"falling": "improving", "unclear": "unclear", "rising": "worsening", "": "error"}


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
    for answer, value in catalogue.given(story_of(result)):
        if answer.columns:
            row |= answer.columns(value)
    return row


def _brief(results: Results) -> Table:
    """The table with each interval beside its median, narrow enough to read."""
    table = replace(full(results), formats=_BRIEF_FORMATS)
    kept = [column for column in table.columns if column not in _NOT_IN_BRIEF]
    kept = [column for column in kept if not column.endswith((" low", " high"))]
    kept.remove("MTBF")
    kept.insert(kept.index("rate") + 1, "MTBF")
    rows = []
    for cells in table.cells():
        row = dict(zip(table.columns, cells, strict=True))
        if row["forecast"]:
            row["forecast"] += f" ({row['forecast low']} to {row['forecast high']})"
        if row["remaining high"] == "∞":
            row["remaining"] = "∞"
        row["trend"] = _TRENDS[row["direction"]]
        rows.append([row[column] for column in kept])
    return Table(kept, rows)


def overview(results: Results) -> list[Block]:
    """The brief table, and under it each caution and each error."""
    analyses = {name: r for name, r in results.items() if isinstance(r, Analysis)}
    blocks: list[Block] = []
    if analyses:
        blocks += [_brief(results), _legend(list(analyses.values()))]
    for name, analysis in analyses.items():
        if analysis.data.source:
            blocks += [say(f"{name}: ", caution) for caution in analysis.data.source.cautions]
    for name, error in results.items():
        if isinstance(error, Exception):
            cause = without_prefix(message_of(error), f"{name}: ")
            blocks += split(say(f"Not analysed, {name}: ", cause), "\n  ")
    return blocks


def _legend(analyses: list[Analysis]) -> str:
    level = phrases.level(analyses[0].settings.level)
    legend = (
        f"forecast: the failures in the next horizon, with their {level} interval; "
        "remaining: the faults, or ∞ where the data does not bound them."
    )
    if len({analysis.data.unit for analysis in analyses}) > 1:
        legend += " The units differ: each rate, time and target is in its history's own."
    return legend


def notes(analyses: Mapping[str, Analysis]) -> list[str]:
    """How each history was read. What holds for several is said once."""
    whose = defaultdict(list)
    for name, analysis in analyses.items():
        if analysis.data.source:
            for note in analysis.data.source.notes:
                whose[note].append(name)
    by_names = defaultdict(list)
    for note, names in whose.items():
        if len(names) == len(analyses) > 1:
            by_names["All"].append(note)
        else:
            by_names[", ".join(names)].append(note)
    return [say(f"{names}: ", joined(" ", said)) for names, said in by_names.items()]
