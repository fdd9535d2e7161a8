"""Options that change a model, from Python and from the command."""

import json
import math
import pickle
from datetime import date, datetime

import numpy as np
import pytest
from scipy.special import gammainc

import srgm_plugins as srgm
from srgm_plugins import Estimate, Limit, ModelInfo, Parameter, hookimpl

SYS3 = srgm.example("sys3")
AB = [Parameter("a", "total"), Parameter("b", "rate")]


class Stages:
    """One stage is Goel-Okumoto, and two are the delayed S."""

    def __init__(self, k=1, **declared):
        self.k, self.declared = k, declared

    @hookimpl
    def describe(self):
        return ModelInfo("stages", AB, options={"k": self.k}, **self.declared)

    @hookimpl
    def mvf(self, t, params):
        return params["a"] * gammainc(self.k, params["b"] * t)

    @hookimpl
    def variant(self, options):
        return Stages(options["k"], **self.declared)


def test_a_variant_is_fitted_evaluated_simulated_and_pickled(register):
    register(Stages())
    fit, due = srgm.fit("stages", SYS3, k=2), srgm.fit("delayed-s", SYS3)
    assert fit.loglik == pytest.approx(due.loglik, abs=1e-6)
    assert fit.interval("b") == pytest.approx(due.interval("b"), rel=1e-4)
    assert (fit.options, srgm.fit("stages", SYS3).options) == ({"k": 2}, {"k": 1})
    assert pickle.loads(pickle.dumps(fit)).mvf(9e4) == pytest.approx(due.mvf(9e4), rel=1e-5)
    assert srgm.evaluate("stages", SYS3, due.params, k=2).loglik == pytest.approx(due.loglik)
    ours = srgm.simulate("stages", due.params, end=9e4, seed=1, k=2)
    assert ours.times == pytest.approx(srgm.simulate(due.model, due.params, end=9e4, seed=1).times)


def test_the_command_passes_options_and_names_its_objections(cli):
    srgm.register(Stages())
    line = "fit --example sys3 --model stages "
    assert "stages (mle, k=2)" in cli(line + "--option k=2").stdout
    given = json.loads(cli(line + "--option k=2.5 --at a=40,b=1e-4 --json").stdout)
    assert (given["options"], given["status"]) == ({"k": 2.5}, "given")
    assert "Options: k" in cli("models stages").stdout
    for options, why in {
        "j=2": "Its options: k",
        "k": "NAME=VALUE",
        "method=mle": "NAME=VALUE",
        "k=1 --option k=2": "twice",
    }.items():
        assert why in cli(line + "--option " + options, 2).stderr


def test_a_variant_that_is_no_plugin_fails_the_fit(register):
    info = ModelInfo("odd", AB, options=["k"])
    register(describe=lambda: info, mvf=lambda t: t, variant=lambda: 3)
    assert "The variant hook of odd must return" in srgm.fit("odd", SYS3, k=1).message


def test_a_model_may_renounce_its_aic_and_its_profiles(register):
    register(Stages(comparable=False, profiled=False))
    fit = srgm.fit("stages", SYS3)
    assert (fit.aic, fit.bic, *fit.standard_errors().values()) == (None,) * 4
    with pytest.raises(srgm.InputError, match="no profile likelihood"):
        fit.interval("b")


def test_a_fit_hook_may_name_a_limit_that_it_stands_near(register):
    rate = SYS3.n_failures / SYS3.end
    near = Estimate({"a": rate * 1e15, "b": 1e-15}, limit=Limit("line", {"a": math.inf, "b": 0}))
    register(
        describe=lambda: ModelInfo("near", AB),
        mvf=lambda t, params: -params["a"] * np.expm1(-params["b"] * t),
        fit=lambda: near,
    )
    fit = srgm.fit("near", SYS3)
    assert (fit.status, fit.limit, fit.params) == ("boundary", "line", {"a": math.inf, "b": 0})
    assert (fit.failure_rate, fit.remaining_faults) == (pytest.approx(rate), math.inf)


@pytest.mark.parametrize(("working_days", "day"), [(False, 10), (True, 12)])
def test_a_threshold_has_a_date_where_the_data_has_a_calendar(working_days, day):
    times = [6, 7, 7.5, 9, 12, 20, 45]
    calendar = srgm.Calendar(datetime(2024, 3, 4), working_days)
    fit = srgm.fit("pareto3", srgm.FailureTimes.from_times(times, calendar=calendar))
    assert fit.dates == {"s": date(2024, 3, day)}
    assert f"s falls on 2024-03-{day}" in repr(fit)
    assert json.loads(fit.to_json())["dates"] == {"s": f"2024-03-{day}"}
    assert srgm.fit("pareto3", srgm.FailureTimes.from_times(times)).dates == {}
