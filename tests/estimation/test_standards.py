"""Crow's tables, bounds on the failure rate, the test of fit, and ranking by squared error."""

import csv
import json
import math
import pickle
from pathlib import Path

import numpy as np
import pytest
from scipy import optimize, stats

import srgm_plugins as srgm
from tests.places import REFERENCE

times = srgm.FailureTimes.from_times
# The worked example of MIL-HDBK-189.
HANDBOOK = [
    *(2.6, 16.5, 16.5, 17.0, 21.4, 29.1, 33.3, 56.5, 63.1, 70.6, 73.0, 77.7, 93.9, 95.5, 98.1),
    *(101.1, 132.0, 142.2, 147.7, 149.0, 167.2, 190.7, 193.0, 198.7, 251.9, 282.5, 286.1),
]
SYS3 = srgm.example("sys3")
DROP = stats.chi2.ppf(0.9, 1) / 2
GO = {"a": 110, "b": 0.025}


def table(name):
    with (REFERENCE / name).open() as file:
        rows = [{k: float(v) for k, v in row.items()} for row in csv.DictReader(file)]
    assert rows
    return rows


def test_the_handbooks_example():
    fit = srgm.fit("crow-amsaa", times(HANDBOOK, 300))
    assert fit.params == pytest.approx({"rho": 0.45384, "theta": 0.71634}, abs=1e-5)
    assert fit.unbiased_params == pytest.approx({"theta": 0.68981}, abs=1e-5)
    assert (fit.mtbf, *fit.interval("mtbf", 0.9)) == pytest.approx(
        (15.511, 9.867, 26.086), abs=1e-3
    )
    assert fit.interval("failure_rate", 0.9) == pytest.approx((1 / 26.086, 1 / 9.867), rel=1e-4)
    test = fit.goodness_of_fit()
    assert (test.statistic, test.rejected) == (pytest.approx(0.09106, abs=1e-5), False)

    fit = srgm.fit("duane", times(HANDBOOK))
    assert fit.unbiased_params["theta"] == pytest.approx(0.74154 * 25 / 27, abs=1e-5)
    assert (fit.mtbf, *fit.interval("mtbf", 0.9)) == pytest.approx(
        (14.290, 9.877, 24.584), abs=1e-3
    )

    fit = srgm.fit("duane", srgm.FailureCounts([20, 40, 60, 80, 100], [13, 16, 5, 8, 7]))
    assert fit.params == pytest.approx({"rho": 1.52931, "theta": 0.75285}, abs=1e-5)
    test = fit.goodness_of_fit()
    assert (test.statistic, test.p_value) == pytest.approx((5.450, 0.142), abs=1e-3)
    assert (test.test, fit.unbiased_params) == ("chi-squared", {})


def test_crows_factors():
    for row in table("crow_factors.csv"):
        n = int(row["failures"])
        for kind, end in ("time", n + 1), ("failure", n):
            fit = srgm.fit("duane", times(range(1, n + 1), end))
            factors = np.divide(fit.interval("mtbf", row["level"]), fit.mtbf)
            assert factors == pytest.approx([row[f"{kind}_lower"], row[f"{kind}_upper"]], rel=1e-5)


def test_crows_critical_values():
    from srgm_models._crow import _SETTLED, _null

    for row in table("cramer_von_mises.csv"):
        null = _null(min(int(row.pop("M")), _SETTLED))
        for share, critical in row.items():
            # The table is rounded, and both sides are simulated.
            error = 4 * math.sqrt(float(share) / len(null))
            assert np.mean(null > critical + 5e-4) - error < float(share)
            assert np.mean(null > critical - 5e-4) + error > float(share)


def test_the_hosts_test_agrees_with_crows_on_a_long_history(register):
    info = srgm.ModelInfo("plain-power", srgm.describe("duane").parameters)
    register(describe=lambda: info, mvf=lambda t, params: params["rho"] * t ** params["theta"])
    data = srgm.simulate("duane", {"rho": 3000, "theta": 0.6}, end=1, seed=0)
    general, exact = (srgm.fit(name, data) for name in ("plain-power", "duane"))
    assert general.goodness_of_fit().p_value == pytest.approx(
        exact.goodness_of_fit().p_value, abs=0.03
    )
    assert general.interval("mtbf") == pytest.approx(exact.interval("mtbf"), rel=2e-3)


