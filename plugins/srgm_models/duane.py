"""Duane: failures grow as a power of time, so there is no finite total."""

from srgm_plugins import Exact, FailureData, FailureTimes, ModelInfo, Parameter, hookimpl, limits

from . import _crow
from ._common import R_PACKAGE


@hookimpl
def describe() -> ModelInfo:
    return ModelInfo(
        "duane",
        [Parameter("rho", "total", power="theta"), Parameter("theta")],
        aliases=["power-law", "crow-amsaa"],
        formula="m(t) = rho·t^theta",
        shape="concave for theta < 1; no finite total",
        source=R_PACKAGE,
    )


@hookimpl
def exact(data: FailureData) -> Exact | None:
    if isinstance(data, FailureTimes):
        return _crow.results(data)
    return None


log_mvf = limits.PowerLaw.log_mvf
log_intensity = limits.PowerLaw.log_intensity
