"""R's `optim`: choose the method, scale the problem, and search."""

from __future__ import annotations

import math
from collections.abc import Callable, Mapping
from contextlib import suppress

import numpy as np

from srgm_plugins import InputError

from ._annealing import anneal
from ._arguments import vector
from ._control import Control, Objective, Point, Shortcut, check_length, read_control
from ._gradient import bfgs, conjugate_gradients, l_bfgs_b
from ._nelder_mead import TooClose, nelder_mead
from ._warnings import warn

_METHODS: dict[str, Callable[[Objective, Point, Control], Point]] = {
    "Nelder-Mead": nelder_mead,
    "BFGS": bfgs,
    "CG": conjugate_gradients,
    "L-BFGS-B": l_bfgs_b,
    "SANN": anneal,
}


def optim(
    objective: Objective,
    dimension: int,
    init: object,
    method: str,
    options: Mapping[str, object],
    shortcut: Shortcut | None = None,
) -> Point:
    """The point at which the search ends.

    As in R, numbers in `init` beyond `dimension` take part in the search but not in the result.
    """
    method = _match(method)
    x: Point = vector(init, "init").tolist()
    if len(x) < dimension:
        raise InputError(
            f"function cannot be evaluated at initial parameters: init needs {dimension} numbers, "
            f"one for each parameter, and has {len(x)}."
        )
    control = read_control(options, len(x))
    check_length("parscale", control.parscale, len(x))
    if method == "L-BFGS-B" and options.keys() & {"reltol", "abstol"}:
        warn("method L-BFGS-B uses 'factr' (and 'pgtol') instead of 'reltol' and 'abstol'")
    if control.maxit > 0:
        start = np.divide(x, control.parscale).tolist()
        end = _search(method, objective, shortcut, start, control)
        x = np.multiply(end, control.parscale).tolist()
    return x[:dimension]


def _search(
    method: str, objective: Objective, shortcut: Shortcut | None, start: Point, control: Control
) -> Point:
    # Nelder-Mead only compares values. While no comparison is close, R's last bits cannot matter.
    if shortcut and method == "Nelder-Mead" and control.fnscale == 1:
        with suppress(TooClose):
            return nelder_mead(_scaled(shortcut.objective, control), start, control, shortcut.doubt)
    return _METHODS[method](_scaled(objective, control), start, control)


def _match(method: str) -> str:
    """The full name of a method, from any unique prefix of it."""
    names = []
    if isinstance(method, str):
        names = [name for name in (*_METHODS, "Brent") if name.startswith(method)]
    remedy = f"give one of {', '.join(_METHODS)}, or a unique prefix of it."
    if not names:
        raise InputError(f"method {method!r} is unknown: {remedy}")
    if len(names) > 1:
        raise InputError(f"method {method!r} is ambiguous: {remedy}")
    if names == ["Brent"]:
        raise InputError(
            f'method = "Brent" is only available for one-dimensional optimization: {remedy}'
        )
    return names[0]


def _scaled(objective: Objective, control: Control) -> Objective:
    """The objective as the search sees it: of `x / parscale`, and divided by `fnscale`."""
    parscale = control.parscale
    fnscale = control.fnscale
    if fnscale == 0:
        raise InputError("fnscale is 0, and the objective is divided by it: give another number.")
    unscaled = all(scale == 1 for scale in parscale)

    def scaled(x: Point) -> float:
        if unscaled:
            value = objective(x)
        else:
            value = objective([a * b for a, b in zip(x, parscale, strict=True)])
        # A point that is not finite never has a finite value, so the point is seldom tested.
        if not math.isfinite(value) and not all(map(math.isfinite, x)):
            raise InputError(
                "non-finite value supplied by optim: a parameter became infinite or NaN. "
                "Give a finite init and a parscale without zeros, or use another method."
            )
        return value / fnscale

    return scaled