def goel_okumoto(rate, b, t=SYS3.times, end=SYS3.end):
    return np.sum(np.log(rate) + b * (end - t)) - rate * np.expm1(b * end) / b


def moranda(rate, theta, gaps=SYS3.gaps):
    rates = rate * np.exp(theta * np.arange(len(gaps), 0, -1))
    return np.sum(np.log(rates) - rates * gaps) - rate * SYS3.quiet


@pytest.mark.parametrize(
    ("model", "loglik", "most"), [("go", goel_okumoto, 1e-3), ("moranda", moranda, 1)]
)
def test_the_rates_bounds_are_where_the_likelihood_has_dropped(model, loglik, most):
    fit = srgm.fit(model, SYS3)
    ends = fit.interval("failure_rate", 0.9)
    assert ends.low < fit.failure_rate < ends.high
    assert fit.interval("mtbf", 0.9) == pytest.approx((1 / ends.high, 1 / ends.low), rel=1e-5)
    for rate in ends:
        top = optimize.minimize_scalar(
            lambda x, rate=rate: -loglik(rate, x * most), bounds=(1e-4, 1), options={"xatol": 1e-9}
        )
        assert fit.loglik + top.fun == pytest.approx(DROP, abs=1e-4)
    assert fit.profile("mtbf", [1 / ends.low]).loglik == pytest.approx([fit.loglik - DROP])


def test_a_model_with_no_multiplier_has_the_same_bounds(register):
    parameters = [srgm.Parameter("mtbf", "time"), srgm.Parameter("b", "rate")]
    register(
        describe=lambda: srgm.ModelInfo("first-mtbf", parameters),
        mvf=lambda t, params: -np.expm1(-params["b"] * t) / params["b"] / params["mtbf"],
    )
    fit, usual = srgm.fit("first-mtbf", SYS3), srgm.fit("go", SYS3)
    assert fit.interval("failure_rate") == pytest.approx(usual.interval("failure_rate"), rel=2e-3)
    assert fit.goodness_of_fit().p_value == pytest.approx(usual.goodness_of_fit().p_value, rel=1e-3)
    # A parameter keeps its name.
    assert fit.interval("mtbf").low < fit.params["mtbf"] < fit.interval("mtbf").high < fit.mtbf


def test_bounds_at_a_boundary_and_from_a_posterior():
    level = times(np.sqrt(np.arange(1, 31)))
    high = srgm.fit("go", level).interval("failure_rate", 0.9).high * level.end
    assert high - 30 - 30 * math.log(high / 30) == pytest.approx(DROP, abs=1e-3)
    perfect = srgm.fit("jm", SYS3)
    assert perfect.mtbf == perfect.interval("mtbf").high == math.inf > perfect.interval("mtbf").low
    bayes = srgm.fit("bjm", srgm.example("r-example"))
    assert bayes.probability_rate_at_most(bayes.interval("failure_rate", 0.8)) == pytest.approx(
        [0.1, 0.9]
    )


def test_a_climb_from_far_below_any_maximum_ends_without_an_error():
    """Holding the rate above a curve that has stopped gives values like these."""
    from srgm_plugins._estimation.general.newton import Standing, climb, race

    start = np.array([235.0, 235.0, 237.0])
    with np.errstate(all="ignore"):
        (peak,) = race(lambda x: -np.exp(x.sum(1)), [climb(start, Standing(noise=1e-13))])
    assert peak.value == -math.inf


def test_exact_results_go_only_with_the_fit_that_they_are_for(register):
    assert not srgm.fit("duane", SYS3, "least-squares").unbiased_params
    exact = srgm.fit("duane", SYS3).interval("mtbf")

    class Doubled:
        @srgm.hookimpl(wrapper=True)
        def mvf(self, t):
            return (yield) * (1 + t / (1 + t))

    register(Doubled())
    changed = srgm.fit("duane", SYS3)
    assert not changed.unbiased_params
    assert changed.interval("mtbf") != pytest.approx(exact, rel=0.01)


@pytest.mark.parametrize(
    ("model", "params", "stop"),
    [
        ("go", GO, {"end": 100}),
        ("go", GO, {"ends": np.arange(1, 101)}),
        ("moranda", {"D": 4, "theta": 0.024}, {"n_failures": 60}),
    ],
)
def test_a_true_model_is_rejected_as_often_as_the_level_says(model, params, stop):
    histories = (srgm.simulate(model, params, seed=seed, **stop) for seed in range(150))
    p = [srgm.fit(model, data).goodness_of_fit().p_value for data in histories]
    for level in 0.05, 0.2:
        assert stats.binomtest(int(np.less(p, level).sum()), len(p), level).pvalue > 0.01


