"""Truncated Gumbel (minimum): the rate at which each fault is found grows exponentially."""

from math import inf

import numpy as np

from srgm_plugins import (
    Array,
    FailureData,
    Limit,
    ModelInfo,
    Params,
    Reparametrization,
    hookimpl,
    limits,
)

from ._common import LOCATION_SCALE, RSRAT, constant_rate, gumbel_axes


def _hazard(t: Array, params: Params) -> Array:
    """The cumulative hazard from time 0."""
    sigma = params["sigma"]
    return -np.exp((t - params["mu"]) / sigma) * np.expm1(-t / sigma)


@hookimpl
def describe() -> ModelInfo:
    return ModelInfo(
        "truncated-gumbel-min",
        LOCATION_SCALE,
        aliases=["txvmin"],
        formula="m(t) = a(1 − exp(e^(−mu/sigma) − e^((t − mu)/sigma)))",
        shape="S-shaped for mu > 0, else concave",
        source=RSRAT,
        limits=[
            constant_rate(a=inf, mu=0, sigma=inf),
            Limit(limits.ExponentialDecay, {"a": lambda p: p["a"], "mu": -inf, "sigma": inf}),
            Limit(limits.ExponentialGrowth, {"a": inf, "mu": inf, "sigma": lambda p: 1 / p["b"]}),
        ],
    )


@hookimpl
def mvf(t: Array, params: Params) -> Array:
    return -params["a"] * np.expm1(-_hazard(t, params))


@hookimpl
def log_intensity(t: Array, params: Params) -> Array:
    z = (t - params["mu"]) / params["sigma"]
    return np.log(params["a"] / params["sigma"]) + z - _hazard(t, params)


@hookimpl
def reparametrize(data: FailureData) -> Reparametrization:
    return gumbel_axes("time", sign=-1, origin=0, unit=data.end)
