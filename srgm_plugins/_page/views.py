"""For each view of the page, what its template shows."""

from __future__ import annotations

from collections import defaultdict
from contextlib import suppress
from typing import Any

from .._analysis import batch_table, provenance, replay, series, wording
from .._analysis.analysis import Analysis
from .._analysis.basis import basis_of
from .._analysis.settings import Settings
from .._analysis.story import story_of
from .._assessment.demonstration import demonstrate
from .._display import Table, number
from .._errors import InputError
from .._estimation import has_curve
from .._reading.choice import offer_of
from .._reading.options import Role
from .._report import figures
from . import charts
from .form import DEMONSTRATED, RISKS, options
from .labels import explain
from .study import SHEETS, Study, as_text

Context = dict[str, Any]
_MOST_CHOICES = 9


def data(study: Study) -> Context:
    reading, offered = study.reading(), study.readings()[:_MOST_CHOICES]
    context: Context = {"preview": study.preview(), "roles": list(Role), "read": None}
    try:
        history = study.data()
        context |= {"read": provenance.about(history), "figure": charts.history(history)}
        context["cautions"] = history.source and history.source.cautions
    except InputError as error:
        context["error"] = explain(error, study.form)
    choices, roles = [], []
    with suppress(InputError):
        roles = study.roles()
    for other in (r for r in offered if r is not reading):
        fields = {name: str(value) for name, value in offer_of(other).remedy.options.items()}
        fields["use"] = "\n".join(as_text(other)["use"])
        choices.append((other.description, fields, charts.history(other.data)))
    return context | {"use": roles, "choices": choices}


def answers(study: Study) -> Context:
    analysis, whole = study.analysis(), study.data()
    then, made = analysis.data, None
    if then.end < whole.end:
        made = replay.replay(analysis, whole, story_of(analysis).horizon)
    stops, asked = replay.stops(whole), analysis.settings
    # The band takes most of the time, and no target moves it.
    key = study.given, asked.until, asked.horizon, asked.level, asked.plan
    forecast = study.tab.kept("band", key, lambda _: charts.forecast(analysis, whole, made))
    return {
        "analysis": analysis,
        "lines": analysis.summary(),
        "about": provenance.about(then, analysis.settings),
        "captions": figures.of_forecast(analysis),
        "forecast": forecast,
        "rate": charts.rate(analysis),
        "outcome": made and replay.outcome(whole, made),
        "held": made and made.held,
        "stops": [*stops.values(), ""],
        "stop": sum(time < then.end * (1 - 1e-9) for time in stops),
    }


def models(study: Study) -> Context:
    analysis = study.fitted()
    table, fits = analysis.table(), {fit.model: fit for fit in analysis.comparison}
    drawable = [name for name, fit in fits.items() if fit.status != "failed" and has_curve(fit)]
    ticked = study.form.get("curves", "").split()
    drawn = [fits[name] for name in ticked if name in drawable] or basis_of(analysis).leading()
    sort = study.form.get("sort") or "rank"
    return {
        "table": table,
        "rows": [(fits[model], cells) for model, cells in _sorted_rows(table, sort)],
        "sort": sort,
        "number": number,
        "drawable": drawable,
        "drawn": [fit.model for fit in drawn],
        "curves": charts.curves(analysis, drawn),
        "rates": charts.rate(analysis, drawn),
        "notes": provenance.under_table(analysis.comparison, analysis.weights),
    }


def _sorted_rows(table: Table, sort: str) -> list[tuple[str, list[str]]]:
    """Each model with its cells. A dash before the column's name reverses the order."""
    column = sort.lstrip("-")
    k = table.columns.index(column) if column in table.columns else 0
    rows = list(zip(table.rows, table.cells(), strict=True))
    known = [(row, cells) for row, cells in rows if row[k] is not None]
    known.sort(key=lambda pair: pair[0][k], reverse=sort.startswith("-"))
    unknown = [(row, cells) for row, cells in rows if row[k] is None]
    model = table.columns.index("model")
    return [(row[model], cells) for row, cells in known + unknown]


def trend(study: Study) -> Context:
    analysis = study.fitted()
    clock = basis_of(analysis).effort
    return {
        "analysis": analysis,
        "captions": figures.of_analysis(analysis, figures.Records([], [])),
        "laplace": charts.laplace(analysis.trend),
        "mean_gap": charts.mean_gap(analysis.trend),
        "effort": wording.effort_explains(clock) if clock else None,
    }


def demonstration(study: Study) -> Context:
    history = Settings.checked(**options(study.form, "until")).cut(study.data())
    target = options(study.form, *DEMONSTRATED)
    if not target:
        return {"result": None}
    asked = {DEMONSTRATED[name]: value for name, value in target.items()}
    result = demonstrate(history, **asked, **options(study.form, *RISKS))
    return {"result": result, "figure": charts.demonstration(result)}


def groups(study: Study) -> Context:
    context: Context = {"preview": study.preview(), "each_sheet": SHEETS, "batch": None}
    if not study.form.get("by"):
        return context
    try:
        batch = study.batch()
    except InputError as error:
        return context | {"error": explain(error, study.form)}
    alike: dict[str, dict[str, Analysis]] = defaultdict(dict)
    for name, analysis in batch.analyses.items():
        alike[series.time_label(analysis.data)][name] = analysis
    return context | {
        "batch": batch,
        "overview": batch_table.overview(batch.results),
        "how_read": batch_table.notes(batch.analyses),
        "figures": [charts.groups(analyses) for analyses in alike.values()],
    }


def download(study: Study) -> Context:
    analysis = study.analysis()
    return {"about": provenance.about(analysis.data, analysis.settings)[0]}


VIEWS = {v.__name__: v for v in (data, answers, models, trend, demonstration, groups, download)}
