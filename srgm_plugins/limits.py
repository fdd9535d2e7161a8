"""Curves that many models tend to at the edge of their parameter range.

Name one in a `Limit` and it is fitted beside the model. For a model that declares none, the
estimator looks among these for the one that its search was heading to. Where a limit has a `fit`
hook, the estimator climbs from its answer and needs no grid.
"""

import numpy as np

from ._data import Array, FailureData
from ._plugins import exponents
from ._plugins.declarations import ModelInfo, Parameter, Params
from ._plugins.marker import hookimpl

__all__ = [
    "ConstantRate",
    "ExponentialDecay",
    "ExponentialGrowth",
    "LinearRate",
    "Logarithmic",
    "PowerLaw",
]

_TOTAL = Parameter("a", "total")
_RATE = Parameter("b", "rate")


class ConstantRate:
    """m(t) = rate·t: no growth and no decay."""

    @staticmethod
    @hookimpl
    def describe() -> ModelInfo:
        return ModelInfo("constant rate", [Parameter("rate", "total", power=1)])

    @staticmethod
    @hookimpl
    def mvf(t: Array, params: Params) -> Array:
        return params["rate"] * t

    @staticmethod
    @hookimpl
    def intensity(params: Params) -> Array:
        return params["rate"]


class LinearRate:
    """m(t) = rho·t²."""

    @staticmethod
    @hookimpl
    def describe() -> ModelInfo:
        return ModelInfo("linearly rising rate", [Parameter("rho", "total", power=2)])

    @staticmethod
    @hookimpl
    def mvf(t: Array, params: Params) -> Array:
        return params["rho"] * t**2

    @staticmethod
    @hookimpl
    def intensity(t: Array, params: Params) -> Array:
        return 2 * params["rho"] * t


class PowerLaw:
    """m(t) = rho·t^theta."""

    @staticmethod
    @hookimpl
    def describe() -> ModelInfo:
        return ModelInfo(
            "power law", [Parameter("rho", "total", power="theta"), Parameter("theta")]
        )

    @staticmethod
    @hookimpl
    def log_mvf(t: Array, params: Params) -> Array:
        return np.log(params["rho"]) + params["theta"] * np.log(t)

    @staticmethod
    @hookimpl
    def log_intensity(t: Array, params: Params) -> Array:
        return np.log(params["rho"] * params["theta"]) + (params["theta"] - 1) * np.log(t)

    @staticmethod
    @hookimpl
    def fit(data: FailureData, method: str) -> dict[str, float] | None:
        if method != "mle":
            return None
        theta = exponents.of_power(data)
        if not theta:
            return None
        return {"rho": data.n_failures * np.exp(-theta * np.log(data.end)), "theta": theta}


class Logarithmic:
    """m(t) = a·log(1 + bt)."""

    @staticmethod
    @hookimpl
    def describe() -> ModelInfo:
        return ModelInfo("logarithmic (Musa-Okumoto) curve", [_TOTAL, _RATE])

    @staticmethod
    @hookimpl
    def mvf(t: Array, params: Params) -> Array:
        return params["a"] * np.log1p(params["b"] * t)

    @staticmethod
    @hookimpl
    def log_intensity(t: Array, params: Params) -> Array:
        return np.log(params["a"] * params["b"]) - np.log1p(params["b"] * t)


class ExponentialDecay:
    """m(t) = a(1 − e^(−bt))."""

    @staticmethod
    @hookimpl
    def describe() -> ModelInfo:
        return ModelInfo("exponential (Goel-Okumoto) curve", [_TOTAL, _RATE])

    @staticmethod
    @hookimpl
    def mvf(t: Array, params: Params) -> Array:
        return -params["a"] * np.expm1(-params["b"] * t)

    @staticmethod
    @hookimpl
    def log_intensity(t: Array, params: Params) -> Array:
        return np.log(params["a"] * params["b"]) - params["b"] * t

    @staticmethod
    @hookimpl
    def fit(data: FailureData, method: str) -> dict[str, float] | None:
        if method != "mle":
            return None
        b = exponents.of_decay(data)
        if not b:
            return None
        return {"a": -data.n_failures / np.expm1(-b), "b": b / data.end}


class ExponentialGrowth:
    """m(t) = a(e^(bt) − 1)."""

    @staticmethod
    @hookimpl
    def describe() -> ModelInfo:
        return ModelInfo("exponentially rising rate", [_TOTAL, _RATE])

    @staticmethod
    @hookimpl
    def log_mvf(t: Array, params: Params) -> Array:
        bt = params["b"] * t
        return np.log(-params["a"] * np.expm1(-bt)) + bt

    @staticmethod
    @hookimpl
    def log_intensity(t: Array, params: Params) -> Array:
        return np.log(params["a"] * params["b"]) + params["b"] * t

    @staticmethod
    @hookimpl
    def fit(data: FailureData, method: str) -> dict[str, float] | None:
        if method != "mle":
            return None
        b = exponents.of_growth(data)
        if not b:
            return None
        return {"a": data.n_failures / np.expm1(b), "b": b / data.end}
