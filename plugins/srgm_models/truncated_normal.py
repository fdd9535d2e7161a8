"""Truncated normal: the failure rate is a bell curve, cut off at time 0."""

from math import inf

import numpy as np
from scipy.special import log_ndtr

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

from ._common import LOCATION_SCALE, RSRAT, constant_rate, log1mexp, normal_axes


@hookimpl
def describe() -> ModelInfo:
    return ModelInfo(
        "truncated-normal",
        LOCATION_SCALE,
        aliases=["tnorm"],
        formula="m(t) = a(Φ((t − mu)/sigma) − Φ(−mu/sigma)) / Φ(mu/sigma)",
        shape="S-shaped for mu > 0, else concave",
        source=RSRAT,
        limits=[
            constant_rate(a=inf, mu=0, sigma=inf),
            Limit(limits.ExponentialDecay, {"a": lambda p: p["a"], "mu": -inf, "sigma": inf}),
            Limit(limits.ExponentialGrowth, {"a": inf, "mu": inf, "sigma": inf}),
        ],
    )


@hookimpl
def log_mvf(t: Array, params: Params) -> Array:
    start = -params["mu"] / params["sigma"]
    z = (t - params["mu"]) / params["sigma"]
    # Subtract in the tail that the start lies in, where the two probabilities are small.
    side = np.where(start < 0, 1, -1)
    first = log_ndtr(side * start)
    last = log_ndtr(side * z)
    mass = np.maximum(first, last) + log1mexp(np.abs(first - last))
    whole = log_ndtr(-start)
    # Near the total, the share still to come is what can be had exactly.
    rest = np.where(start < 0, -np.expm1(last) / np.exp(whole), np.exp(last - first))
    return np.log(params["a"]) + np.where(rest < 0.5, np.log1p(-rest), mass - whole)


@hookimpl
def log_intensity(t: Array, params: Params) -> Array:
    mu, sigma = params["mu"], params["sigma"]
    z = (t - mu) / sigma
    return np.log(params["a"] / (sigma * np.sqrt(2 * np.pi))) - log_ndtr(mu / sigma) - z * z / 2


@hookimpl
def reparametrize(data: FailureData) -> Reparametrization:
    return normal_axes("time", data)
