"""Log-Gumbel (maximum): each fault's time to detection has a Fréchet distribution."""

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

from ._common import LOG_LOCATION_SCALE, RSRAT, gumbel_axes


@hookimpl
def describe() -> ModelInfo:
    return ModelInfo(
        "log-gumbel-max",
        LOG_LOCATION_SCALE,
        aliases=["frechet", "fréchet", "lxvmax"],
        formula="m(t) = a·exp(−exp(−(log t − mu)/sigma))",
        shape="S-shaped",
        source=RSRAT,
        limits=[
            Limit(limits.PowerLaw, {"a": inf, "mu": inf, "sigma": inf}),
        ],
    )


@hookimpl
def log_mvf(t: Array, params: Params) -> Array:
    return np.log(params["a"]) - np.exp((params["mu"] - np.log(t)) / params["sigma"])


@hookimpl
def log_intensity(t: Array, params: Params) -> Array:
    sigma = params["sigma"]
    log_t = np.log(t)
    w = (params["mu"] - log_t) / sigma
    return np.log(params["a"] / sigma) + w - np.exp(w) - log_t


@hookimpl
def reparametrize(data: FailureData) -> Reparametrization:
    return gumbel_axes("log-time", sign=1, origin=np.log(data.end), unit=1)
