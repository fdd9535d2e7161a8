"""The estimator against recorded maxima, high precision, closed forms and brute force."""

import math

import numpy as np
import pytest
from scipy.optimize import curve_fit

import srgm_plugins as srgm
from benchmarks import brute_force, textbook
from tests import histories

BEST = histories.reference("best_loglik.csv")
SYS3 = srgm.example("sys3")
WORSENING = srgm.FailureTimes.from_gaps(np.linspace(9, 1, 30))


@pytest.mark.parametrize("name", sorted({row["data"] for row in BEST}))
def test_every_recorded_maximum_is_reached(name):
    data = histories.real(name)
    for row in (row for row in BEST if row["data"] == name):
        fit = srgm.fit(row["model"], data)
        assert -1e-4 < fit.loglik - float(row["loglik"]) < 1e-3, fit


@pytest.mark.parametrize("seed", range(2))
def test_brute_force_finds_nothing_higher(seed):
    """A sample of the 200 histories in benchmarks/maxima.py."""
    data = histories.awkward(seed, most=40)
    for name in [*textbook.MVF, *(textbook.GAP if isinstance(data, srgm.FailureTimes) else ())]:
        best = brute_force.best_loglik(name, data, boxes=(4, 12), generations=60)
        assert srgm.fit(name, data).loglik > best - 1e-4, name


@pytest.mark.parametrize(
    ("seed", "name", "best"),
    [
        pytest.param(58, "lehmann-laplace-1", -32.722279, id="a second summit of a threshold"),
        pytest.param(213, "lehmann-laplace-2", -47.613979, id="two hills between two times"),
        pytest.param(60, "lv-quadratic", 101.304684, id="a ridge outside the grid"),
        pytest.param(80, "yamada-rayleigh", 449.837044, id="a ridge with a limit at each end"),
    ],
)
def test_maxima_that_brute_force_found_behind_a_lower_one(seed, name, best):
    data = histories.awkward(seed)
    assert srgm.fit(name, data.in_units_of(data.end)).loglik == pytest.approx(best, abs=1e-4)


@pytest.mark.parametrize("name", [*textbook.MVF, *textbook.GAP])
def test_the_likelihood_is_the_published_one(name):
    params = srgm.check_model(name).params
    times = srgm.simulate(name, params, end=1, seed=5).first(40)
    times = srgm.FailureTimes.from_gaps(times.gaps, quiet=0.01)
    ends = times.end * np.array([0.3, 0.4, 0.8, 0.9, 1])
    counts = srgm.FailureCounts(ends, np.histogram(times.times, [0, *ends])[0])
    for data in [times] if name in textbook.GAP else [times, counts]:
        due = textbook.loglik(name, data, params)
        assert srgm.evaluate(name, data, params).loglik == pytest.approx(due, rel=1e-10)


def test_duane_has_its_closed_form_and_standard_error():
    theta = 38 / np.log(SYS3.end / SYS3.times).sum()
    fit = srgm.fit("duane", SYS3)
    assert fit.status == "converged"
    assert fit.params == pytest.approx({"rho": 38 / SYS3.end**theta, "theta": theta}, rel=1e-6)
    assert fit.standard_errors()["theta"] == pytest.approx(theta / 38**0.5, rel=1e-4)
    assert (fit.aic, fit.bic) == pytest.approx(-2 * fit.loglik + np.array([4, 2 * math.log(38)]))


def test_without_growth_the_answer_is_the_constant_rate():
    fit = srgm.fit("goel-okumoto", WORSENING)
    assert (fit.status, fit.limit) == ("boundary", "constant rate")
    assert fit.params == {"a": math.inf, "b": 0}
    assert fit.loglik == pytest.approx(30 * math.log(30 / 150) - 30)
    assert fit.mvf(300) == pytest.approx(60)
    assert fit.reliability(5) == pytest.approx(math.exp(-1))
    assert fit.remaining_faults == fit.interval("a").high == math.inf
    assert "no finite total" in repr(fit)
    assert fit.to_dict()["params"]["a"] is None


