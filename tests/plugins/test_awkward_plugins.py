"""Published models that are hard on a general estimator, written as an author first would."""

import math
from types import SimpleNamespace

import numpy as np
import pytest
from scipy import optimize, stats

import srgm_plugins as srgm
from srgm_plugins import Parameter, hookimpl
from tests.plugins.test_host import SYS3, A, B, go, named


def highest(loglik, d, tries):
    starts = np.random.default_rng(0).normal(1, 2.5, (tries, d))
    with np.errstate(all="ignore"):
        return -min(
            optimize.minimize(
                lambda x: np.nan_to_num(-loglik(*np.exp(x)), nan=1e9, posinf=1e9, neginf=1e9),
                start,
                bounds=[(-12, 12)] * d,
            ).fun
            for start in starts
        )


def profiled(data, rates, total):
    """The log-likelihood at the best multiplier, from a curve whose time ends at 1."""
    return np.log(len(rates) * rates / total / data.end).sum() - len(rates)


@pytest.mark.parametrize("plain", [lambda t: t, np.real], ids=["complex step", "difference"])
def test_a_change_point_is_not_put_on_the_last_failure(register, plain):
    def exposure(t, b, c, tau):
        return np.where(t <= tau, b * t, b * tau + c * (t - tau))

    def mvf(t, params):
        return params["a"] * (1 - np.exp(-exposure(plain(t), *map(params.get, ("b", "c", "tau")))))

    def loglik(b, c, tau):
        rates = np.where(t <= tau, b, c) * np.exp(-exposure(t, b, c, tau))
        return profiled(SYS3, rates, -np.expm1(-exposure(1, b, c, tau)))

    register(describe=named(A, B, Parameter("c", "rate"), Parameter("tau", "threshold")), mvf=mvf)
    t = SYS3.times / SYS3.end
    corners = [*t[:-1], *t[:-1] - 1e-10]
    best = max(highest(lambda b, c, tau=tau: loglik(b, c, tau), 2, 1) for tau in corners)
    fit = srgm.fit("mine", SYS3)
    assert fit.status == "converged"
    assert fit.loglik == pytest.approx(best, abs=1e-4)
    assert srgm.evaluate("mine", SYS3, fit.params).loglik == pytest.approx(best, abs=1e-4)


def pham_zhang(t, params):
    a, b, c, alpha, beta = map(params.get, ("a", "b", "c", "alpha", "beta"))
    lag = a * b / (b - alpha) * (np.exp(-alpha * t) - np.exp(-b * t))
    return ((c + a) * (1 - np.exp(-b * t)) - lag) / (1 + beta * np.exp(-b * t))


PHAM_ZHANG = named(A, B, Parameter("c", "total"), Parameter("alpha", "rate"), Parameter("beta"))


@pytest.mark.parametrize(
    ("example", "status"),
    [("r-example", "converged"), ("sys40", "boundary"), ("xie30", "boundary")],
)
def test_five_parameters_with_two_totals(register, example, status):
    def loglik(b, c, alpha, beta):
        lag = (np.exp(-alpha * t) - np.exp(-b * t)) / (b - alpha)
        below = 1 + beta * np.exp(-b * t)
        m = (-(c + 1) * np.expm1(-b * t) - b * lag) / below
        rates = b * ((c + m * beta) * np.exp(-b * t) + alpha * lag) / below
        return profiled(data, rates[:-1], m[-1])

    register(describe=PHAM_ZHANG, mvf=pham_zhang)
    data = srgm.example(example)
    t = np.append(data.times / data.end, 1)
    fit = srgm.fit("mine", data)
    assert fit.status == status
    assert fit.loglik == pytest.approx(highest(loglik, 4, 32), abs=1e-3)


