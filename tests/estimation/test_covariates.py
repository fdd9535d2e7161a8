"""Hazard models. Expected values come from reference maxima, closed forms and brute force."""

import json
import math
import pickle
from dataclasses import replace
from pathlib import Path

import numpy as np
import pytest
from scipy import optimize, stats

import srgm_plugins as srgm
from benchmarks.brute_hazards import MODELS, seeded, supremum
from srgm_plugins import ModelInfo, Parameter
from tests import histories

MAXIMA = histories.reference("covariate_maxima.csv")
COUNTS = np.array([9, 21, 8, 19, 6, 13, 5, 7, 2, 5, 2, 1])
CASES = np.array([40.0, 90, 35, 100, 30, 95, 50, 80, 25, 85, 60, 45])
REVIEWS = np.array([3.0, 2, 6, 4, 1, 5, 2, 6, 3, 1, 4, 2])


def weeks(counts=COUNTS, **covariates):
    return srgm.FailureCounts(7.0 * np.arange(1, len(counts) + 1), counts, covariates=covariates)


DATA = weeks(cases=CASES, reviews=REVIEWS)


def means(omega, hazards):
    return omega * hazards * np.cumprod(np.r_[1, 1 - hazards[:-1]])


@pytest.mark.parametrize("table", sorted({row["data"] for row in MAXIMA}))
def test_every_reference_maximum_is_reached_with_its_status(table):
    data = histories.with_covariates(table)
    for row in (row for row in MAXIMA if row["data"] == table):
        names = [name for name in row["covariates"].split("+") if name]
        fit = srgm.fit(row["model"], data, covariates=names)
        assert fit.loglik == pytest.approx(float(row["loglik"]), abs=1e-4), row
        if row["note"].startswith("boundary"):
            assert (fit.status, fit.remaining_faults) == ("boundary", math.inf), row
            assert fit.limit_params == pytest.approx(json.loads(row["params"]), rel=1e-4)
        else:
            assert fit.status == "converged", row


def test_the_figures_promised_to_users_of_c_sfrat():
    data, names = histories.with_covariates("ds1"), ["E", "F", "C"]
    fit = srgm.fit("cox-geometric", data, covariates=names)
    psse = srgm.holdout("cox-geometric", data, covariates=names).psse
    got = fit.params["omega"], fit.aic, fit.sse, psse, fit.remaining_faults
    assert got == pytest.approx([55.1228, 66.8084, 36.9494, 32.9895, 1.1228], abs=2e-4)
    assert fit.allocate(budget=10).faults == pytest.approx(0.2344, abs=1e-4)
    assert fit.allocate(faults=1).amounts == pytest.approx({"E": 20.315, "F": 0, "C": 0}, abs=1e-3)


# Seed 5 has two summits for the truncated logistic, and 17 takes probit to the edge of underflow.
@pytest.mark.parametrize(
    ("seed", "model"),
    [*enumerate(MODELS, 100), (5, "cox-truncated-logistic"), (17, "probit-hazard")],
)
def test_the_maximum_is_that_of_a_slow_search(seed, model):
    data = seeded(seed)
    fit = srgm.fit(model, data)
    assert fit.loglik > supremum(model, data, fit.covariates, starts=2) - 1e-4
    expected = np.diff(fit.mvf(np.r_[0, data.ends]))
    assert stats.poisson.logpmf(data.counts, expected).sum() == pytest.approx(fit.loglik)
    assert json.loads(fit.to_json())["covariates"] == list(data.covariates)
    assert pickle.loads(pickle.dumps(fit)).failure_rate == fit.failure_rate


