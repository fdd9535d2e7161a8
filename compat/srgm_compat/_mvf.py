"""R's five mean value functions, with the same formulas even where R's are mistaken."""

from __future__ import annotations

import numpy as np
from numpy.typing import ArrayLike

from srgm_plugins import InputError

from ._arguments import scalars, times
from ._arithmetic import Array, cumsum, log, power
from ._warnings import ReliabilityWarning, warn


def mvf_duane(rho: float, theta: float, t: ArrayLike) -> Array:
    """Return the failures that the Duane model expects by each time, as R's `mvf.duane` does.

    The formula is `rho·t^theta`.

    Args:
        rho: The Duane curve's scale, above 0.
        theta: The Duane curve's exponent, above 0.
        t: A time since testing began, or a vector of such times.

    Returns:
        An array with one value for each time, even for a single time.

    Example:
        >>> from srgm_compat import mvf_duane
        >>> mvf_duane(rho=0.6, theta=0.5, t=[100, 10000]).round(1).tolist()
        [6.0, 60.0]
    """
    rho, theta = scalars(rho=rho, theta=theta)
    if not (rho > 0 and theta > 0):
        raise InputError(
            f"rho and theta should be larger than 0, and are {rho:g} and {theta:g}: if duane "
            "returned them, fit with srgm.fit instead."
        )
    with np.errstate(all="ignore"):
        return rho * power(times(t), theta)


def mvf_mor(D: float, theta: float, t: ArrayLike) -> Array:
    """Return the failures that Moranda's model expects by each time, as R's `mvf.mor` does.

    The formula is `log(D·theta·e^theta·t + 1) / theta`.

    Args:
        D: The failure rate at the start of testing.
        theta: The fall in the logarithm of the failure rate with each fix, above 0.
        t: A time since testing began, or a vector of such times.

    Returns:
        An array with one value for each time, even for a single time.

    Example:
        >>> from srgm_compat import mvf_mor
        >>> mvf_mor(D=0.01, theta=0.02, t=[100, 10000]).round(1).tolist()
        [1.0, 55.6]
    """
    D, theta = scalars(D=D, theta=theta)
    if not theta > 0:
        raise InputError(
            f"theta should be larger than 0, and is {theta:g}: fit with an init between 0 and 1."
        )
    with np.errstate(all="ignore"):
        return 1 / theta * log(D * theta * np.exp(theta) * times(t) + 1)


def mvf_musa(theta0: float, theta1: float, t: ArrayLike) -> Array:
    """Return the failures that Musa-Okumoto expects by each time, as R's `mvf.musa` does.

    The formula is `theta0·log(theta1·t + 1)`.

    Args:
        theta0: The Musa-Okumoto curve's scale, in failures.
        theta1: The Musa-Okumoto curve's rate, per unit of time.
        t: A time since testing began, or a vector of such times.

    Returns:
        An array with one value for each time, even for a single time.

    Example:
        >>> from srgm_compat import mvf_musa
        >>> mvf_musa(theta0=42, theta1=0.0003, t=[100, 10000]).round(1).tolist()
        [1.2, 58.2]
    """
    theta0, theta1 = scalars(theta0=theta0, theta1=theta1)
    with np.errstate(all="ignore"):
        return theta0 * log(theta1 * times(t) + 1)


def mvf_ver_lin(theta0: float, theta1: float, rho: float, t: ArrayLike) -> Array:
    """Return the curve of the linear Littlewood-Verall model, as R's `mvf.ver.lin` does.

    The formula is `sqrt(theta0² + 2·theta1·t·rho) / theta1`. It is meant to be the expected number
    of failures by each time, but it is not 0 at time 0.

    Args:
        theta0: The constant term of the model's `theta0 + theta1·i`.
        theta1: The coefficient in that expression. It must not be 0.
        rho: The shape of the gamma distribution of the failure rate.
        t: A time since testing began, or a vector of such times.

    Returns:
        An array with one value for each time, even for a single time.

    Example:
        >>> from srgm_compat import mvf_ver_lin
        >>> mvf_ver_lin(theta0=100, theta1=40, rho=4, t=[100, 10000]).round(1).tolist()
        [5.1, 44.8]
    """
    theta0, theta1, rho = _verall_parameters(theta0, theta1, rho)
    with np.errstate(all="ignore"):
        return 1 / theta1 * np.sqrt(theta0 * theta0 + 2 * theta1 * times(t) * rho)


def mvf_ver_quad(theta0: float, theta1: float, rho: float, t: ArrayLike) -> Array:
    """Return the curve of the quadratic Littlewood-Verall model, as R's `mvf.ver.quad` does.

    R's formula takes a root of a negative number for ordinary positive parameters. The result is
    then NaN, as in R, and a `ReliabilityWarning` says so. For a usable curve, fit the model
    "littlewood-verrall-quadratic" with `srgm_plugins.fit`.

    Args:
        theta0: The constant term of the model's `theta0 + theta1·i²`.
        theta1: The coefficient in that expression. It must not be 0.
        rho: The shape of the gamma distribution of the failure rate.
        t: The times between failures. Unlike the other four mean value functions, this one adds
            them up itself.

    Returns:
        An array with one value for each failure.

    Example:
        >>> import warnings
        >>> from srgm_compat import ReliabilityWarning, mvf_ver_quad
        >>> with warnings.catch_warnings():
        ...     warnings.simplefilter("ignore", ReliabilityWarning)
        ...     print(mvf_ver_quad(theta0=100, theta1=0.5, rho=4, t=[3, 30, 113]))
        [nan nan nan]
    """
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
