"""Littlewood, Schneidewind, the change point and the phase-type model."""

import json
import math
import pickle
from datetime import date, datetime

import numpy as np
import pytest
from scipy import stats
from scipy.linalg import expm
from scipy.optimize import brentq

import srgm_plugins as srgm
from benchmarks import further
from tests import histories
from tests.estimation import test_properties

MODELS = ["change-point", "littlewood", "phase-type", "schneidewind"]
SYS3 = srgm.example("sys3")
WEEKS = srgm.FailureCounts(range(1, 13), [2, 1, 9, 21, 14, 13, 7, 8, 3, 4, 1, 2])
# Ten phases take seconds, and are left to the benchmark.
ROWS = [r for r in histories.reference("further_maxima.csv") if r["model"] != "phase-type-10"]


def real(name):
    return histories.real(f"musa/{name}") or pytest.skip("Musa's data is absent.")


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
    test_properties.test_the_unit_of_time_changes_nothing.hypothesis.inner_test(model, one, 7)
    never_nan = test_properties.test_valid_data_never_gives_an_exception_or_nan.hypothesis
    for data in other, srgm.FailureTimes.from_gaps([0, 0, 1, 5, 9]):
        never_nan.inner_test(model, data)


def test_they_are_analysed_only_when_named():
    assert not {fit.model for fit in srgm.compare(WEEKS)} & set(MODELS)
    analysis = srgm.analyze(WEEKS, MODELS)
    assert sorted(fit.model for fit in analysis.comparison.ranked) == MODELS
    ahead = analysis.forecast(horizon=4)
    assert ahead.low <= 3 <= ahead.high < 40


def test_littlewoods_predictions_are_those_of_the_faults_left():
    given, t = {"N": 50, "alpha": 0.4, "beta": 3000}, np.array([0, 100, 1e5])
    fit, start = srgm.evaluate("littlewood", SYS3, given), 3000 + SYS3.end
    hazards = np.log((50 - np.arange(38)) * 0.4 / (3000 + SYS3.times)).sum()
    exposure = np.log1p(SYS3.times / 3000).sum() + 12 * np.log1p(SYS3.end / 3000)
    assert fit.loglik == pytest.approx(hazards - 0.4 * exposure, abs=1e-9)
    assert (fit.remaining_faults, fit.failure_rate) == (12, pytest.approx(12 * 0.4 / start))
    assert fit.reliability(t) == pytest.approx((start / (start + t)) ** (12 * 0.4))
    spent = srgm.evaluate("littlewood", SYS3, {**given, "N": 38})
    assert (spent.failure_rate, spent.reliability(1e9)) == (0, 1)
    assert srgm.evaluate("littlewood", SYS3, {**given, "N": 37}).loglik == -math.inf


def test_littlewoods_rate_profile_peaks_at_the_fitted_rate():
    fit = srgm.fit("littlewood", WEEKS)
    at = fit.profile("failure_rate", fit.failure_rate * np.array([1, 0.5, 2])).loglik
    assert at[0] == pytest.approx(fit.loglik, abs=0.01)
    assert at.argmax() == 0


def test_littlewoods_counts_are_binomial():
    given = {"N": 20, "alpha": 1, "beta": 1}
    found = [srgm.simulate("littlewood", given, end=4, seed=s).n_failures for s in range(150)]
    # A Poisson count would have a variance of 16.
    assert (np.mean(found), np.var(found)) == pytest.approx((16, 3.2), abs=0.8)
    fit = srgm.fit("littlewood", WEEKS.first(11))
    left, chance = fit.remaining_faults, 1 - fit.reliability(1) ** (1 / fit.remaining_faults)
    scored = srgm.prequential("littlewood", WEEKS, last=1)
    assert scored.loglik == pytest.approx(stats.binom(left, chance).logpmf(2))


def test_littlewood_says_when_it_claims_that_no_fault_is_left():
    fit = srgm.fit("littlewood", srgm.FailureCounts(range(1, 9), [20, 6, 2, 1, 0, 0, 0, 0]))
    assert (fit.status, fit.params["N"], fit.remaining_faults) == ("boundary", 29, 0)
    assert "were the last" in fit.message.lower()


def test_schneidewinds_estimates_solve_his_equations():
    kept = WEEKS.counts[3:]
    lag = np.arange(9) @ kept / kept.sum()
    beta = brentq(lambda b: 1 / np.expm1(b) - 9 / np.expm1(9 * b) - lag, 1e-3, 5)
    alpha = beta * kept.sum() / -np.expm1(-9 * beta)
    fit = pickle.loads(pickle.dumps(srgm.fit("schneidewind", WEEKS, s=4)))
    assert fit.params == pytest.approx({"alpha": alpha, "beta": beta}, rel=1e-5)
    assert fit.remaining_faults == pytest.approx(alpha / beta - kept.sum(), rel=1e-4)
    assert (fit.mvf(12), fit.aic) == (pytest.approx(WEEKS.n_failures), None)


def test_schneidewind_chooses_the_periods_of_least_error():
    fit = srgm.fit("schneidewind", real("tohma"), s="best")
    assert (fit.options["s"], fit.loglik) == (62, pytest.approx(-37.6123, abs=1e-4))
    # Later periods hold only one failure.
    assert srgm.fit("schneidewind", real("sys1g"), s="best", min_periods=3).options["s"] == 88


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


@pytest.mark.parametrize("rates", [(1, 2, 5), (3, 3, 3), (1e-3, 1, 1e4)])
def test_the_phase_type_curve_is_the_matrix_exponential(rates):
    given = {"omega": 9, "alpha2": 0.3, "alpha3": 0.2}
    given |= {f"rate{j}": rate for j, rate in enumerate(rates, 1)}
    fit = srgm.evaluate("phase-type", WEEKS, given, phases=3)
    for t in 1e-4, 0.3, 2, 11:
        left = [4.5, 2.7, 1.8] @ expm((np.diag(rates[:2], 1) - np.diag(rates)) * t)
        assert fit.mvf(t) == pytest.approx(9 - left.sum(), rel=1e-8)
        assert fit.intensity(t) == pytest.approx(rates[2] * left[2], rel=1e-8)


def test_one_phase_is_goel_okumoto_and_two_reach_their_limits():
    assert srgm.fit("cph", SYS3, phases=1).loglik == pytest.approx(srgm.fit("go", SYS3).loglik)
    # Two phases that never finish give a rate that rises in a straight line.
    rising = srgm.FailureCounts(range(1, 7), [1, 3, 5, 7, 9, 11])
    fit = srgm.fit("phase-type", rising)
    assert (fit.status, fit.remaining_faults) == ("boundary", math.inf)
    assert fit.loglik == pytest.approx(stats.poisson(rising.counts).logpmf(rising.counts).sum())