def test_a_spike_at_one_failure_is_no_estimate(register):
    register(describe=PHAM_ZHANG, mvf=pham_zhang)
    times = np.sort(np.random.default_rng(1).exponential(100, 200))
    data = srgm.FailureTimes.from_times(times)
    spikes = [
        {"a": 200, "b": k / times[0], "c": 1, "alpha": 0.01, "beta": math.exp(k)} for k in (30, 300)
    ]
    narrow, narrower = (srgm.evaluate("mine", data, spike).loglik for spike in spikes)
    assert narrower > narrow + 2
    fit = srgm.fit("mine", data)
    assert fit.status != "failed"
    assert fit.params["b"] * times[0] < 20
    assert fit.loglik >= srgm.fit("go", data).loglik


@pytest.fixture
def schick_wolverton(register):
    register(
        describe=named(Parameter("N", "count"), Parameter("phi", "hazard", power=2)),
        gap_distribution=lambda i, params: stats.rayleigh(
            scale=(params["phi"] * (params["N"] - i + 1)) ** -0.5
        ),
    )


@pytest.mark.usefixtures("schick_wolverton")
def test_a_number_of_faults_is_never_below_the_failures_seen():
    data = srgm.example("xie30")
    fit = srgm.fit("mine", data)
    phi = 2 * 30 / (np.arange(30, 0, -1) @ data.gaps**2)
    assert fit.status == "boundary"
    assert fit.params == pytest.approx({"N": 30, "phi": phi})
    assert (fit.failure_rate, fit.reliability(10), fit.interval("N").low) == (0, 1, 30)


@pytest.mark.usefixtures("schick_wolverton")
def test_a_number_of_faults_that_runs_away_is_infinite():
    data = srgm.FailureTimes.from_gaps(np.linspace(9, 5, 20))
    assert srgm.fit("mine", data).remaining_faults == math.inf


@pytest.mark.usefixtures("schick_wolverton")
def test_a_gap_of_zero_is_named_as_the_cause():
    assert "gap of 0" in srgm.fit("mine", SYS3).message


def test_rounding_in_a_formula_does_not_hide_its_maximum(register):
    def mvf(t, params):
        return [params["a"] * (1 - (1 + x) * math.exp(-x)) for x in params["b"] * t]

    register(describe=named(), mvf=mvf)
    data = srgm.example("sys40")
    fit = srgm.fit("mine", data)
    assert fit.status == "converged"
    assert fit.params == pytest.approx(srgm.fit("delayed-s", data).params, rel=1e-3)


@pytest.mark.parametrize("example", ["r-example", "sys3"])
def test_a_parameter_too_many_is_a_ridge_and_not_a_limit(register, example):
    def mvf(t, params):
        return go(t, {"a": params["a"] / params["p"], "b": params["b"] * params["p"]})

    register(describe=named(A, B, Parameter("p", bounds=(0, 1))), mvf=mvf)
    data = srgm.example(example)
    fit = srgm.fit("mine", data)
    assert fit.limit == "level ridge"
    at_those_values = srgm.evaluate("mine", data, fit.params).loglik
    assert at_those_values == pytest.approx(srgm.fit("go", data).loglik)


@pytest.mark.parametrize("model", ["go", "jm"])
def test_a_wrapper_that_forgets_to_return_is_reported(register, model):
    @hookimpl(wrapper=True)
    def fit():
        yield

    register(SimpleNamespace(fit=fit))
    assert "dropped the estimate" in srgm.fit(model, SYS3).message


def test_a_class_in_place_of_its_instance_is_refused():
    class Log:
        @hookimpl(wrapper=True)
        def fit(self):
            return (yield)

    with pytest.raises(srgm.PluginError, match=r"instance: Log\(\)"):
        srgm.register(Log)


@pytest.mark.parametrize(
    ("mvf", "advice"),
    [(lambda t, params: math.exp(t), "np.exp"), (lambda t, params: None, "returned None")],
)
def test_one_fault_gets_one_piece_of_advice(register, mvf, advice):
    register(describe=named(), mvf=mvf)
    (check,) = srgm.check_model("mine").checks
    assert advice in check.advice
    assert advice in srgm.fit("mine", SYS3).message
