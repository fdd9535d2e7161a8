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
    """R's `duane`: `rho` and `theta` from the times between failures.

    `method` is a method of R's `optim`, and further keywords go to its `control` list.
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
    """R's `littlewood.verall`: `theta0`, `theta1` and `rho` from the times between failures.

    `linear=False` fits the quadratic form. `method` is a method of R's `optim`, and further
    keywords go to its `control` list. As in R, the search runs again from its first result.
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
    """R's `moranda.geometric`: `D` and `theta` from the times between failures.

    `init` is the interval that is searched for `exp(-theta)`, to the accuracy `tol`.
    """
    t = times(t)
    with np.errstate(all="ignore"):
        phi = optimize(_objectives.moranda_geometric(t), init, tol)
        weighted = total(power(phi, np.arange(1.0, len(t) + 1)) * t)
        fit = MorandaGeometric(float(phi * len(t) / weighted), float(-log(phi)))
    check("moranda-geometric", t, fit)
    return fit


def musa_okumoto(t: ArrayLike, init: ArrayLike = (0, 1), tol: float = _DEFAULT_TOL) -> MusaOkumoto:
    """R's `musa.okumoto`: `theta0` and `theta1` from the times between failures.

    `init` is the interval that is searched for `theta1`, to the accuracy `tol`.
    """
    t = times(t)
    with np.errstate(all="ignore"):
        theta1 = optimize(_objectives.musa_okumoto(t), init, tol)
        fit = MusaOkumoto(float(len(t) / log(1 + theta1 * total(t))), theta1)
    check("musa-okumoto", t, fit)
    return fit
