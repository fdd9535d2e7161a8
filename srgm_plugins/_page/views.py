"""For each view of the page, what its template shows."""

from __future__ import annotations

from collections import defaultdict
from contextlib import suppress
from itertools import takewhile
from typing import Any

from .._analysis import replay
from .._analysis.analysis import Analysis, basis_of, briefing_of, story_of
from .._analysis.batch import stories_of, worst_first
from .._analysis.running import asked
from .._assessment.demonstration import demonstrate
from .._assessment.replayed import Replay
from .._decision.settings import Settings
from .._estimation import CovariateFit, effects_of, has_curve
from .._history.conditions import conditions_of
from .._history.failures import FailureCounts, FailureData
from .._messages.display import Table, blocks_of, number
from .._messages.errors import InputError
from .._prose import axis_labels, batch_table, provenance, replays, wording
from .._prose.phrases import in_words
from .._reading.offers import Reading, offer_of
from .._reading.options import Role
from .._report import figures
from . import charts, forecast_charts
from .explaining import explain
from .form import ALLOCATION, DEMONSTRATED, RISKS, costs, options
from .plotting import Json, marked
from .study import SHEETS, Study, as_fields

Context = dict[str, Any]
# Three rows of cards.
_MOST_CHOICES = 9
# Times that differ by less than this share are the same stop of the slider.
_ROUNDING = 1e-9


def beside_the_view(study: Study) -> Context:
    """What the fields at the side need to know: what the history has, and what can filter it."""
    history = study.readable()
    has, measures, kinds = [], [], {}
    if history and history.closings is not None:
        has.append("closings")
    if isinstance(history, FailureCounts):
        measures = list(history.covariates)
        if history.effort is not None:
            has.append("effort")
            measures = measures or ["effort"]
    if measures:
        has.append("covariates")
    with suppress(InputError):
        kinds = study.preview().kinds
    return {"has": has, "covariates": measures, "columns": list(kinds.items())}


def data(study: Study) -> Context:
    reading, offered = study.reading(), study.readings()[:_MOST_CHOICES]
    preview = study.preview()
    context: Context = {"preview": preview, "roles": list(Role), "read": None}
    try:
        history = study.data()
        context |= {"read": provenance.about(history), "figure": charts.history(history)}
        context["cautions"] = history.source.cautions if history.source else ()
    except InputError as error:
        context["error"] = explain(error, study.form)
    use = []
    with suppress(InputError):
        use = study.roles()
    choices = []
    for other in offered:
        if other is not reading:
            choices.append((other.description, _fields_for(other), charts.history(other.data)))
    # An export may have hundreds of columns, so those that are read come first.
    read = {pair.rpartition("=")[0] for pair in use}
    keys = sorted(preview.columns, key=lambda key: key not in read)
    return context | {"use": use, "choices": choices, "keys": keys}


def _fields_for(reading: Reading) -> dict[str, str]:
    """The fields that choose a reading. Its whole options hold any filters that were there."""
    chosen = dict(offer_of(reading).remedy.options)
    chosen["use"] = reading.options["use"]
    if "where" in chosen:
        chosen["where"] = reading.options["where"]
    return as_fields(chosen)


def answers(study: Study) -> Context:
    analysis, whole = study.analysis(), study.data()
    then, made = analysis.data, None
    if then.end < whole.end:
        made = replay.replay(analysis, whole, story_of(analysis).horizon)
    stops = replay.stops(whole)
    context = {
        "briefing": briefing_of(analysis),
        "is_falling": analysis.trend.direction == "falling",
        "story": story_of(analysis),
        "filters": in_words(conditions_of(study.given.get("where", ()))),
        "is_example": study.tab.example is not None,
        "about": provenance.about(then, analysis.settings),
        "captions": figures.of_forecast(analysis),
        "plots": _plots(study, analysis, made),
        "stops": [*stops.values(), ""],
        "stop": sum(time < then.end * (1 - _ROUNDING) for time in stops),
    }
    if made:
        context |= {"outcome": replays.outcome(whole, made), "held": made.held}
    return context


def _plots(study: Study, analysis: Analysis, made: Replay | None) -> dict[str, Json]:
    settings, story = analysis.settings, story_of(analysis)
    # The bands take most of the time, and no target moves them.
    key = (
        study.given,
        settings.until,
        story.horizon,
        settings.deadline,
        settings.level,
        settings.plan,
    )
    plots = {"rate": forecast_charts.rate(analysis)}
    plots["total"] = study.tab.kept(
        "total", key, lambda _: forecast_charts.total(analysis, study.data(), made)
    )
    if analysis.verdict:
        plots["chances"] = forecast_charts.chances(analysis)
    if story.findings.backlog:
        stock = study.tab.kept("stock", key, lambda _: forecast_charts.stock(analysis))
        plots["stock"] = forecast_charts.with_target_open(stock, analysis)
    return {name: marked(plot, analysis.data, settings.deadline) for name, plot in plots.items()}


