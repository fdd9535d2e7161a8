"""The library's results, and their answers, as the fields of R objects."""

from __future__ import annotations

import math
import warnings
from collections.abc import Iterable
from contextlib import suppress
from typing import Any

import srgm_plugins as srgm
from srgm_plugins._analysis.analysis import briefing_blocks, story_of
from srgm_plugins._messages import Option
from srgm_plugins._messages.display import fields_of
from srgm_plugins._prose.answer_table import ANSWERS, given
from srgm_plugins._prose.phrases import day
from srgm_plugins._reading import spans

from .histories import store
from .values import Plain, invoke, several, table
from .wording import lines_of, text_of

_DERIVED = "total_faults", "remaining_faults", "failure_rate", "mtbf"
_METHODS = tuple(dict.fromkeys(answer.method for answer in ANSWERS if answer.method))
_CRITERION_COLUMNS = ("name", "question", "target", "now", "met", "probability_by_deadline")
# The arguments that R may give as a vector, for a row each.
_SEVERAL = ("horizon", "mission")
_INTERVAL = ("median", "low", "high")
# For each method of an analysis, the fields of its answer that are further times.
_DATED = {answer.method: answer.dated for answer in ANSWERS if answer.method}


def of_fit(fit: srgm.Fit) -> Plain:
    scores = {"aic": fit.aic, "bic": fit.bic, "n_params": fit.n_params}
    scores = {name: math.nan if value is None else value for name, value in scores.items()}
    found = fields_of(fit) | scores
    # JSON has no such answers from a fit that failed. In R they are missing values.
    for name in _DERIVED:
        if name in found and found[name] is None:
            found[name] = math.nan
    return found | {"text": text_of(fit)}


def of_comparison(comparison: srgm.Comparison) -> Plain:
    best = None
    if comparison.ranked:
        # In an analysis with effort, the fits are on its clock and not the data's.
        best = of_fit(comparison.best) | {"data": store(comparison.best.data)}
    return {
        "criterion": comparison.criterion,
        "models": comparison.table(),
        "best": best,
        "text": text_of(comparison),
    }


def of_analysis(analysis: srgm.Analysis) -> Plain:
    rows = []
    for answer, value in given(story_of(analysis)):
        interval = {key: getattr(value, key) for key in ("median", "low", "high", "level")}
        row = {"answer": answer.name, **interval}
        if analysis.data.calendar:
            row |= {f"{key}_date": None for key in _INTERVAL}
            row |= _dates(analysis.data, row, [key for key in _INTERVAL if key in answer.dated])
        rows.append(row)
    return (fields_of(analysis) | of_comparison(analysis.comparison)) | {
        "answers": table(rows),
        "briefing": lines_of(briefing_blocks(analysis)),
        "criteria": _criteria(analysis),
        "models": analysis.table(),
        # `until` may have cut it.
        "data": store(analysis.data),
        "text": text_of(analysis),
    }


def _criteria(analysis: srgm.Analysis) -> srgm.Table | None:
    if analysis.verdict is None:
        return None
    verdict = fields_of(analysis.verdict)
    rows = []
    for criterion in verdict["criteria"]:
        row = {key: criterion[key] for key in _CRITERION_COLUMNS}
        if analysis.data.calendar:
            row["likely_date"] = criterion["likely_date"]
            row["deadline_date"] = verdict["deadline_date"]
        rows.append(row)
    return table(rows)


def _dates(data: srgm.FailureData, row: Plain, further_times: Iterable[str]) -> Plain:
    """For each of these columns that the row has, the day on which that further time runs out."""
    if data.calendar is None:
        return {}
    return {f"{key}_date": day(data, row[key]) for key in further_times if key in row}


def of_demonstration(result: srgm.Demonstration) -> Plain:
    for doubt in result.warnings:
        warnings.warn(doubt, stacklevel=1)
    return fields_of(result) | {"text": text_of(result)}


def models() -> srgm.Table:
    return table(
        [
            {
                "name": info.name,
                "parameters": ", ".join(p.name for p in info.parameters),
                "aliases": ", ".join(info.aliases),
                "options": ", ".join(info.options),
                **{key: getattr(info, key) for key in ("formula", "shape", "source")},
            }
            for info in map(srgm.describe, srgm.models())
        ]
    )


def intervals(fit: srgm.Fit, names: Any, level: float) -> srgm.Table:
    if fit.status == "failed":
        raise srgm.FitError(fit.message)
    return srgm.Table(["low", "high"], [fit.interval(name, level) for name in several(names)])


def uncertainty(fit: srgm.Fit, level: float) -> Plain:
    """Whatever of these the fit has. The others are missing."""
    if not (isinstance(level, float) and 0 < level < 1):
        raise srgm.InputError(f"level is {level!r}: it must be between 0 and 1, such as 0.95.")
    rows, errors = [], fit.standard_errors()
    for name in () if fit.status == "failed" else dict.fromkeys([*fit.params, *_DERIVED]):
        estimate = low = high = None
        with suppress(srgm.InputError, srgm.PluginError):
            estimate = fit.params[name] if name in fit.params else getattr(fit, name)
            low, high = fit.interval(name, level)
        rows.append([name, estimate, errors.get(name), low, high])
    test = fit.goodness_of_fit()
    # R shows this table in place of the fit's own.
    text = text_of(fit)
    at = next((i for i, line in enumerate(text) if line.startswith("parameter ")), len(text))
    return {
        "above": text[:at],
        "below": text[at + 1 + len(fit.params) :],
        "coefficients": srgm.Table(["name", "estimate", "std_error", "low", "high"], rows),
        "unbiased_params": fit.unbiased_params,
        "goodness_of_fit": fields_of(test) | {"summary": test.summary},
    }


def answer(analysis: srgm.Analysis, type: str, **options: Any) -> srgm.Table:
    """A row for each `horizon`, `mission` or `deadline`."""
    if type not in _METHODS:
        raise srgm.InputError(f"type is {type!r}: choose from {', '.join(_METHODS)}.")
    ask = getattr(analysis, type)
    if "deadline" in options:
        deadlines = several(options.pop("deadline"))
        rows = _by_deadlines(invoke(ask, options=options), deadlines, analysis.data)
    else:
        rows = [_row(invoke(ask, options=asked)) for asked in _one_at_a_time(options)]
    further_times = ["horizon", "deadline", *_DATED[type]]
    return table([row | _dates(analysis.data, row, further_times) for row in rows])


def _one_at_a_time(options: Plain) -> list[Plain]:
    """The options for each row, where one of them is a vector."""
    for key in _SEVERAL:
        if key in options:
            return [options | {key: value} for value in several(options[key])]
    return [options]


def _by_deadlines(wait: srgm.Quantity, deadlines: list[Any], data: srgm.FailureData) -> list[Plain]:
    if not isinstance(wait, srgm.TimeToTarget):
        raise srgm.InputError('`deadline` goes with type = "time_to_target".')
    rows = []
    for deadline in deadlines:
        further = spans.further_time(deadline, data, Option("deadline"))
        chance = wait.probability_by(further)
        rows.append(_row(wait) | {"deadline": further, "probability_by_deadline": chance})
    return rows


def _row(answer: srgm.Quantity) -> Plain:
    """What was asked comes first. What does not apply is left out."""
    found = fields_of(answer)
    del found["name"], found["bounded"]
    asked = {key: found[key] for key in _SEVERAL if key in found}
    return asked | {key: value for key, value in found.items() if value is not None}
