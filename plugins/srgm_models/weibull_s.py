"""Weibull, more S-shaped: the delayed S curve on a power of time."""

from math import inf

import numpy as np

from srgm_plugins import Array, Limit, ModelInfo, Parameter, Params, hookimpl, limits

from ._common import SLIDES, TOTAL, erlang2


@hookimpl
def describe() -> ModelInfo:
    return ModelInfo(
        "weibull-s",
        [TOTAL, Parameter("b", "rate", power="c"), Parameter("c")],
        aliases=["weibull-more-s-shaped"],
        formula="m(t) = a(1 − (1 + b·t^c)e^(−b·t^c))",
        shape="S-shaped for c > 1/2, else concave",
        source=SLIDES,
        limits=[
            Limit(limits.PowerLaw, {"a": inf, "b": 0, "c": lambda p: p["theta"] / 2}),
        ],
    )


@hookimpl
def mvf(t: Array, params: Params) -> Array:
    return params["a"] * erlang2(params["b"] * np.exp(params["c"] * np.log(t)))


@hookimpl
def log_intensity(t: Array, params: Params) -> Array:
    a, b, c = params["a"], params["b"], params["c"]
    log_t = np.log(t)
    return np.log(a * c) + 2 * np.log(b) + (2 * c - 1) * log_t - b * np.exp(c * log_t)
