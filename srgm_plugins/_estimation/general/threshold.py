"""Step 5: hold a threshold at the observed times, and then free it between the best of them.

The likelihood has a corner wherever the threshold crosses an observed time. Those times are the
knots. The sweep holds the threshold at some of them, closes in on the best, and then frees it
between the best knots and their neighbours, where all is smooth.
"""

from __future__ import annotations

from collections.abc import Iterator

import numpy as np
from numpy.typing import NDArray

from ..._history.failures import Array
from .climbs import highest
from .coarse_grid import grid
from .newton import HIGHER, Climb, Peak, Standing, climb, held_at, race, relay
from .surface import Surface

# How far to one side of a failure a jump is held, as a share of that failure's time.
_HAIR = 1e-10
# How far below the best a knot is still followed up.
_MARGIN = 0.7
# Where the rate jumps, so does the profile. It is jagged, and needs a wider margin.
_JAGGED_MARGIN = 2
# Knots are only ranked at first, and that needs no more than this of their log-likelihoods.
_ROUGH = 1e-3
# A start further out than this is on a plateau, and could not come back from it.
_PLATEAU = 5
# Two starts nearer than this in every coordinate are on the same hill.
_SAME_HILL = 1
# Points along each axis of the grid at each knot, where there are two axes or more.
_GRID_SIZE = 7

# The knots that are tried at first, evenly spread.
_FIRST_KNOTS = 13
# A jagged profile takes more: as many as this budget of terms allows, within these bounds.
_JAGGED_BUDGET = 60_000
_FEWEST_JAGGED = 40
_MOST_JAGGED = 400
# It also takes this many near each end, where one rate rests on a few failures and changes quickly.
_NEAR_ENDS = 25
# The rest are glanced at, as many as this budget of terms allows, and the best few are tried.
_GLANCE_BUDGET = 20_000_000
_BEST_GLANCED = 20

# The profile has many summits, and a short history can afford to close in on all that are near.
# The number that are followed is this budget over the number of knots, within these bounds.
_LEADERS_BUDGET = 1500
_FEWEST_LEADERS = 3
_MOST_LEADERS = 24
# The threshold is freed beside this many of the best knots, and of the best local summits.
_BEST_KNOTS = 3
_BEST_SUMMITS = 4


def sweep(surface: Surface, limit: float) -> Peak:
    """The highest point of a surface whose last axis is a threshold."""
    profile = _Profile(surface)
    profile.survey()
    leaders = profile.close_in()
    summits = [k for k in leaders if profile.is_summit(k)]
    finalists = list(dict.fromkeys(leaders[:_BEST_KNOTS] + summits[:_BEST_SUMMITS]))
    standing = Standing(limit, surface.noise)
    exact = profile.hold({k: profile.held[k].x[:-1] for k in finalists}, standing)
    climbs = list(profile.climbs_beside(finalists, standing))
    best = highest(surface, list(exact.values()))
    freed = [peak for peak in race(surface, climbs) if peak.value > best.value + HIGHER / 10]
    if freed:
        return highest(surface, freed)
    return best


