"""The Nelder-Mead search of R's `optim`, which is Nash's algorithm 19 and not SciPy's.

Each formula keeps the order of operations that gives R's bits.
"""

from __future__ import annotations

from collections.abc import Callable
from functools import reduce
from math import isfinite
from operator import add

from ._control import Control, Objective, Point, value_at_start, with_coordinate

# After the start, R gives this value to a point at which the objective is not finite.
_IN_PLACE_OF_NON_FINITE = 1e35
# The first simplex's edges are this share of the start's largest coordinate.
_FIRST_EDGE = 0.1
# The first shrink must leave the simplex smaller than this many first edges for each dimension.
_FIRST_SIZE_IN_EDGES = 10


class TooClose(Exception):
    """A comparison was within the doubt about the values, so R might have decided otherwise."""


def nelder_mead(
    objective: Objective, start: Point, control: Control, doubt: Callable[[], float] | None = None
) -> Point:
    """The best vertex. `doubt` bounds the error of an objective that is not exactly R's."""
    simplex = _Simplex(objective, start, control, doubt)
    evaluations = 1
    needs_values = True
    while evaluations <= control.maxit:
        if needs_values:
            simplex.evaluate()
            evaluations += len(start)
            needs_values = False
        if simplex.rank_and_test_convergence():
            break
        evaluations += 2
        if not simplex.replace_worst():
            if not simplex.shrink():
                break
            needs_values = True
    return simplex.vertices[simplex.best]


class _Simplex:
    """Vertices and their values, in slots that are never reordered."""

    def __init__(
        self,
        objective: Objective,
        start: Point,
        control: Control,
        doubt: Callable[[], float] | None,
    ) -> None:
        self.objective = objective
        self.control = control
        self.doubt = doubt
        at_start = value_at_start(objective, start)
        self.tolerance = control.reltol * (abs(at_start) + control.reltol)
        edge = _FIRST_EDGE * max(map(abs, start))
        if edge == 0:
            edge = _FIRST_EDGE
        self.vertices = [start]
        for axis, coordinate in enumerate(start):
            self.vertices.append(with_coordinate(start, axis, coordinate + edge))
        # The other slots hold this value only until `evaluate` is called.
        self.values = [at_start] * len(self.vertices)
        self.size = _FIRST_SIZE_IN_EDGES * edge * len(start)
        self.best = 0
        self.worst = 0
        # Values that differ by no more than this cannot be told apart in the present round.
        self.margin = 0.0

    def value_of(self, point: Point) -> float:
        value = self.objective(point)
        if isfinite(value):
            return value
        return _IN_PLACE_OF_NON_FINITE

    def evaluate(self) -> None:
        """Find the value of every vertex but the best, which has not moved."""
        for slot, vertex in enumerate(self.vertices):
            if slot != self.best:
                self.values[slot] = self.value_of(vertex)

    def rank_and_test_convergence(self) -> bool:
        """Find the best and the worst slot, and say whether the search is over."""
        values = self.values
        abstol = self.control.abstol
        ranked = sorted(values)
        low, high = ranked[0], ranked[-1]
        if self.doubt:
            self.margin = margin = self.doubt()
            clear = (
                ranked[1] - low > margin
                and high - ranked[-2] > margin
                and abs(high - low - self.tolerance) > margin
                and abs(low - abstol) > margin
            )
            if not clear:
                raise TooClose
        # Ties go to the previous best slot, and then to the earliest.
        previous_best = values[self.best]
        if previous_best == high:
            self.worst = self.best
        else:
            self.worst = values.index(high)
        if previous_best != low:
            self.best = values.index(low)
        return high <= low + self.tolerance or low <= abstol

    def replace_worst(self) -> bool:
        """Reflect the worst vertex, then expand or contract. Say whether either point was taken."""
        control = self.control
        vertices = self.vertices
        values = self.values
        worst = self.worst
        low, high = values[self.best], values[worst]
        centre = _centre(vertices, worst)
        mirrored = _blend(1 + control.alpha, centre, -control.alpha, vertices[worst])
        at_mirrored = self.value_of(mirrored)
        if at_mirrored < high:
            vertices[worst], values[worst] = mirrored, at_mirrored
        if at_mirrored < low:
            trial = _blend(control.gamma, mirrored, 1 - control.gamma, centre)
        else:
            trial = _blend(1 - control.beta, vertices[worst], control.beta, centre)
        at_trial = self.value_of(trial)
        if self.doubt:
            margin = self.margin
            clear = (
                abs(at_mirrored - low) > margin
                and abs(at_mirrored - high) > margin
                and abs(at_trial - values[worst]) > margin
            )
            if not clear:
                raise TooClose
        if at_trial < values[worst]:
            vertices[worst], values[worst] = trial, at_trial
        return values[worst] < high

    def shrink(self) -> bool:
        """Pull every vertex toward the best, and say whether the simplex became smaller."""
        beta = self.control.beta
        anchor = self.vertices[self.best]
        previous_size = self.size
        self.size = 0.0
        for slot, vertex in enumerate(self.vertices):
            if slot == self.best:
                continue
            pulled = [beta * (x - a) + a for x, a in zip(vertex, anchor, strict=True)]
            self.vertices[slot] = pulled
            for x, a in zip(pulled, anchor, strict=True):
                self.size += abs(x - a)
        return self.size < previous_size


def _blend(a: float, x: Point, b: float, y: Point) -> Point:
    """The point `a·x + b·y`."""
    # Three dimensions are written out, here and below: loops would take a third of a fit's time.
    if len(x) == 3:
        return [a * x[0] + b * y[0], a * x[1] + b * y[1], a * x[2] + b * y[2]]
    return [a * p + b * q for p, q in zip(x, y, strict=True)]


def _centre(vertices: list[Point], worst: int) -> Point:
    """The mean of all vertices but the worst. As in R, the worst is subtracted and added again."""
    far = vertices[worst]
    if len(far) == 3:
        a, b, c, d = vertices
        return [
            (a[0] - far[0] + b[0] + c[0] + d[0]) / 3,
            (a[1] - far[1] + b[1] + c[1] + d[1]) / 3,
            (a[2] - far[2] + b[2] + c[2] + d[2]) / 3,
        ]
    axes = zip(*vertices, strict=True)
    return [reduce(add, axis, -axis[worst]) / len(far) for axis in axes]
