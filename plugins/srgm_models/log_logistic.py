"""Log-logistic: the logarithm of each fault's time to detection is logistic."""

from math import inf

import numpy as np

from srgm_plugins import Array, Limit, ModelInfo, Params, hookimpl, limits

from ._common import LOG_LOCATION_SCALE, RSRAT, softplus


@hookimpl
def describe() -> ModelInfo:
    return ModelInfo(
        "log-logistic",
        LOG_LOCATION_SCALE,
        aliases=["llogis"],
        formula="m(t) = a / (1 + exp(−(log t − mu)/sigma))",
        shape="S-shaped for sigma < 1, else concave",
        source=RSRAT,
        limits=[
            Limit(limits.PowerLaw, {"a": inf, "mu": inf, "sigma": lambda p: 1 / p["theta"]}),
        ],
    )


@hookimpl
def log_mvf(t: Array, params: Params) -> Array:
    return np.log(params["a"]) - softplus((params["mu"] - np.log(t)) / params["sigma"])


@hookimpl
def log_intensity(t: Array, params: Params) -> Array:
    sigma = params["sigma"]
    log_t = np.log(t)
    distance = np.abs(log_t - params["mu"]) / sigma
    return np.log(params["a"] / sigma) - distance - 2 * np.log1p(np.exp(-distance)) - log_t
