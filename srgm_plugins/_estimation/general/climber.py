"""The one rule for a step uphill: Newton's step, held within a trust region.

How a point is measured, and when a climb ends, are left to `newton` and `pack`.
"""

from __future__ import annotations

from operator import mul

import numpy as np

from ..._history.failures import Array
from .derivatives import Point

# Lengths, in search coordinates, which are mostly logarithms.
# The trust region starts at about one step of the grid. A longer step could jump over a summit.
_FIRST_RADIUS = 1.5
_MAX_RADIUS = 8.0
# The radius becomes this many times a step that went uphill, and this share of one that failed.
_GROWTH = 2
_SHRINKAGE = 0.25
# A step this long can pass over a maximum.
_LONG_STEP = 0.5
# Toward a limit, Newton's step stays the same for ever. One that repeats this share of the last
# is lengthened by the first of these factors each time, up to the second.
_REPEATED = 0.6
_BOOST = 2
_MAX_BOOST = 8

# Curvatures.
# Below this a direction is level, even where the surface has no noise.
LEVEL = 1e-7
# A step went from a hill onto a plateau if it began above the first of these curvatures, ended
# below the second, and the curvature fell by the factor that is the third.
_HILL = 1e-3
_PLATEAU = 1e-5
_FLATTENED = 1e4


class Climber:
    """Where a climb stands, and how far it may step along each of the Hessian's axes.

    `newton` is Newton's step along those axes, `move` is the same in search coordinates, and
    `gain` is what it expects to gain. A curvature below `level` counts as none.
    """

    def __init__(self, here: Point, level: float = LEVEL) -> None:
        self.radius = _FIRST_RADIUS
        self._level = level
        self._boost = 1.0
        self._last_move: Array | None = None
        # The longest part of the step that is being tried.
        self._length = 0.0
        self._stand_at(here)

    def _stand_at(self, here: Point) -> None:
        self.here = here
        level = self._level
        # Dividing by |curvature| goes uphill where the surface is convex too.
        axes = zip(here.slope, here.curvature, strict=True)
        self.newton = [slope / max(abs(curvature), level) for slope, curvature in axes]
        self.move: Array = np.dot(self.newton, here.directions)
        self.gain: float = sum(map(mul, here.slope, self.newton)) / 2

    def aim(self) -> Array:
        """The point to try next. `advance` must then be told what was found there."""
        self._boost = min(_BOOST * self._boost, _MAX_BOOST) if self._repeats() else 1.0
        radius = self.radius
        longest = max(map(abs, self.newton))
        step = []
        for part, curvature in zip(self.newton, self.here.curvature, strict=True):
            if curvature < -self._level and part == 0:
                # At a saddle there is no slope to follow, but either way is up.
                part = radius
            elif abs(part) > longest / 2:
                part *= self._boost
            step.append(max(-radius, min(radius, part)))
        self._length = max(map(abs, step))
        return self.here.x + np.dot(step, self.here.directions)

    def advance(self, there: Point | None) -> bool:
        """Move to `there`, which is None if the step went downhill. Returns whether it moved."""
        if there is None or self._jumped_to_plateau(there):
            self.radius = _SHRINKAGE * self._length
            self._last_move = None
            return False
        self.radius = min(max(self.radius, _GROWTH * self._length), _MAX_RADIUS)
        self._last_move = self.move
        self._stand_at(there)
        return True

    def _repeats(self) -> bool:
        last = self._last_move
        return last is not None and self.move.dot(last) > _REPEATED * last.dot(last) > 0

    def _jumped_to_plateau(self, there: Point) -> bool:
        """Whether the step went so far toward a limit that a maximum on the way would be missed."""
        if self._length <= _LONG_STEP:
            return False
        was = min(map(abs, self.here.curvature))
        now = min(map(abs, there.curvature))
        return now < _PLATEAU and was > _FLATTENED * now and was > _HILL
