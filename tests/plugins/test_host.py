"""The host as a plugin's author meets it."""

import math
import os
import subprocess
import sys
from pathlib import Path
from types import SimpleNamespace

import numpy as np
import pytest
from scipy import optimize, special, stats

import srgm_plugins as srgm
from srgm_plugins import ModelInfo, Parameter, hookimpl
from tests import half_logistic, histories

SYS3 = srgm.example("sys3")
A, B = Parameter("a", "total"), Parameter("b", "rate")


def named(*parameters):
    return lambda: ModelInfo("mine", parameters or [A, B])


def go(t, params):
    return params["a"] * (1 - np.exp(-params["b"] * t))


def go_rate(t, params):
    return params["a"] * params["b"] * np.exp(-params["b"] * t)


def test_the_shortest_plugin_reaches_its_maximum(register):
    register(half_logistic)
    t, n = SYS3.times, SYS3.n_failures

    def loss(b):
        a = n / np.tanh(b * SYS3.end / 2)
        return n - np.log(a * b / 2 / np.cosh(b * t / 2) ** 2).sum()

    best = optimize.minimize_scalar(loss, bounds=(1e-6, 1e-3), options={"xatol": 1e-12})
    fit = srgm.fit("half-logistic", SYS3)
    assert fit.status == "converged"
    assert (fit.loglik, fit.params["b"]) == pytest.approx((-best.fun, best.x), rel=1e-6)
    assert srgm.check_model("half-logistic")
    assert srgm.analyze(SYS3).weights["half-logistic"] > 0


# Built-in models as an author would first write them: no logarithms, limits or derivatives.
NAIVE = {
    "goel-okumoto": ([A, B], go),
    "delayed-s": ([A, B], lambda t, params: params["a"] * special.gammainc(2, params["b"] * t)),
    "musa-okumoto": (
        [A, B],
        lambda t, params: np.array([params["a"] * math.log(1 + params["b"] * x) for x in t]),
    ),
    "weibull": (
        [A, Parameter("s", "time"), Parameter("c")],
        lambda t, params: params["a"] * (1 - np.exp(-((t / params["s"]) ** params["c"]))),
    ),
    "inflection-s": (
        [A, B, Parameter("c")],
        lambda t, params: go(t, params) / (1 + params["c"] * np.exp(-params["b"] * t)),
    ),
    "duane": ([A, Parameter("c")], lambda t, params: params["a"] * t ** params["c"]),
    "gamma": (
        [A, B, Parameter("k")],
        lambda t, params: params["a"] * stats.gamma.cdf(t * params["b"], params["k"]),
    ),
}


@pytest.mark.parametrize("name", NAIVE)
def test_a_naive_plugin_does_as_well_as_the_built_in_model(register, name):
    parameters, curve = NAIVE[name]
    register(describe=named(*parameters), mvf=curve)
    for data in SYS3, *(histories.awkward(seed, most=60) for seed in range(8)):
        mine, theirs = srgm.fit("mine", data), srgm.fit(name, data)
        assert mine.loglik == pytest.approx(theirs.loglik, abs=1e-4), (data, mine)
        assert mine.status == theirs.status


def test_a_model_of_gaps_may_return_a_scipy_distribution(register):
    register(
        describe=named(Parameter("D", "hazard", power=1), Parameter("theta")),
        gap_distribution=lambda i, params: stats.expon(
            scale=np.exp(params["theta"] * (i - 1)) / params["D"]
        ),
    )
    mine, theirs = srgm.fit("mine", SYS3), srgm.fit("moranda-geometric", SYS3)
    assert mine.params == pytest.approx(theirs.params, rel=1e-5)
    assert mine.reliability(500) == pytest.approx(theirs.reliability(500), rel=1e-5)
    assert srgm.analyze(SYS3, ["mine"]).forecast(3e4).median in range(3, 9)
    assert srgm.check_model("mine")


def test_a_plugins_own_loglik_is_the_one_maximised(register):
    def loglik(data, params):
        return 2 * (np.log(go_rate(data.times, params)).sum() - go(data.end, params))

    register(describe=named(), mvf=go, loglik=loglik)
    assert srgm.fit("mine", SYS3).loglik == pytest.approx(2 * srgm.fit("go", SYS3).loglik)


@pytest.mark.parametrize(("factor", "status"), [(1, "converged"), (1.3, "failed")])
def test_a_plugins_own_estimate_is_checked(register, factor, status):
    best = srgm.fit("go", SYS3).params
    register(describe=named(), mvf=go, fit=lambda data: {**best, "b": factor * best["b"]})
    assert srgm.fit("mine", SYS3).status == status


def test_a_call_runs_one_models_hooks_inside_any_wrappers(register):
    seen = []

    @hookimpl(wrapper=True)
    def fit(model):
        seen.append(model)
        return (yield)

    register(describe=named(), mvf=lambda t, params: 1 / 0)
    plain = srgm.fit("pareto2", SYS3)
    register(SimpleNamespace(fit=fit))
    wrapped = srgm.fit("pareto2", SYS3)
    assert seen == ["pareto2"]
    assert (wrapped.loglik, wrapped.limit) == (plain.loglik, plain.limit)


def test_a_wrapper_can_change_the_likelihood(register):
    @hookimpl(wrapper=True)
    def loglik():
        return (yield) - 5

    plain = srgm.fit("go", SYS3)
    register(SimpleNamespace(loglik=loglik))
    assert srgm.fit("go", SYS3).loglik == pytest.approx(plain.loglik - 5)


