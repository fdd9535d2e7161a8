"""What R minimises: not the likelihood, but the sum of its squared score equations.

NaN and infinity are ordinary values here, so callers silence NumPy's warnings about them.
Throughout, `t` holds the gaps, `s` the failure times, and `e1`, `e2`, `e3` the score equations.
"""

from __future__ import annotations

import math
import sys
from collections.abc import Callable

import numpy as np

from ._arithmetic import Array, cumsum, log, power, total
from ._control import Objective, Point, Shortcut

# The shortcut's relative error, in roundings: a part that is fixed, and a part that grows with the
# root of the number of gaps. That is twenty times the worst met in comparing the two objectives.
_FIXED_ROUNDINGS = 64
_ROUNDINGS_PER_ROOT = 8


def duane(t: Array) -> Objective:
    n = len(t)
    s = cumsum(t)
    end = s[-1]
    shape = n / total(log(end / s[:-1]))

    def objective(x: Point) -> float:
        rho, theta = x[:2]
        grown = end**theta
        if theta == 2:
            # R multiplies a square out, which can round differently.
            grown = end * end
        e1 = rho - n / grown
        e2 = theta - shape
        return float(e1 * e1 + e2 * e2)

    return objective


def littlewood_verall(t: Array, linear: bool) -> Objective:
    """`u` is the scale of each gap, and `v` is that scale plus the gap."""
    n = len(t)
    w = _weights(n, linear)

    def objective(x: Point) -> float:
        theta0, theta1, rho = x[:3]
        u = theta0 + theta1 * w
        uv = np.array([u, u + t])
        sums = cumsum(np.concatenate([log(uv), 1 / uv, w / uv]))[:, -1]
        log_u, log_v, by_u, by_v, w_by_u, w_by_v = sums
        e1 = np.divide(n, rho) + log_u - log_v
        e2 = rho * by_u - (rho + 1) * by_v
        e3 = rho * w_by_u - (rho + 1) * w_by_v
        return float(e1 * e1 + e2 * e2 + e3 * e3)

    return objective


def littlewood_verall_shortcut(t: Array, linear: bool) -> Shortcut:
    """The same objective in four NumPy calls: a default fit makes thousands of evaluations."""
    n = len(t)
    w = _weights(n, linear)
    last_weight = float(w[-1])
    ones = np.ones(n)
    # Each evaluation fills these buffers. The third of `thetas` stays 1, and adds the gaps.
    thetas = np.ones(3)
    uv = np.empty(2 * n)
    terms = np.empty((4, n))
    sums = np.empty(8)
    # These are views of the buffers. The rows of `terms` are log u, log v, 1/u and 1/v, and each
    # is summed twice: plainly, and weighted by w.
    logs, inverses = terms.reshape(2, 2 * n)
    sums_by_row = sums.reshape(4, 2)
    weights = np.array([ones, w]).T
    to_uv = np.block([[ones, ones], [w, w], [0 * t, t]]).T.dot
    add_up = terms.dot
    rounding = (_FIXED_ROUNDINGS + _ROUNDINGS_PER_ROOT * math.sqrt(n)) * sys.float_info.epsilon
    # What `doubt` needs of the last evaluation. A bare tuple is the quickest to build.
    latest: tuple[float, ...] = ()

    def objective(x: Point) -> float:
        nonlocal latest
        thetas[0] = theta0 = x[0]
        thetas[1] = theta1 = x[1]
        rho = x[2]
        # u is monotone, so its ends show whether a logarithm fails.
        u_first = theta0 + theta1
        u_last = theta0 + theta1 * last_weight
        if not (u_first > 0 and u_last > 0 and rho != 0):
            return math.nan
        to_uv(thetas, uv)
        np.log(uv, logs)
        np.reciprocal(uv, inverses)
        add_up(weights, sums_by_row)
        log_u, _, log_v, _, by_u, w_by_u, by_v, w_by_v = sums.tolist()
        e1 = n / rho + log_u - log_v
        e2 = rho * by_u - (rho + 1) * by_v
        e3 = rho * w_by_u - (rho + 1) * w_by_v
        latest = theta0 / u_last, rho, log_u, log_v, by_u, w_by_u, e1, e2, e3
        return e1 * e1 + e2 * e2 + e3 * e3

    def doubt() -> float:
        """Each equation is off by a few roundings of the terms that cancel in it."""
        cancelled_in_u, rho, log_u, log_v, by_u, w_by_u, e1, e2, e3 = latest
        unit = rounding * (1 + abs(cancelled_in_u))
        d1 = unit * (n + abs(log_u) + abs(log_v) + abs(e1))
        unit *= 1 + abs(rho)
        d2 = unit * by_u
        d3 = unit * w_by_u
        return d1 * (abs(e1) + d1) + d2 * (abs(e2) + d2) + d3 * (abs(e3) + d3)

    return Shortcut(objective, doubt)


def _weights(n: int, linear: bool) -> Array:
    """What multiplies `theta1` in the scale of each gap: the failure's number, or its square."""
    numbers = np.arange(1.0, n + 1)
    if linear:
        return numbers
    return numbers**2


def moranda_geometric(t: Array) -> Callable[[float], float]:
    n = len(t)
    i = np.arange(1.0, n + 1)

    def objective(phi: float) -> float:
        powers = power(phi, i)
        e = total(i * powers * t) / total(powers * t) - (n + 1) / 2
        return float(e * e)

    return objective


def musa_okumoto(t: Array) -> Callable[[float], float]:
    n = len(t)
    s = cumsum(t)
    end = s[-1]

    def objective(b: float) -> float:
        grown = 1 + b * end
        e = np.divide(1, b) * total(1 / (1 + b * s)) - n * end / (grown * log(grown))
        return float(e * e)

    return objective