@pytest.mark.parametrize("seed", range(3))
def test_wrong_models_are_rejected(seed):
    for stop in {"end": 100}, {"ends": np.arange(5, 101, 5)}:
        peak = srgm.simulate("weibull", {"a": 100, "b": 8e-6, "c": 3}, seed=seed, **stop)
        assert all(srgm.fit(name, peak).goodness_of_fit().rejected for name in ("go", "duane"))
    working = srgm.simulate("musa-okumoto", {"theta0": 150, "theta1": 0.05}, end=90, seed=seed)
    office = times(working.times // 1 + 0.4 + working.times % 1 / 4)
    for name in "lv-linear", "lv-quadratic":
        assert "fails the test of fit" in srgm.fit(name, office).goodness_of_fit().summary


def test_the_test_does_not_depend_on_the_unit():
    for name in "weibull", "gompertz", "lv-quadratic", "jm":
        one, other = (srgm.fit(name, SYS3.in_units_of(u)).goodness_of_fit() for u in (1, 1e7))
        assert one.p_value == pytest.approx(other.p_value, rel=1e-3)


def test_what_cannot_be_tested_says_why():
    for fit, why in [
        (srgm.fit("go", times([1, 2, 9], 20)), "too little data"),
        (srgm.fit("duane", times([1, 9])), "too little data"),
        (srgm.fit("go", srgm.FailureCounts([1, 2, 3, 4], [6, 4, 2, 1])), "too little data"),
        (srgm.fit("go", SYS3, "least-squares"), "maximum likelihood"),
        (srgm.evaluate("go", SYS3, GO), "maximum likelihood"),
        (srgm.fit("duane", times([0, 1, 2, 5])), "failed"),
    ]:
        test = fit.goodness_of_fit()
        assert (test.p_value, test.rejected) == (None, False)
        assert why in repr(test)


def test_ranking_by_squared_errors():
    names = ["duane", "go", "logistic", "musa-okumoto", "bjm"]
    ranked = pickle.loads(pickle.dumps(srgm.compare(SYS3, names, criterion="psse")))
    psse = {name: srgm.holdout(name, SYS3).psse for name in names[:4]}
    assert ranked.best.model == min(psse, key=psse.get) == "musa-okumoto"
    assert [m["psse"] for m in ranked.to_dict()["models"][:4]] == pytest.approx(
        sorted(psse.values())
    )
    assert ranked.table(also=["sse"]).columns[4:-1] == ["AIC", "BIC", "SSE", "PSSE"]

    a, b = ranked["go"].params.values()
    sse = np.sum((-a * np.expm1(-b * SYS3.times) - np.arange(1, 39)) ** 2)
    scores = ranked.scores("sse")
    # The logistic fit is the same curve here, but for its height at time 0.
    assert [scores["goel-okumoto"], scores["logistic"]] == pytest.approx([sse, sse], rel=1e-4)
    in_order = [scores[fit.model] for fit in ranked.ranked_by("sse").ranked]
    assert in_order == pytest.approx(sorted(in_order))

    short = srgm.compare(times([1, 2, 9], 20), ["go", "weibull"], criterion="psse")
    assert [fit.model for fit in short.unranked] == ["weibull"]


def test_the_commands(cli):
    Path("log.csv").write_text("\n".join(["failure time", *map(str, HANDBOOK)]))
    line = "fit log.csv --end 300 --model duane --intervals --level 0.9"
    found = json.loads(cli(f"{line} --json").stdout)
    assert found["intervals"]["mtbf"] == pytest.approx({"low": 9.867, "high": 26.086}, abs=1e-3)
    assert all(text in cli(line).stdout for text in ("26.086", "theta = 0.6898", "passes"))

    line = "analyze --example sys3 --models go,gompertz,duane,weibull --json"
    usual, other = (json.loads(cli(line + more).stdout) for more in ("", " --criterion sse"))
    assert (other["criterion"], other["forecast"]) == ("sse", usual["forecast"])
    assert "psse" in cli(f"{line} --criterion r2", 2).stderr