@pytest.mark.parametrize("model", ["cox-geometric", "logit-hazard", "probit-hazard"])
@pytest.mark.parametrize("x", [CASES * 1e-9, CASES + 200, 2000 - CASES, 1e5 + CASES])
def test_a_level_hazard_is_the_same_in_any_unit_and_from_any_origin(model, x):
    usual, moved = srgm.fit(model, weeks(x=CASES)), srgm.fit(model, weeks(x=x))
    assert (moved.status, moved.loglik) == ("converged", pytest.approx(usual.loglik, abs=1e-6))
    assert moved.expected_failures({"x": x[:3]}) == pytest.approx(
        usual.expected_failures({"x": CASES[:3]}), rel=1e-3
    )
    plan = moved.allocate(budget=x[1])
    assert plan.faults == pytest.approx(moved.expected_failures(plan.amounts)[0])


def test_a_hazard_is_no_worse_than_its_geometric_limit():
    data = seeded(249)
    fit = srgm.fit("cox-generalized-salvia-bollinger", data)
    assert fit.loglik == pytest.approx(srgm.fit("cox-geometric", data).loglik, abs=1e-5)
    assert fit.limit == "geometric hazard"


def test_a_moved_origin_is_reported():
    fit = srgm.fit("cox-geometric", weeks(x=2000 - CASES))
    assert "x = 1900" in fit.message
    assert fit.to_dict()["origin"] == {"x": 1900}


def test_predictions_go_on_from_the_next_periods_hazard():
    params = {"omega": 120, "b": 0.2, "beta_cases": 0.005}
    i, x = np.arange(1, 16), np.r_[CASES, 60, 0, 100]
    due = means(120, 1 - (1 - i * 0.04 / (1 + 0.2 * (i - 1))) ** np.exp(0.005 * x))
    fit = srgm.evaluate("cox-negative-binomial", DATA, params)
    assert fit.loglik == pytest.approx(stats.poisson.logpmf(COUNTS, due[:12]).sum())
    assert fit.expected_failures({"cases": x[12:]}) == pytest.approx(due[12:])
    assert fit.remaining_faults == pytest.approx(120 - due[:12].sum())


@pytest.mark.parametrize("window", [None, 8])
def test_one_step_ahead_uses_the_covariates_that_came(window):
    past = weeks(COUNTS[-1 - (window or 11) : -1], cases=CASES[-1 - (window or 11) : -1])
    mean = srgm.fit("logit-hazard", past).expected_failures({"cases": CASES[-1]})
    record = srgm.prequential("logit-hazard", DATA, last=1, window=window, covariates=["cases"])
    assert record.logliks == pytest.approx(stats.poisson.logpmf(COUNTS[-1], mean))


def test_a_coefficients_interval_is_where_the_likelihood_falls():
    fit = srgm.fit("cox-geometric", DATA, covariates=["cases"])
    low, high = fit.interval("beta_cases")
    for beta in low, high:

        def loss(u, beta=beta):
            shares = means(1, -np.expm1(-np.exp(u + beta * CASES)))
            return -stats.poisson.logpmf(COUNTS, shares / shares.sum() * COUNTS.sum()).sum()

        best = optimize.minimize_scalar(loss, bounds=(-8, 0)).fun
        assert 2 * (fit.loglik + best) == pytest.approx(stats.chi2.ppf(0.95, 1), abs=1e-3)
    up, least, most = (
        round(100 * math.expm1(10 * b)) for b in (fit.params["beta_cases"], low, high)
    )
    said = f"10 of cases raises the rate of finding faults by {up}% "
    said += f"(95% interval +{least}% to +{most}%)"
    assert said in str(fit)


def test_without_growth_the_fit_is_the_poisson_regression():
    x = np.arange(12) % 2
    data = weeks(np.array([2, 7, 3, 8, 3, 9, 4, 9, 4, 10, 5, 11]), x=x)
    for model in "cox-geometric", "logit-hazard", "probit-hazard":
        fit = srgm.fit(model, data)
        assert (fit.status, fit.limit) == ("boundary", "log-linear regression")
        assert fit.limit_params == pytest.approx({"scale": 3.5, "beta_x": math.log(9 / 3.5)})
        assert fit.allocate(faults=9).amounts == pytest.approx({"x": 1})


