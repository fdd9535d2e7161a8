"""R's five mean value functions, slips included."""

from __future__ import annotations

import numpy as np
from numpy.typing import ArrayLike

from srgm_plugins import InputError

from ._arguments import scalars, times
from ._arithmetic import Array, cumsum, log, power
from ._warnings import ReliabilityWarning, warn


def mvf_duane(rho: float, theta: float, t: ArrayLike) -> Array:
    """R's `mvf.duane`: `rho·t^theta`."""
    rho, theta = scalars(rho=rho, theta=theta)
    if not (rho > 0 and theta > 0):
        raise InputError(
            f"rho and theta should be larger than 0, and are {rho:g} and {theta:g}: if duane "
            "returned them, fit with srgm.fit instead."
        )
    with np.errstate(all="ignore"):
        return rho * power(times(t), theta)


def mvf_mor(D: float, theta: float, t: ArrayLike) -> Array:
    """R's `mvf.mor`: `log(D·theta·e^theta·t + 1) / theta`."""
    D, theta = scalars(D=D, theta=theta)
    if not theta > 0:
        raise InputError(
            f"theta should be larger than 0, and is {theta:g}: fit with an init between 0 and 1."
        )
    with np.errstate(all="ignore"):
        return 1 / theta * log(D * theta * np.exp(theta) * times(t) + 1)


def mvf_musa(theta0: float, theta1: float, t: ArrayLike) -> Array:
    """R's `mvf.musa`: `theta0·log(theta1·t + 1)`."""
    theta0, theta1 = scalars(theta0=theta0, theta1=theta1)
    with np.errstate(all="ignore"):
        return theta0 * log(theta1 * times(t) + 1)


def mvf_ver_lin(theta0: float, theta1: float, rho: float, t: ArrayLike) -> Array:
    """R's `mvf.ver.lin`: `sqrt(theta0² + 2·theta1·t·rho) / theta1`, which is not 0 at time 0."""
    theta0, theta1, rho = _verall_parameters(theta0, theta1, rho)
    with np.errstate(all="ignore"):
        return 1 / theta1 * np.sqrt(theta0 * theta0 + 2 * theta1 * times(t) * rho)


def mvf_ver_quad(theta0: float, theta1: float, rho: float, t: ArrayLike) -> Array:
    """R's `mvf.ver.quad`. It alone accumulates `t`, and it is NaN for positive parameters."""
    theta0, theta1, rho = _verall_parameters(theta0, theta1, rho)
    with np.errstate(all="ignore"):
        # This is Cardano's formula for the root of a cubic.
        c = cumsum(times(t))
        k = power(rho - 1, 1 / 3) / power(18 * theta1, 1 / 3)
        r = power(c * c + 4 * power(theta0, 3) / (9 * power(rho - 1, 2) * theta1), 1 / 2)
        values = 3 * k * (power(c + r, 1 / 3) + power(c - r, 1 / 3))
    undefined = np.isnan(values).sum()
    if undefined:
        warn(
            f"mvf.ver.quad is NaN at {undefined} of {len(values)} times, as in R, whose formula "
            "takes a root of a negative number. For the curve, use srgm.fit("
            '"littlewood-verrall-quadratic", srgm.FailureTimes.from_gaps(t)).mvf(times), '
            "after `import srgm_plugins as srgm`.",
            ReliabilityWarning,
        )
    return values


def _verall_parameters(theta0: float, theta1: float, rho: float) -> tuple[float, float, float]:
    theta0, theta1, rho = scalars(theta0=theta0, theta1=theta1, rho=rho)
    if not abs(theta1) > 0:
        raise InputError("theta1 should not be equal 0, as the formula divides by it: change it.")
    return theta0, theta1, rho
