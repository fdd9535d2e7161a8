"""Confidence bounds on the failure rate and the MTBF."""

import math

import numpy as np
import pytest
from scipy import optimize, stats

import srgm_plugins as srgm

times = srgm.FailureTimes.from_times
SYS3 = srgm.example("sys3")
DROP = stats.chi2.ppf(0.9, 1) / 2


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