def test_a_covariate_that_singles_out_quiet_periods_has_no_bound():
    holiday = (np.arange(12) % 5 == 4) * 1.0
    fit = srgm.fit("cox-geometric", weeks(COUNTS * (1 - holiday), holiday=holiday))
    assert (fit.status, fit.params["beta_holiday"]) == ("boundary", -math.inf)
    assert "no bound" in str(fit)
    assert not fit.allocate(faults=fit.remaining_faults * 0.9).possible
    assert fit.allocate(budget=5).cost == 0


@pytest.mark.parametrize(("model", "own"), [("cox-weibull-2", "b"), ("probit-hazard", "beta0")])
def test_no_split_of_a_budget_beats_the_plan(model, own):
    params = {
        "omega": 150,
        own: 0.998 if own == "b" else -2,
        "beta_cases": 0.01,
        "beta_reviews": 0.08,
    }
    fit, costs = srgm.evaluate(model, DATA, params), {"cases": 5, "reviews": 30}
    plan = fit.allocate(budget=300, costs=costs)
    splits = [{"cases": 60 * s, "reviews": 10 * (1 - s)} for s in np.linspace(0, 1, 11)]
    assert plan.faults == pytest.approx(max(fit.expected_failures(s)[0] for s in splits))
    assert "reviews = 10 is outside the data's range, 1 to 6" in str(plan)
    assert fit.allocate(faults=plan.faults, costs=costs).cost == pytest.approx(300)
    assert fit.allocate(faults=1e-6).cost == 0
    assert "impossible" in str(fit.allocate(faults=fit.remaining_faults * 1.01))


@pytest.mark.parametrize(
    ("job", "words"),
    [
        (lambda: srgm.fit("cox-s", weeks(x=np.full(12, 4))), "'x' is 4 in every row"),
        (
            lambda: srgm.fit("cox-s", weeks(a=CASES, b=REVIEWS, c=CASES + 2 * REVIEWS + 1)),
            "'c' is collinear with 'a' and 'b'",
        ),
        (lambda: weeks(x=CASES - 26), "'x' value at position 9 .* negative"),
        (lambda: weeks(x=[1, math.nan, *CASES[2:]]), "'x' value at position 2"),
        (lambda: srgm.fit("cox-s", DATA, covariates=["case"]), "no covariate 'case'.*cases"),
        (lambda: srgm.fit("cox-s", DATA, covariate=["cases"]), "no option 'covariate'"),
        (lambda: srgm.fit("cox-s", DATA.first(4)), "at least 5 intervals"),
        (lambda: srgm.fit("cox-s", srgm.example("sys3")), "needs counts"),
        (lambda: srgm.compare_covariates(weeks()), "no covariates"),
        (lambda: srgm.compare_covariates(DATA, ["weibull"]), "takes no covariates"),
        (lambda: srgm.fit("logit-hazard", DATA).allocate(budget=1, faults=1), "either"),
        (lambda: srgm.fit("logit-hazard", DATA).allocate(budget=1, costs={"cases": 1}), "reviews"),
        (lambda: srgm.fit("logit-hazard", DATA).expected_failures({"cases": 1}), "reviews"),
    ],
)
def test_bad_requests_name_their_cause(job, words):
    with pytest.raises(srgm.InputError, match=words):
        job()


def test_effort_is_the_covariate_where_there_is_no_other():
    fit = srgm.fit("cox-geometric", replace(weeks(), effort=CASES))
    assert fit.params["beta_effort"] == srgm.fit("cox-geometric", weeks(x=CASES)).params["beta_x"]


@pytest.mark.parametrize("criterion", ["aic", "psse"])
def test_every_subset_is_ranked_by_its_own_score(criterion):
    ranking = srgm.compare_covariates(DATA, ["cox-geometric"], criterion=criterion)
    job = srgm.fit if criterion == "aic" else srgm.holdout
    due = [getattr(job(f.model, DATA, covariates=f.covariates), criterion) for f in ranking]
    assert len({fit.covariates for fit in ranking}) == 4
    assert [row[criterion] for row in ranking.to_dict()["models"]] == sorted(due) == due
    assert ranking["cox-geometric"] is ranking.best


