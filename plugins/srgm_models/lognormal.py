"""Lognormal: the logarithm of each fault's time to detection is normal."""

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

from ._common import LOG_LOCATION_SCALE, RSRAT, normal_axes


@hookimpl
def describe() -> ModelInfo:
    return ModelInfo(
        "lognormal",
        LOG_LOCATION_SCALE,
        aliases=["lnorm", "log-normal"],
        formula="m(t) = a·Φ((log t − mu)/sigma)",
        shape="S-shaped",
        source=RSRAT,
        limits=[
            Limit(limits.PowerLaw, {"a": inf, "mu": inf, "sigma": inf}),
        ],
    )


@hookimpl
def log_mvf(t: Array, params: Params) -> Array:
    return np.log(params["a"]) + log_ndtr((np.log(t) - params["mu"]) / params["sigma"])


@hookimpl
def log_intensity(t: Array, params: Params) -> Array:
    sigma = params["sigma"]
    log_t = np.log(t)
    z = (log_t - params["mu"]) / sigma
    return np.log(params["a"] / (sigma * np.sqrt(2 * np.pi))) - z * z / 2 - log_t


@hookimpl
def reparametrize(data: FailureData) -> Reparametrization:
    return normal_axes("log-time", data)