def _after_the_data(t, params):
    if np.max(np.real(t)) > 50:
        raise OverflowError("too late")
    return go(t, params)


@pytest.mark.parametrize(
    ("hooks", "reason"),
    [
        ({"mvf": lambda t, params: 1 / 0}, "ZeroDivisionError"),
        ({"mvf": lambda t, params: sys.exit(3)}, "SystemExit"),
        ({"mvf": lambda t, params: t * np.nan}, "NaN"),
        ({"mvf": lambda t, params: np.ones((2, 7))}, "shape"),
        ({"mvf": lambda t, params: "many"}, "shape"),
        ({"mvf": lambda t, params: params["c"]}, "KeyError"),
        ({"mvf": go, "intensity": lambda t, params: 2 * go_rate(t, params)}, "derivative"),
        ({"mvf": go, "loglik": lambda data, params: np.nan}, "NaN"),
        ({"mvf": go, "loglik": lambda data, params: [1, 2]}, "one number"),
        ({"mvf": go, "fit": lambda data: 7}, "must return"),
        ({"mvf": go, "fit": lambda data: {"a": np.nan, "b": 1}}, "bad parameters"),
        ({"mvf": _after_the_data}, "too late"),
        ({"gap_distribution": lambda i, params: object()}, "logsf"),
    ],
)
def test_a_broken_plugin_fails_alone(register, hooks, reason):
    register(describe=named(), **hooks)
    analysis = srgm.analyze(SYS3, ["mine", "goel-okumoto"])
    assert [fit.model for fit in analysis.comparison.failed] == ["mine"]
    assert reason in analysis.comparison["mine"].message
    assert list(analysis.weights) == ["goel-okumoto"]


@pytest.mark.parametrize(
    ("hooks", "message"),
    [
        ({"describe": named(), "mvf": lambda time, params: time}, "time"),
        ({"describe": named(), "mfv": lambda t, params: t}, "Did you mean 'mvf'"),
        ({"describe": lambda: ModelInfo("Weibull", [A]), "mvf": go}, "already in use"),
        ({"describe": named()}, "needs an mvf"),
        ({"mvf": go}, "describe"),
    ],
)
def test_a_faulty_plugin_is_refused_and_changes_nothing(register, hooks, message):
    before = srgm.models()
    with pytest.raises(srgm.PluginError, match=message):
        register(**hooks)
    assert srgm.models() == before
    assert srgm.fit("weibull", SYS3).status == "converged"


def test_installed_plugins_are_found_and_broken_ones_named(tmp_path):
    source = Path(half_logistic.__file__).read_text()
    modules = {
        "sound": source,
        "unimportable": "import no_such_module",
        "misdeclared": source.replace("mvf(t,", "mvf(x,").replace("half-", "other-"),
        "usurper": source.replace("half-logistic", "duane"),
    }
    info = tmp_path / "mine-1.dist-info"
    info.mkdir()
    (info / "METADATA").write_text("Name: mine\nVersion: 1\n")
    (info / "entry_points.txt").write_text(
        "[srgm_plugins]\n" + "".join(f"{name} = {name}\n" for name in modules)
    )
    for name, text in modules.items():
        (tmp_path / f"{name}.py").write_text(text)
    result = subprocess.run(
        [sys.executable, "-m", "srgm_plugins", "models"],
        env={**os.environ, "PYTHONPATH": str(tmp_path)},
        capture_output=True,
        text=True,
        check=True,
    )
    assert "half-logistic" in result.stdout
    assert "rho, theta" in result.stdout
    assert sorted(line.split()[2] for line in result.stderr.splitlines()) == sorted(
        modules.keys() - {"sound"}
    )


@pytest.mark.parametrize("name", srgm.models())
def test_every_model_passes_its_check(name):
    assert srgm.check_model(name)


def _loglik_without_exposure(data, params):
    return np.log(go_rate(data.cumulative()[0], params)).sum()


@pytest.mark.parametrize(
    ("hooks", "check", "advice"),
    [
        ({"mvf": lambda t, params: go_rate(t, params) / params["b"]}, "the curve rises", "sign"),
        ({"mvf": lambda t, params: t * np.nan}, "the curve rises", "finite"),
        (
            {"intensity": lambda t, params: go_rate(t, params) / params["b"]},
            "intensity is its derivative",
            "slope of mvf",
        ),
        ({"loglik": _loglik_without_exposure}, "loglik agrees with both", "constant"),
        ({"describe": named(A, Parameter("b"))}, "units do not matter", "role"),
        ({"mvf": lambda t, params: go(t, params) ** 2}, "units do not matter", "not multiply"),
        (
            {"simulate": lambda params, end, rng: np.sort(rng.uniform(0, end, 900))},
            "parameters are recovered",
            "same process",
        ),
        (
            {"fit": lambda data: srgm.Estimate({"a": 9.0, "b": 1 / data.end})},
            "parameters are recovered",
            "fit hook",
        ),
    ],
)
def test_a_broken_model_fails_its_check(register, hooks, check, advice):
    register(**{"describe": named(), "mvf": go, **hooks})
    result = srgm.check_model("mine")
    assert not result
    first = next(c for c in result.checks if not c.passed)
    assert first.name == check
    assert advice in first.advice