def test_among_many_covariates_a_bounded_search_finds_those_that_matter():
    rng = np.random.default_rng(0)
    x = rng.uniform(0, 1, (12, 40))
    counts = rng.poisson(means(3000, -np.expm1(-0.02 * np.exp(1.5 * x[3] - x[8]))))
    data = weeks(counts, **{f"x{k}": row for k, row in enumerate(x)})
    ranking = srgm.compare_covariates(data, ["cox-geometric"], criterion="bic")
    assert ranking.best.covariates == ("x3", "x8")
    assert len(ranking) < 50
    assert srgm.fit("cox-geometric", data).loglik > ranking.best.loglik


def test_the_command_plans_and_fits_100_columns(cli):
    a, b = "Test cases executed by the integration team", "Hours spent in reviews of the code"
    rows = zip(range(1, 13), COUNTS, CASES, REVIEWS, strict=True)
    Path("w.csv").write_text(
        f"week,failures,{a},{b}\n" + "\n".join(",".join(map(str, r)) for r in rows)
    )
    line = f"covariates w.csv --covariates '{a},{b}' --models cox-generalized-salvia-bollinger"
    text = cli(f"{line} --faults 1000").stdout
    assert max(map(len, text.splitlines())) <= 100
    assert f"Covariate 1 is {a}." in text
    assert "impossible" in text
    found = json.loads(cli(f"{line} --budget 400 --costs '{a}=5,{b}=50' --json").stdout)
    assert found["allocation"]["amounts"] == {a: 80}
    assert found["effects"][0]["low"] < found["models"][0]["params"][f"beta_{a}"]
    assert "NAME=VALUE" in cli(f"{line} --budget 1 --costs 5", status=2).stderr


def mine(*parameters):
    return lambda: ModelInfo("mine", [Parameter("p", bounds=(0, 1)), *parameters])


def test_a_third_partys_hazard_gets_everything(register):
    # It takes one value at a time, and its limit is found for it.
    register(describe=mine(), hazard=lambda i, params: np.full(len(i), float(params["p"])))
    assert srgm.check_model("mine")
    ours, usual = (srgm.fit(name, DATA) for name in ("mine", "cox-geometric"))
    assert ours.interval("beta_cases") == pytest.approx(usual.interval("beta_cases"), rel=1e-4)
    assert srgm.fit("mine", weeks(COUNTS[::-1])).limit == "log-linear regression"
    assert srgm.analyze(DATA, models=["mine"]).forecast(horizon=28).high < 20


@pytest.mark.parametrize(
    ("hazard", "advice"),
    [
        (lambda i, params: params["p"] * i, "must be a probability"),
        (lambda i, params: params["p"] / np.cumsum(i), "its own i"),
    ],
)
def test_the_check_says_what_is_wrong_with_a_hazard(register, hazard, advice):
    register(describe=mine(), hazard=hazard)
    assert advice in str(srgm.check_model("mine"))


def test_a_hazard_may_not_bring_what_the_host_would_ignore(register):
    with pytest.raises(srgm.PluginError, match="remove mvf"):
        register(describe=mine(), hazard=lambda i: 0.1, mvf=lambda t: t)
    with pytest.raises(srgm.PluginError, match="adds omega"):
        register(describe=mine(Parameter("omega")), hazard=lambda i: 0.1)


def test_wrappers_reach_a_hazard(register):
    class Halve:
        @srgm.hookimpl(wrapper=True)
        def hazard(self):
            return (yield) / 2

        @srgm.hookimpl(wrapper=True)
        def mvf(self):
            return (yield)

    before = srgm.fit("cox-geometric", DATA)
    register(Halve())
    assert srgm.fit("cox-geometric", DATA).params["b"] == pytest.approx(
        2 * before.params["b"], 1e-4
    )
