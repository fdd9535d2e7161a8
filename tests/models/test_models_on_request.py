"""Littlewood, Schneidewind, the change point and the phase-type model, fitted only when named."""

import json
from datetime import date, datetime

import pytest

import srgm_plugins as srgm
from benchmarks import further
from tests import histories
from tests.estimation import test_every_model_on_any_history as every_model

MODELS = ["change-point", "littlewood", "phase-type", "schneidewind"]
SYS3 = srgm.example("sys3")
WEEKS = srgm.FailureCounts(range(1, 13), [2, 1, 9, 21, 14, 13, 7, 8, 3, 4, 1, 2])
# Ten phases take seconds, and are left to the benchmark.
ROWS = [r for r in histories.reference("further_maxima.csv") if r["model"] != "phase-type-10"]


def real(name):
    return histories.real(f"musa/{name}")


@pytest.mark.parametrize("row", ROWS, ids=lambda row: f"{row['data']}-{row['model']}")
def test_the_known_maxima_are_reached(row):
    data, due = real(row["data"]), json.loads(row["params"])
    model = next(name for name in MODELS if row["model"].startswith(name))
    form, options = row["model"].removeprefix(model).lstrip("-"), {}
    if model == "phase-type":
        options = {"phases": int(form)}
    elif model == "schneidewind":
        options = {"s": due["s"], "earlier": form}
    fit = srgm.fit(model, data, **options)
    if held := {"fixed-N": "N", "period-end": "tau"}.get(form):
        loglik = fit.profile(held, [due[held]]).loglik[0]
    else:
        loglik = fit.loglik
        assert fit.status == ("boundary" if row["note"].startswith("boundary") else "converged")
        for name in fit.params.keys() & due.keys():
            assert fit.params[name] == pytest.approx(due[name], rel=1e-3)
    assert loglik == pytest.approx(float(row["loglik"]), abs=1e-4)


@pytest.mark.parametrize(
    ("model", "seed"),
    [
        *(("littlewood", seed) for seed in (1, 4, 9, 12)),
        # The last two change at the last failure but one.
        *(("change-point", seed) for seed in (7, 70, 84)),
    ],
)
def test_brute_force_finds_the_same_maximum(model, seed):
    data, search = histories.awkward(seed), getattr(further, model.replace("-", "_"))
    assert srgm.fit(model, data).loglik == pytest.approx(search(data), abs=1e-4)


@pytest.mark.parametrize("model", MODELS)
def test_they_have_the_properties_of_every_model(model):
    one, other = histories.awkward(3, most=30), histories.awkward(8, most=30)
    every_model.test_the_unit_of_time_changes_nothing.hypothesis.inner_test(model, one, 7)
    never_nan = every_model.test_valid_data_never_gives_an_exception_or_nan.hypothesis
    for data in other, srgm.FailureTimes.from_gaps([0, 0, 1, 5, 9]):
        never_nan.inner_test(model, data)


def test_they_are_analysed_only_when_named():
    assert not {fit.model for fit in srgm.compare(WEEKS)} & set(MODELS)
    analysis = srgm.analyze(WEEKS, MODELS)
    assert sorted(fit.model for fit in analysis.comparison.ranked) == MODELS
    ahead = analysis.forecast(horizon=4)
    assert ahead.low <= 3 <= ahead.high < 40


@pytest.mark.parametrize(
    ("model", "data", "options", "why"),
    [
        ("schneidewind", SYS3, {"s": 3}, "give counts"),
        ("schneidewind", WEEKS, {"s": 12}, "from 1 to 11, or 'best'"),
        ("schneidewind", WEEKS, {"earlier": "keep"}, "'drop' or 'pool'"),
        ("schneidewind", WEEKS, {"min_periods": 4}, "with s='best'"),
        ("phase-type", SYS3, {"phases": 2.5}, "whole number from 1 to 20"),
        ("phase-type", WEEKS, {"phases": 7}, "at least 14 intervals"),
        ("phase-type", SYS3, {"method": "least-squares"}, "use mle"),
        ("littlewood", SYS3, {"method": "least-squares"}, "use mle"),
    ],
)
def test_a_bad_option_is_refused_with_its_remedy(model, data, options, why):
    with pytest.raises(srgm.InputError, match=why):
        srgm.fit(model, data, **options)


def test_the_change_point_is_given_as_a_date():
    counts = [1] * 14 + [20, 27, 18, 12, 8, 5, 4, 2, 2, 1]
    data = srgm.FailureCounts(range(1, 25), counts, calendar=srgm.Calendar(datetime(2024, 3, 4)))
    table = srgm.compare(data, ["change-point"])
    assert table.best.dates == {"tau": date(2024, 3, 18)}
    assert "changes on 2024-03-18" in repr(table)
