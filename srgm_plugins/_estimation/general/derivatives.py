"""The slope and curvature of a surface at a point, from its values at a few points around it."""

from __future__ import annotations

import math
from collections.abc import Generator, Sequence
from dataclasses import dataclass
from functools import cache
from itertools import combinations
from typing import NamedTuple, TypeAlias

import numpy as np

from ..._history.failures import Array

# Far below any maximum, as where a held rate inflates the curve, the derivatives overflow.
_LOWEST = -1e100
# A probe is a third of a standard error times the widest probe. It then changes the value by the
# same amount, usually 1e-6, whatever the curvature.
_PROBES_IN_AN_ERROR = 3
# A narrower probe, as a share of the widest, would be lost in the rounding of the coordinates.
_NARROWEST = 3e-8
# Keeps a curvature of exactly 0 from being divided by.
_TINY = 1e-30


@dataclass(slots=True)
class Point:
    """A point with its derivatives, held along the Hessian's own axes, least curved first."""

    x: Array
    value: float
    directions: Array
    curvature: list[float]
    slope: list[float]

    def probes(self, widest: float) -> list[float]:
        """A width for each direction: ridges can be a billion times narrower than they are long."""
        shares = ((_PROBES_IN_AN_ERROR**2 * abs(c) + _TINY) ** -0.5 for c in self.curvature)
        return [widest * max(min(share, 1), _NARROWEST) for share in shares]


# Yields the points that it needs, is sent their values, and returns None if they are unusable.
Measurement: TypeAlias = Generator[Array, Array, Point | None]


class _Stencil(NamedTuple):
    """`weights` turn the values at `offsets` into the gradient, followed by the Hessian's rows."""

    offsets: Array
    weights: Array


@cache
def stencil(d: int) -> _Stencil:
    """The centre, and a step each way along each of `d` axes and each diagonal between two."""
    eye = np.eye(d)
    pairs = list(combinations(range(d), 2))
    half = np.array([*eye, *(eye[i] + eye[j] for i, j in pairs)]).reshape(-1, d)
    # Each row of these picks out the value at one offset.
    picks = np.eye(2 * len(half) + 1)
    centre = picks[0]
    up = picks[1 : len(half) + 1]
    down = picks[len(half) + 1 :]
    second = up + down - 2 * centre
    hessian = np.zeros((d, d, len(picks)))
    hessian[range(d), range(d)] = second[:d]
    for k, (i, j) in enumerate(pairs):
        hessian[i, j] = hessian[j, i] = (second[d + k] - second[i] - second[j]) / 2
    weights = np.vstack([(up - down)[:d] / 2, hessian.reshape(d * d, -1)])
    return _Stencil(np.vstack([np.zeros(d), half, -half]), weights)


def measure(x: Array, directions: Array, probes: Sequence[float]) -> Measurement:
    """Central differences at `x`, with one width of probe along each row of `directions`."""
    d = len(x)
    offsets, weights = stencil(d)
    values = yield x + (offsets * probes).dot(directions)
    heights = values.tolist()
    if min(heights) < _LOWEST:
        return None
    value = heights[0]
    differences = weights.dot(values - value)
    # One or two dimensions are done in plain floats: LAPACK's overhead would outweigh the model.
    if d == 1:
        first, second = differences.tolist()
        (width,) = probes
        return Point(x, value, directions, [-second / width**2], [first / width])
    if d == 2:
        return _in_a_plane(x, value, directions, differences.tolist(), probes)
    widths = np.array(probes)
    slope = differences[:d] / widths
    bend = differences[d:].reshape(d, d) / (widths * -widths[:, None])
    curvature, turn = np.linalg.eigh(bend)
    return Point(x, value, turn.T @ directions, curvature.tolist(), (slope @ turn).tolist())


def _in_a_plane(
    x: Array, value: float, directions: Array, differences: list[float], probes: Sequence[float]
) -> Point:
    """One Jacobi rotation of the axes u and v, which keeps a small eigenvalue exact."""
    along_u, along_v, along_uu, along_uv, _, along_vv = differences
    width_u, width_v = probes
    slope_u = along_u / width_u
    slope_v = along_v / width_v
    bend_u = -along_uu / width_u**2
    bend_v = -along_vv / width_v**2
    twist = -along_uv / (width_u * width_v)
    tan = 0.0
    if twist:
        half = (bend_v - bend_u) / 2
        tan = twist / (half + math.copysign(math.hypot(half, twist), half))
    cos = 1 / math.hypot(1, tan)
    sin = tan * cos
    curvature = [bend_u - tan * twist, bend_v + tan * twist]
    turn = [[cos, -sin], [sin, cos]]
    if curvature[0] > curvature[1]:
        curvature.reverse()
        turn.reverse()
    slope = [u * slope_u + v * slope_v for u, v in turn]
    return Point(x, value, np.dot(turn, directions), curvature, slope)
