"""Step 3: evaluate a coarse grid in one broadcast call, and pick the points to climb from."""

from __future__ import annotations

import math
from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from ..._history.failures import Array
from ..._plugins.declarations import Params
from .axes import Axis
from .surface import Surface

# Points along each axis, by the number of axes: a few hundred in all cost little more than one.
_SIZES = {1: 20, 2: 13, 3: 7, 4: 5, 5: 4}
# With more axes than that, only the middle and the two ends of each are tried.
_LEAST_SIZE = 3
# From this many axes on, few points show as summits, and climbs also start all over the grid.
_MANY_AXES = 3
# More summits than this are seldom different hills.
_MAX_SUMMITS = 4
# How far below the best a summit is still climbed from,
_REACH = 6
# and how much further for each failure: across a narrow ridge the grid's heights are rough, and
# the more so the more data there is.
_REACH_EACH = 0.05
# This far below the best, for each failure, a hazard has found every fault in the first periods,
# and a climb only crawls.
_EXHAUSTED = 50
# A coordinate this large is almost at the end of its parameter's range.
_ALMOST_AT_LIMIT = 12


@dataclass(frozen=True)
class Survey:
    """A grid's points with their values, and the points to climb from."""

    points: Array
    values: Array
    starts: list[Array]

    @property
    def middle(self) -> Array:
        return self.points.mean(0)


def survey(surface: Surface) -> Survey:
    points, shape = grid(surface.axes)
    if not surface.axes:
        return Survey(points, np.zeros(1), [points[0]])
    points = surface.levelled(points)
    values = surface(points, sketch=True)
    if not values.max() > -np.inf:
        # The sketch can rule out points that the data allows.
        values = surface(points)
    summits = _summits(values, shape)[:_MAX_SUMMITS]
    if not summits:
        summits = [len(points) // 2]
    n_failures = surface.scaled.extent.n
    lowest = values.max() - _REACH - _REACH_EACH * n_failures
    chosen = [i for i in summits if not values[i] < lowest]
    near_limits = []
    if any(axis.is_coefficient for axis in surface.axes):
        near_limits = near_named_limits(surface, points[values.argmax()])
        floor = values.max() - _EXHAUSTED * n_failures
        chosen += [i for i in _spread_out(values, shape) if values[i] > floor]
    elif len(shape) >= _MANY_AXES:
        chosen += _spread_out(values, shape)
    starts = [points[i] for i in dict.fromkeys(chosen)]
    return Survey(points, values, starts + near_limits)


def near_named_limits(surface: Surface, x: Array) -> list[Array]:
    """`x` moved almost to each limit that has no curve: a dip may hide it from the grid."""
    starts = []
    for limit in surface.model.info.limits:
        if not isinstance(limit.curve, str):
            continue
        ends = Params({name: end for name, end in limit.at.items() if not callable(end)})
        moved = x.copy()
        for k, axis in enumerate(surface.axes):
            if axis.parameter.name in ends:
                moved[k] = axis.encode(ends)
        starts.append(np.clip(moved, -_ALMOST_AT_LIMIT, _ALMOST_AT_LIMIT))
    return starts


def grid(axes: Sequence[Axis], size: int | None = None) -> tuple[Array, tuple[int, ...]]:
    """The points in rows, and how many there are along each axis."""
    d = len(axes)
    # Coefficients start at 0 alone: with many covariates, a grid of them would be vast.
    crossed = [k for k, axis in enumerate(axes) if not axis.is_coefficient]
    if size is None:
        # With coefficients a climb starts at every value of every axis, so there are fewer.
        counted = d if len(crossed) == d else max(len(crossed), _MANY_AXES)
        size = _SIZES.get(counted, _LEAST_SIZE)
    shape = [1] * d
    for k in crossed:
        shape[k] = size
    points = np.zeros((*shape, d))
    for k in crossed:
        later_axes = (1,) * (d - 1 - k)
        points[..., k] = axes[k].grid(size).reshape(size, *later_axes)
    return points.reshape(math.prod(shape), d), tuple(shape)


def _summits(values: Array, shape: tuple[int, ...]) -> list[int]:
    """The grid points that no neighbour is above, best first."""
    cube = values.reshape(shape)
    around = cube.copy()
    for k in range(len(shape)):
        view = around.swapaxes(0, k)
        before = view.copy()
        np.maximum(view[1:], before[:-1], out=view[1:])
        np.maximum(view[:-1], before[1:], out=view[:-1])
    found = np.flatnonzero((cube == around) & (cube > -np.inf))
    return found[np.argsort(-values[found])].tolist()


def _spread_out(values: Array, shape: tuple[int, ...]) -> list[int]:
    """The best grid point at each value of each axis. In many dimensions few show as summits."""
    best_first = np.argsort(-values)
    ranks = []
    for places in np.unravel_index(best_first, shape):
        _, first_at_each = np.unique(places, return_index=True)
        ranks.append(first_at_each)
    found = np.unique(best_first[np.hstack(ranks)])
    return found[values[found] > -np.inf].tolist()