def test_a_limit_predicts_as_the_simpler_model_does():
    data = srgm.example("r-example")
    limit, simpler = srgm.fit("pareto2", data), srgm.fit("musa-okumoto", data)
    assert limit.status == "boundary"
    assert limit.mvf(1e6) == pytest.approx(simpler.mvf(1e6), rel=1e-6)


def test_a_failure_at_time_zero_is_not_given_an_infinite_likelihood():
    comparison = srgm.compare(srgm.FailureTimes.from_gaps([0, *SYS3.gaps]))
    assert "time 0" in comparison["duane"].message
    assert comparison["duane"] in comparison.failed
    assert comparison["goel-okumoto"].status == "converged"
    with pytest.raises(srgm.FitError, match="time 0"):
        comparison["duane"].mvf(1)


@pytest.mark.parametrize("criterion", ["aic", "bic"])
def test_compare_ranks_every_model_that_applies(criterion):
    comparison = srgm.compare(SYS3, criterion=criterion)
    scores = [getattr(fit, criterion) for fit in comparison.ranked]
    assert len(comparison) == 27
    assert np.all(np.diff(scores) > -1e-4)
    assert [fit.model for fit in comparison.unranked] == ["bayesian-jelinski-moranda"]
    assert len(srgm.compare(srgm.FailureCounts([1, 2, 3, 4, 5], [9, 7, 4, 4, 1]))) == 22


@pytest.mark.parametrize(
    ("name", "curve", "start"),
    [
        ("goel-okumoto", lambda t, a, b: a * (1 - np.exp(-b * t)), [30, 0.005]),
        ("logistic", lambda t, a, b, c: a / (1 + b * np.exp(-c * t)), [30, 3, 0.01]),
        ("gompertz", lambda t, a, b, c: a * b ** (c**t), [30, 0.1, 0.99]),
    ],
)
def test_least_squares_agrees_with_scipy(name, curve, start):
    data = srgm.example("xie30")
    due = curve_fit(curve, *data.cumulative(), start, xtol=1e-13, ftol=1e-13)[0]
    fit = srgm.fit(name, data, method="least-squares")
    assert list(fit.params.values()) == pytest.approx(due, rel=1e-4)


@pytest.mark.parametrize("name", ["a", "b", "total_faults", "remaining_faults"])
def test_profile_intervals_match_a_dense_grid(name):
    t, end = SYS3.times / SYS3.end, SYS3.end
    a, b = np.linspace(15, 80, 1500)[:, None], np.linspace(1, 9, 1500)
    surface = 38 * np.log(a * b) - b * t.sum() - a * (1 - np.exp(-b))
    values = {"b": b / end, "remaining_faults": a * np.exp(-b)}.get(name, a) + 0 * surface
    inside = values[surface > surface.max() - 3.841459 / 2]
    interval = srgm.fit("goel-okumoto", SYS3).interval(name)
    assert interval == pytest.approx((inside.min(), inside.max()), rel=4e-3)


def test_simulated_counts_have_the_models_mean_and_variance():
    params, ends = {"a": 80, "b": 0.5}, np.array([1, 2, 5])
    counts = [srgm.simulate("go", params, ends=ends, seed=s).counts for s in range(400)]
    due = np.diff(80 * (1 - np.exp(-0.5 * np.append(0, ends))))
    assert np.mean(counts, 0) == pytest.approx(due, rel=0.04)
    assert np.var(counts, 0) == pytest.approx(due, rel=0.25)
    assert srgm.simulate("go", params, end=5, seed=1) == srgm.simulate("go", params, end=5, seed=1)


@pytest.mark.parametrize("seed", [20, 24, 32, 33, 35])
def test_no_huge_number_stands_in_for_a_limit(seed):
    data = histories.awkward(seed)
    limits = [f for f in srgm.compare(data.in_units_of(data.end)) if f.status == "boundary"]
    assert limits
    for fit in limits:
        assert not any(1e6 < abs(value) < np.inf for value in fit.params.values()), fit
