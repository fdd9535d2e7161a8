"""Weibull: each fault's time to detection has a Weibull distribution."""

from math import inf

import numpy as np

from srgm_plugins import Array, Limit, ModelInfo, Parameter, Params, hookimpl, limits

from ._common import SLIDES, TOTAL


@hookimpl
def describe() -> ModelInfo:
    return ModelInfo(
        "weibull",
        [TOTAL, Parameter("b", "rate", power="c"), Parameter("c")],
        aliases=["lxvmin", "generalized-goel"],
        formula="m(t) = a(1 − e^(−b·t^c))",
        shape="S-shaped for c > 1, else concave",
        source=SLIDES,
        limits=[
            Limit(limits.PowerLaw, {"a": inf, "b": 0, "c": lambda p: p["theta"]}),
        ],
    )


@hookimpl
def mvf(t: Array, params: Params) -> Array:
    return -params["a"] * np.expm1(-params["b"] * np.exp(params["c"] * np.log(t)))


@hookimpl
def log_intensity(t: Array, params: Params) -> Array:
    a, b, c = params["a"], params["b"], params["c"]
    log_t = np.log(t)
    return np.log(a * b * c) + (c - 1) * log_t - b * np.exp(c * log_t)
