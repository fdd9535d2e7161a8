"""Hooks are called as pluggy calls them, and wrappers change only what they change."""

import functools
import pickle
from types import SimpleNamespace

import numpy as np
import pytest

import srgm_plugins as srgm
from srgm_plugins import ModelInfo, Parameter, hookimpl
from srgm_plugins._plugins.binding import ARGUMENTS
from srgm_plugins._plugins.hooks import new_manager
from srgm_plugins._plugins.registry import get_model
from tests.plugins.test_host import SYS3, go, named


def decorated(function):
    @functools.wraps(function)
    def call(*args, **keywords):
        return "decorated", function(*args, **keywords)

    return call


def only(function, **marks):
    return SimpleNamespace(fit=hookimpl(function, **marks))


class Method:
    @hookimpl
    def fit(self, options, method="mle"):
        return options, method


class ClassMethod:
    @classmethod
    @hookimpl
    def fit(cls, method="mle", model=None):
        return method, model


class StaticMethod:
    @staticmethod
    @hookimpl
    def fit(data, options=None):
        return data, options


class Decorated:
    @hookimpl
    @decorated
    def fit(self, data, method="mle"):
        return data, method


class Wrapped(Method):
    @hookimpl(specname="fit", wrapper=True)
    def new_style(self, data, model="none"):
        return data, model, (yield)

    @hookimpl(specname="fit", hookwrapper=True, trylast=True)
    def old_style(self, method="mle"):
        outcome = yield
        outcome.force_result((method, outcome.get_result()))

    @hookimpl(specname="fit", wrapper=True, trylast=True)
    def other(self):
        return "other", (yield)


class Twice(Method):
    @hookimpl(specname="fit", tryfirst=True)
    def declines(self):
        return None

    @hookimpl(specname="fit", trylast=True)
    def too_late(self):
        return "too late"


WAYS = {
    "in full": only(lambda data, method, options: (data, method, options)),
    "no arguments": only(lambda: "none"),
    "reordered": only(lambda model, options, data: (model, options, data)),
    "a default": only(lambda data, method="mle": (data, method)),
    "all defaults": only(lambda options=0, data=0, model=0: (options, data, model)),
    "a default after all": only(lambda data, method, options, model=0: model),
    "a default of its own": only(lambda data, extra=7, method="mle": (data, extra, method)),
    "keyword-only": only(lambda data, *, method="mle": (data, method)),
    "positional-only": only(lambda method, /, options=0: (method, options)),
    "stars": only(lambda method, *args, **keywords: (method, args, keywords)),
    "decorated": only(decorated(lambda options, method="mle": (options, method))),
    "partial": only(functools.partial(lambda extra, method: (extra, method), 7)),
    "specname": SimpleNamespace(mine=hookimpl(lambda method="mle": method, specname="fit")),
    "method": Method(),
    "class method": ClassMethod,
    "class method of an instance": ClassMethod(),
    "static method": StaticMethod,
    "static method of an instance": StaticMethod(),
    "decorated method": Decorated(),
    "its own wrappers": Wrapped(),
    "given twice": Twice(),
}


@pytest.mark.parametrize("outer", [False, True], ids=["alone", "wrapped"])
@pytest.mark.parametrize("way", WAYS)
def test_a_hook_is_called_as_pluggy_calls_it(register, monkeypatch, way, outer):
    def around(options, method="mle"):
        return options, method, (yield)

    plugin, manager = WAYS[way], new_manager()
    for name, hook in {"describe": named(), "mvf": lambda t, params: t}.items():
        monkeypatch.setattr(plugin, name, hookimpl(hook), raising=False)
    manager.register(register(plugin))
    if outer:
        manager.register(register(only(around, wrapper=True)))
    due = manager.hook.fit(data="D", method="M", options="O", model="mine")
    assert get_model("mine").hook("fit", lambda *_: None)("D", "M", "O") == due


def test_a_method_with_a_default_is_still_the_one_asked_for(register):
    def fit(data, method="mle"):
        k = data.n_failures / np.log(data.end / data.times).sum()
        return {"a": data.n_failures / data.end**k, "k": k} if method == "mle" else None

    register(
        describe=lambda: ModelInfo("crow", [Parameter("a", "total", power="k"), Parameter("k")]),
        mvf=lambda t, params: params["a"] * t ** params["k"],
        fit=fit,
    )
    mine, theirs = (srgm.fit(name, SYS3, "least-squares") for name in ("crow", "duane"))
    assert mine.status == "converged"
    assert mine.params["k"] == pytest.approx(theirs.params["theta"], rel=1e-6)


def wrapper(name, change=lambda value: value):
    def around():
        return change((yield))

    return SimpleNamespace(**{name: hookimpl(around, wrapper=True)})


def outcome(model, data=SYS3, method="mle"):
    fit = srgm.fit(model, data, method)
    return fit.status, fit.limit, fit.params, fit.loglik, fit.failure_rate, fit.reliability(500)


@pytest.mark.parametrize("model", srgm.models())
def test_wrappers_that_do_nothing_change_nothing(register, model):
    if srgm.describe(model).on_request:
        pytest.skip("It is fitted only on request: it is slow, or needs more than failures.")
    before = outcome(model)
    register(wrapper("mvf"))
    assert outcome(model) == before
    # A trial of `loglik` goes point by point, so it is left to the models that are quick.
    quick = len(srgm.describe(model).parameters) < 3 or model == "logistic"
    for name in {"describe", *ARGUMENTS} - (set() if quick else {"loglik"}):
        register(wrapper(name))
    assert outcome(model) == before


@pytest.mark.parametrize("method", ["mle", "least-squares", "distribution"])
def test_nor_do_they_change_a_curve_given_alone(register, method):
    register(describe=named(), mvf=go)
    before = outcome("mine", method=method)
    for name in "mvf", "log_mvf", "intensity", "loglik":
        register(wrapper(name, np.copy))
    assert outcome("mine", method=method) == before


def double_in_place(values):
    values *= 2
    return values


@pytest.mark.parametrize("model", ["goel-okumoto", "logistic"])
@pytest.mark.parametrize(
    ("name", "change"),
    [("mvf", lambda m: 2 * m), ("mvf", double_in_place), ("log_mvf", lambda m: m + np.log(2))],
)
def test_a_wrapper_that_doubles_the_curve_halves_the_total(register, model, name, change):
    data = srgm.simulate("inflection-s", {"a": 90, "b": 0.1, "c": 9}, end=50, seed=1)
    before = srgm.fit(model, data)
    register(wrapper(name, change))
    after = pickle.loads(pickle.dumps(srgm.fit(model, data)))
    assert after.status == "converged"
    assert after.params == pytest.approx({**before.params, "a": before.params["a"] / 2}, rel=1e-4)
    assert after.loglik == pytest.approx(before.loglik, abs=1e-6)
    assert after.failure_rate == pytest.approx(before.failure_rate, rel=1e-4)


def test_a_wrapper_that_acts_only_in_one_region_takes_effect(register):
    @hookimpl(wrapper=True)
    def loglik(params):
        return (yield) - max(params["a"] - 30, 0) ** 2

    free = srgm.fit("go", SYS3)
    register(SimpleNamespace(loglik=loglik))
    assert 30 < srgm.fit("go", SYS3).params["a"] < 30.2 < free.params["a"]
    penalty = (free.params["a"] - 30) ** 2
    assert srgm.evaluate("go", SYS3, free.params).loglik == pytest.approx(free.loglik - penalty)
