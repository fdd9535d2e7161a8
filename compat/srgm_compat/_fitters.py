"""R's four fitters. Each gives R's number, found R's way, and warns where that is wrong."""

from __future__ import annotations

import numpy as np
from numpy.typing import ArrayLike

from . import _objectives
from ._arguments import is_linear, times
from ._arithmetic import log, power, total
from ._check import check
from ._estimates import Duane, LittlewoodVerall, MorandaGeometric, MusaOkumoto
from ._optim import optim
from ._optimize import optimize

# R's default accuracy for `optimize`: the fourth root of the machine's precision.
_DEFAULT_TOL = 2.0**-13


def duane(
    t: ArrayLike,
    init: ArrayLike = (1, 1),
    method: str = "Nelder-Mead",
    maxit: float = 10000,
    **control: ArrayLike,
) -> Duane:
    """Fit the Duane model, as R's `duane` does.

    The model expects `rho·t^theta` failures by time `t`. `duane.plot` is the same as `duane_plot`.
    The result is R's. If it is not the maximum-likelihood estimate, a `ReliabilityWarning` says so.

    Args:
        t: The times between failures: a list, an array or a pandas column.
        init: The values of `rho` and `theta` at which the search starts.
        method: A method of R's `optim`: "Nelder-Mead", "BFGS", "CG", "L-BFGS-B" or "SANN". Any
            unique prefix of the name will do.
        maxit: The limit on the search's iterations, as `optim` counts them for that method.
        **control: Further entries of the `control` list of `optim`, such as `reltol`, `parscale`
            and `ndeps`. For SANN, `seed` takes the place of R's `set.seed`. An unknown name gives
            a warning.

    Returns:
        The estimates `rho` and `theta`. Read one as `fit.rho` or `fit["rho"]`.

    Raises:
        DataError: `t` is empty, or has a negative, missing or infinite value.
        InputError: Another argument is invalid, or R would stop with an error.

    Example:
        >>> import srgm_plugins as srgm
        >>> from srgm_compat import duane
        >>> t = srgm.example("r-example").gaps
        >>> fit = duane(t)
        >>> round(fit.rho, 3), round(fit.theta, 3)
        (0.612, 0.474)
    """
    t = times(t)
    options = {"maxit": maxit, **control}
    with np.errstate(all="ignore"):
        rho, theta = optim(_objectives.duane(t), 2, init, method, options)
    fit = Duane(rho, theta)
    check("duane", t, fit)
    return fit


def littlewood_verall(
    t: ArrayLike,
    linear: bool = True,
    init: ArrayLike = (1, 1, 1),
    method: str = "Nelder-Mead",
    maxit: float = 10000,
    **control: ArrayLike,
) -> LittlewoodVerall:
    """Fit the Littlewood-Verall model, as R's `littlewood.verall` does.

    In this model, the failure rate during gap number `i` has a gamma distribution with shape `rho`.
    Its rate parameter is `theta0 + theta1·i` in the linear form, and `theta0 + theta1·i²` in the
    quadratic form. As in R, the search runs twice, the second time from its first result.
    The result is R's. If it is not the maximum-likelihood estimate, a `ReliabilityWarning` says so.

    Args:
        t: The times between failures: a list, an array or a pandas column.
        linear: True for the linear form of Littlewood-Verall, and False for the quadratic form.
        init: The values of `theta0`, `theta1` and `rho` at which the search starts.
        method: A method of R's `optim`: "Nelder-Mead", "BFGS", "CG", "L-BFGS-B" or "SANN". Any
            unique prefix of the name will do.
        maxit: The limit on the search's iterations, as `optim` counts them for that method.
        **control: Further entries of the `control` list of `optim`, such as `reltol`, `parscale`
            and `ndeps`. For SANN, `seed` takes the place of R's `set.seed`. An unknown name gives
            a warning.

    Returns:
        The estimates `theta0`, `theta1` and `rho`. Read one as `fit.rho` or `fit["rho"]`.

    Raises:
        DataError: `t` is empty, or has a negative, missing or infinite value.
        InputError: Another argument is invalid, or R would stop with an error.

    Example:
        >>> import srgm_plugins as srgm
        >>> from srgm_compat import littlewood_verall
        >>> t = srgm.example("r-example").gaps
        >>> fit = littlewood_verall(t, linear=True)
        >>> round(fit.theta0, 1), round(fit.theta1, 1), round(fit.rho, 1)
        (44.9, 44.5, 6.2)
    """
    t = times(t)
    linear = is_linear(linear)
    with np.errstate(all="ignore"):
        objective = _objectives.littlewood_verall(t, linear)
        shortcut = _objectives.littlewood_verall_shortcut(t, linear)
        options = {"maxit": maxit, **control}
        first = optim(objective, 3, init, method, options, shortcut)
        fit = LittlewoodVerall(*optim(objective, 3, first, method, options, shortcut))
    if linear:
        check("littlewood-verrall-linear", t, fit)
    else:
        check("littlewood-verrall-quadratic", t, fit)
    return fit