class _Profile:
    """The peaks found so far with the threshold held, by the position of its knot."""

    def __init__(self, surface: Surface) -> None:
        self.held: dict[int, Peak] = {}
        self._surface = surface
        self._knots = _knots(surface)
        self._last = len(self._knots) - 1
        self._first_failure = int(np.searchsorted(self._knots, surface.scaled.extent.first_failure))
        self._jagged = surface.model.traits.jumps
        self._rough = Standing(noise=surface.noise, tolerance=_ROUGH)
        others = surface.axes[:-1]
        self._grid, _ = grid(others, _GRID_SIZE if len(others) > 1 else None)

    def hold(self, starts: dict[int, Array], standing: Standing) -> dict[int, Peak]:
        """Climb from a start at each of these knots."""
        climbs = [held_at(climb(x, standing), self._knots[k]) for k, x in starts.items()]
        return dict(zip(starts, race(self._surface, climbs), strict=True))

    def survey(self) -> None:
        """Hold the threshold at knots all over the history."""
        wanted = self._first_knots()
        starts = dict(zip(wanted.tolist(), self._starts_at(self._knots[wanted]), strict=True))
        self.held.update(self.hold(starts, self._rough))
        if self._jagged:
            self.held.update(self.hold(self._overlooked(), self._rough))

    def _first_knots(self) -> NDArray[np.intp]:
        last = self._last
        count = _FIRST_KNOTS
        wanted = [*range(self._first_failure - 1, self._first_failure + 3), last - 2, last - 1]
        if self._jagged:
            count = min(max(_JAGGED_BUDGET // len(self._knots), _FEWEST_JAGGED), _MOST_JAGGED)
            near = np.geomspace(1, max(last / 2, 1), _NEAR_ENDS).astype(int)
            wanted += [*near, *(last - near)]
        spread = np.linspace(0, last, count).round().astype(int)
        return np.unique(np.clip([*spread, *wanted], 0, last))

    def _starts_at(self, thresholds: Array) -> Array:
        """The best of the grid's points at each threshold."""
        others = np.tile(self._grid, (len(thresholds), 1))
        points = np.column_stack([others, np.repeat(thresholds, len(self._grid))])
        values = self._surface(points, sketch=True)
        return self._grid[values.reshape(len(thresholds), -1).argmax(1)]

    def _overlooked(self) -> dict[int, Array]:
        """The most promising knots not yet held, each judged at the peak of the nearest that is."""
        step = max(len(self._knots) * self._surface.criterion.size // _GLANCE_BUDGET, 1)
        done = np.array(sorted(self.held))
        rest = np.setdiff1d(np.arange(0, len(self._knots), step), done)
        if not len(rest):
            return {}
        nearest = done[np.abs(rest[:, None] - done).argmin(1)]
        points = np.column_stack([[self.held[k].x[:-1] for k in nearest], self._knots[rest]])
        best = np.argsort(-self._surface(points))[:_BEST_GLANCED]
        return {int(rest[i]): _as_start(points[i]) for i in best}

    def close_in(self) -> list[int]:
        """Halve the gaps beside the leading knots until none is left. Gives those, best first."""
        while True:
            leaders = self._leaders()
            starts = {}
            for k in leaders:
                below = max((j for j in self.held if j < k), default=k)
                above = min((j for j in self.held if j > k), default=k)
                for halfway in (below + k) // 2, (k + above + 1) // 2:
                    if halfway not in self.held:
                        starts[halfway] = _as_start(self.held[k].x)
            if not starts:
                return leaders
            self.held.update(self.hold(starts, self._rough))

    def _leaders(self) -> list[int]:
        most = max(_FEWEST_LEADERS, min(_LEADERS_BUDGET // max(self._last, 1), _MOST_LEADERS))
        best_first = sorted(self.held, key=lambda k: -self.held[k].value)[:most]
        margin = _JAGGED_MARGIN if self._jagged else _MARGIN
        lowest = self.held[best_first[0]].value - margin
        return [k for k in best_first if not self.held[k].value < lowest]

    def is_summit(self, k: int) -> bool:
        neighbours = [self.held[j] for j in (k - 1, k + 1) if j in self.held]
        return all(self.held[k].value >= neighbour.value for neighbour in neighbours)

    def climbs_beside(self, finalists: list[int], standing: Standing) -> Iterator[Climb]:
        """Climbs with the threshold free in the stretch on each side of these knots."""
        # Each stretch is known by its left knot, and goes with the better finalist beside it.
        stretches = {}
        for k in reversed(finalists):
            for left in k - 1, k:
                if 0 <= left < self._last:
                    stretches[left] = k
        for left, finalist in stretches.items():
            low, high = self._knots[left : left + 2]
            # Between the two sides of one failure there is only the jump.
            if self._surface.jumps and high < low * (1 + 3 * _HAIR):
                continue
            for x in self._starts_in(left, finalist):
                yield _between(climb(np.append(x, 0.0), standing), low, high)

    def _starts_in(self, left: int, finalist: int) -> list[Array]:
        """A start from each end of a stretch, since the two may lie on different hills."""
        ends = [
            k
            for k in (left, left + 1)
            if k in self.held and self.held[k].value > -np.inf and k > self._first_failure
        ]
        starts = [_as_start(self.held[k].x) for k in ends]
        if len(starts) == 2 and np.abs(starts[0] - starts[1]).max() < _SAME_HILL:
            starts.pop()
        if finalist not in ends:
            middle = self._knots[left : left + 2].mean(keepdims=True)
            starts.extend(self._starts_at(middle))
        return starts


def _as_start(x: Array) -> Array:
    """A point without its threshold, brought back from any plateau."""
    return np.clip(x[:-1], -_PLATEAU, _PLATEAU)


def _knots(surface: Surface) -> Array:
    """The values of the threshold between which the likelihood is smooth."""
    times, _ = surface.data.cumulative()
    times = np.unique(times)
    if not surface.jumps:
        return np.unique(np.concatenate([[0.0], times, [surface.data.end]]))
    # Both sides of each failure but the last, to which a new rate could give an infinite density.
    sides = np.append(0.0, times[:-1, None] * [1 - _HAIR, 1 + _HAIR])
    # The first rate could do the same for a failure at time 0.
    if times[0] == 0 and sides.any():
        sides = sides[sides > 0]
    return np.unique(sides)


def _between(inner: Climb, low: float, high: float) -> Climb:
    """Run a climb whose last coordinate is squeezed between two times."""

    def place(points: Array) -> Array:
        thresholds = low + (high - low) / (1 + np.exp(-points[:, -1]))
        return np.column_stack([points[:, :-1], thresholds])

    return relay(inner, place)