def models(study: Study) -> Context:
    analysis = asked(basis_of(study.fitted()), Settings.checked(**options(study.form, "horizon")))
    fits = {fit.model: fit for fit in analysis.comparison}
    if not fits:
        return {"table": None}
    table = _with_errors(analysis.table(), study.predictive_errors())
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
        "rates": charts.rates(analysis, drawn),
        "notes": provenance.under_table(analysis.comparison, analysis.weights),
    }


def _with_errors(table: Table, errors: dict[str, float | None]) -> Table:
    """With a column for the PSSE before the last, which holds remarks."""
    model = table.columns.index("model")
    rows = [[*row[:-1], errors[row[model]], row[-1]] for row in table.rows]
    columns = [*table.columns[:-1], "PSSE", table.columns[-1]]
    return Table(columns, rows, {**(table.formats or {}), "PSSE": ",.1f"})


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


def covariates(study: Study) -> Context:
    if not beside_the_view(study)["covariates"]:
        return {"fit": None}
    comparison = study.subsets()
    ranked = {_name_of(fit): fit for fit in comparison.ranked if isinstance(fit, CovariateFit)}
    fit = ranked.get(study.form.get("subset", ""), comparison.best)
    assert isinstance(fit, CovariateFit)
    context = {
        "fit": fit,
        "effects": effects_of(fit),
        "number": number,
        # After an empty line, the blocks go on to the best fit.
        "ranking": list(takewhile(lambda block: block != "", blocks_of(comparison))),
        "names": list(ranked),
        "chosen": _name_of(fit),
        "figure": charts.periods(fit),
    }
    if wanted := options(study.form, *ALLOCATION):
        prices = costs(study.form, fit.covariates)
        try:
            context["allocation"] = blocks_of(fit.allocate(**wanted, costs=prices))
        except InputError as error:
            context["error"] = explain(error, study.form)
    return context


def _name_of(fit: CovariateFit) -> str:
    return f"{fit.model}: {' + '.join(fit.covariates) or 'none'}"


def trend(study: Study) -> Context:
    analysis = study.fitted()
    context = {
        "direction": briefing_of(analysis).direction,
        "is_falling": analysis.trend.direction == "falling",
    }
    if analysis.data.n_failures == 0:
        return context
    clock = basis_of(analysis).effort
    return context | {
        "captions": figures.of_analysis(analysis, figures.Records([], [])),
        "laplace": charts.laplace(analysis.trend),
        "mean_gap": charts.mean_gap(analysis.trend),
        "effort": wording.effort_explains(clock) if clock else None,
    }


def demonstration(study: Study) -> Context:
    history = study.data_until()
    target = options(study.form, *DEMONSTRATED)
    if not target:
        return {"result": None}
    targets = {DEMONSTRATED[name]: value for name, value in target.items()}
    result = demonstrate(history, **targets, **options(study.form, *RISKS))
    return {"result": result, "figure": charts.demonstration(result)}


def groups(study: Study) -> Context:
    context: Context = {"preview": study.preview(), "each_sheet": SHEETS, "batch": None}
    if not study.form.get("by"):
        return context
    try:
        batch = study.batch()
    except InputError as error:
        return context | {"error": explain(error, study.form)}
    alike: dict[tuple[str, str | None], dict[str, FailureData]] = defaultdict(dict)
    for name, analysis in worst_first(batch).items():
        history = analysis.data
        alike[axis_labels.time(history), history.unit][name] = history
    plots = []
    for histories in alike.values():
        if all(history.calendar for history in histories.values()):
            plots.append(("By age", charts.groups_by_age(histories)))
        plots.append(("Over time", charts.groups(histories)))
    return context | {
        "batch": batch,
        "overview": batch_table.overview(stories_of(batch)),
        "how_read": batch_table.notes(stories_of(batch)),
        "plots": plots,
    }


def download(study: Study) -> Context:
    analysis = study.analysis()
    return {"about": provenance.about(analysis.data, analysis.settings)[0]}


_IN_ORDER = data, answers, groups, covariates, models, trend, demonstration, download
VIEWS = {view.__name__: view for view in _IN_ORDER}