def moranda_geometric(
    t: ArrayLike, init: ArrayLike = (0, 1), tol: float = _DEFAULT_TOL
) -> MorandaGeometric:
    """Fit Moranda's geometric model, as R's `moranda.geometric` does.

    The failure rate starts at `D`, and each fix multiplies it by `exp(-theta)`.
    The result is R's. If it is not the maximum-likelihood estimate, a `ReliabilityWarning` says so.

    Args:
        t: The times between failures: a list, an array or a pandas column.
        init: The two ends of the interval in which `exp(-theta)` is searched for.
        tol: The accuracy at which the search stops. The default is R's, about 0.00012.

    Returns:
        The estimates `D` and `theta`. Read one as `fit.D` or `fit["D"]`.

    Raises:
        DataError: `t` is empty, or has a negative, missing or infinite value.
        InputError: Another argument is invalid, or R would stop with an error.

    Example:
        >>> import srgm_plugins as srgm
        >>> from srgm_compat import moranda_geometric
        >>> t = srgm.example("r-example").gaps
        >>> fit = moranda_geometric(t)
        >>> round(fit.D, 4), round(fit.theta, 4)
        (0.0111, 0.0236)
    """
    t = times(t)
    with np.errstate(all="ignore"):
        phi = optimize(_objectives.moranda_geometric(t), init, tol)
        weighted = total(power(phi, np.arange(1.0, len(t) + 1)) * t)
        fit = MorandaGeometric(float(phi * len(t) / weighted), float(-log(phi)))
    check("moranda-geometric", t, fit)
    return fit


def musa_okumoto(t: ArrayLike, init: ArrayLike = (0, 1), tol: float = _DEFAULT_TOL) -> MusaOkumoto:
    """Fit the Musa-Okumoto model, as R's `musa.okumoto` does.

    The model expects `theta0·log(theta1·t + 1)` failures by time `t`.
    The result is R's. If it is not the maximum-likelihood estimate, a `ReliabilityWarning` says so.

    Args:
        t: The times between failures: a list, an array or a pandas column.
        init: The two ends of the interval in which `theta1` is searched for. With the default, the
            search often runs to the upper end and misses the maximum.
        tol: The accuracy at which the search stops. The default is R's, about 0.00012.

    Returns:
        The estimates `theta0` and `theta1`. Read one as `fit.theta0` or `fit["theta0"]`.

    Raises:
        DataError: `t` is empty, or has a negative, missing or infinite value.
        InputError: Another argument is invalid, or R would stop with an error.

    Example:
        >>> import srgm_plugins as srgm
        >>> from srgm_compat import musa_okumoto
        >>> t = srgm.example("r-example").gaps
        >>> fit = musa_okumoto(t, init=(0, 0.001), tol=1e-12)
        >>> round(fit.theta0, 1), round(fit.theta1, 6)
        (42.1, 0.000274)
    """
    t = times(t)
    with np.errstate(all="ignore"):
        theta1 = optimize(_objectives.musa_okumoto(t), init, tol)
        fit = MusaOkumoto(float(len(t) / log(1 + theta1 * total(t))), theta1)
    check("musa-okumoto", t, fit)
    return fit
