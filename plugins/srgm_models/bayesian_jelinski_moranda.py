"""Bayesian Jelinski-Moranda: gap rates fall from `rate` in steps of `phi`, both with gamma priors.

The program is fault-free once the next rate would not be positive.
"""

from collections.abc import Mapping
from typing import Any

import numpy as np

from srgm_plugins import (
    Array,
    Estimate,
    FailureTimes,
    InputError,
    ModelInfo,
    Parameter,
    Params,
    hookimpl,
)

from ._common import Exponential
from ._posterior import JelinskiMorandaPosterior
from ._priors import GammaPrior
from ._quadrature import Quadrature


@hookimpl
def describe() -> ModelInfo:
    return ModelInfo(
        "bayesian-jelinski-moranda",
        [Parameter("rate", "rate"), Parameter("phi", "rate")],
        aliases=["bjm"],
        formula="gap i is exponential with rate max(rate − (i − 1)·phi, 0)",
        shape="concave",
        source="Littlewood and Sofer, A Bayesian modification to the Jelinski-Moranda model",
        options=["rate_prior", "phi_prior"],
    )


@hookimpl
def gap_distribution(i: Array, params: Params) -> Exponential:
    return Exponential(np.maximum(params["rate"] - (i - 1) * params["phi"], 0))


@hookimpl
def mvf(t: Array, params: Params) -> Array:
    return -params["rate"] / params["phi"] * np.expm1(-params["phi"] * t)


@hookimpl
def log_intensity(t: Array, params: Params) -> Array:
    return np.log(params["rate"]) - params["phi"] * t


@hookimpl
def fit(data: FailureTimes, options: Mapping[str, Any]) -> Estimate:
    priors = [options.get(name, GammaPrior()) for name in ("rate_prior", "phi_prior")]
    if not all(isinstance(prior, GammaPrior) for prior in priors):
        raise InputError("rate_prior and phi_prior must each be a srgm_models.GammaPrior.")
    if not data.gaps[:-1].any() and not any(prior.rate for prior in priors):
        return Estimate(
            status="failed",
            message="All gaps but the last are zero, so flat priors give no proper posterior. "
            "Give a gamma prior.",
        )
    sums = Quadrature(data, *priors)
    return Estimate(
        sums.means(),
        message="Bayesian: predictions come from the posterior, and the parameters shown are its "
        "means. It has no AIC; compare it by its predictions.",
        posterior=JelinskiMorandaPosterior(sums),
    )
