"""A short cut through step 4 for hazard models: all climbs move together, as rows of one array.

A comparison of covariates makes thousands of fits, each with many coefficients and many starts.
Their derivatives are known, and a step of the whole pack costs less than one of an ordinary climb.
The pack only settles the plain cases: a clear maximum, or no way past the limit. Otherwise an
ordinary climb goes on from its best point, and judges that.
"""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import replace

import numpy as np

from ..._history.failures import Array
from ..hazard_likelihood import Hazards
from .climbs import ascend, finish
from .coarse_grid import near_named_limits, survey
from .guesses import SMALL_TOTAL, Guesses
from .newton import (
    FIRST_RADIUS,
    HIGHER,
    LEVEL,
    MAX_BOOST,
    MAX_RADIUS,
    REPEATED,
    End,
    Peak,
    jumped_to_plateau,
)
from .scores import Points, ScoredSurface
from .surface import Surface

# Gains, in units of log-likelihood.
# At a clear maximum the last step is taken unseen once it gains less. It squares the error.
_LAST_GAIN = 1e-5
# Anywhere else a climb goes on until its step gains less than this.
_TOLERANCE = 1e-8
# On a hill, a climb is given up when it is behind by this many times what its step would gain.
_HOPE = 10
# Toward a limit a step gains half of what is left. One that gains less than this share of the way
_SHARE_OF_WAY = 0.6
# from this close below the limit will not pass it.
_CLOSING = 1e-3

# A maximum is clear if its least curvature is above this,
_CURVED = 0.02
# and is not lost in the rounding of its greatest, which is at most this many times as large.
_STIFFEST = 1e7
# A step that lands within this many standard errors of the leader's is heading for the same peak.
_SAME_PEAK = 1.0
# A climb whose steps have shrunk to this is stuck, as on a sharply bent ridge.
_LEAST_RADIUS = 1e-3
# A maximum takes about 4 rounds. What is not settled after this many is left to an ordinary climb.
_MAX_ROUNDS = 40
# Every so many rounds make a lap,
_LAP = 3
# after which a climb is given up if this many more at its pace would not catch the leader.
_LAPS_TO_CATCH_UP = 2
# A start this far below the best, for each failure and a few more, is nowhere near the data.
_HOPELESS = 1
_FEW_MORE = 20


def suits(surface: Surface) -> bool:
    if not isinstance(surface.criterion, Hazards) or not surface.model.traits.broadcasts:
        return False
    return bool(surface.axes) and surface.solves_for_multiplier


def run(surface: Surface, limit: float = -np.inf, starts: Sequence[Array] = ()) -> Peak:
    """The best point that the pack reaches. It is "stalled" if it still has to be settled."""
    scored = ScoredSurface(surface)
    return _Pack(scored, _first_points(surface, scored, starts), limit).run()


def settle(surface: Surface, peak: Peak, limit: float) -> Peak:
    """The outcome of the search, from the pack's best point and the height of the limit."""
    if peak.value == -np.inf:
        return ascend(surface, survey(surface), limit, ())
    if peak.end != "stalled":
        return peak
    if peak.value + _HOPE * peak.gain < limit + HIGHER:
        return replace(peak, end="beaten")
    return finish(surface, peak.x, limit)


def _first_points(surface: Surface, scored: ScoredSurface, starts: Sequence[Array]) -> Points:
    """The given starts, and the guesses that are worth a climb."""
    guesses = Guesses(scored)
    by_total = guesses.for_each_total()
    if len(by_total) == 1 and not starts and not scored.own_axes:
        # A level hazard's limit is a Poisson regression, which has a single hill.
        return scored.measure(by_total)
    # Least squares flatters large totals, and can hide a hill at a small one.
    small = min(SMALL_TOTAL, len(by_total) - 1)
    others = [*starts, *near_named_limits(surface, by_total[small])]
    if len(scored.own_axes) > 1:
        # A hazard with a shape of its own can have hills that differ in other ways than the total.
        others.extend(guesses.along_each_axis())
    points = scored.measure(np.vstack([by_total, *others]))
    heights = points.value.tolist()
    lowest = max(heights) - _HOPELESS * (surface.scaled.extent.n + _FEW_MORE)
    wanted = {small, *_summits(heights[: len(by_total)]), *range(len(by_total), len(heights))}
    return points.rows([k for k in sorted(wanted) if heights[k] >= lowest])


def _summits(heights: list[float]) -> list[int]:
    """The positions of the heights that are no lower than those beside them."""
    padded = [-np.inf, *heights, -np.inf]
    return [k for k, height in enumerate(heights) if height == max(padded[k : k + 3])]


class _Pack:
    """Newton's method with a trust region, as in `newton`, for each row. Rows drop out in turn."""

    def __init__(self, surface: ScoredSurface, starts: Points, limit: float) -> None:
        self._surface = surface
        self._limit = limit
        self._radius = np.full((len(starts.x), 1), FIRST_RADIUS)
        self._boost = np.ones((len(starts.x), 1))
        self._last_move = np.zeros(starts.x.shape)
        self._lap_start = starts.value
        self._stand_at(starts)

    def _stand_at(self, here: Points) -> None:
        self._here = here
        self._leader = int(here.value.argmax())
        # Newton's step along the Hessian's axes, the same in search coordinates, and its gain.
        self._newton = here.slope / np.maximum(np.abs(here.curvature), LEVEL)
        self._move = (self._newton[:, None] @ here.directions)[:, 0]
        self._gain = (here.slope * self._newton).sum(1) / 2

    def run(self) -> Peak:
        """The leader's last point. It is "stalled" wherever an ordinary climb must judge it."""
        for rounds in range(_MAX_ROUNDS):
            going = self._going()
            if rounds and rounds % _LAP == 0:
                going = self._end_lap(going)
            if not any(going):
                beaten = self._here.value[self._leader] < self._limit + HIGHER
                return self._peak(beaten)
            # The leader always stays, so that the others can be measured against it.
            going[self._leader] = True
            if not all(going):
                self._keep([k for k, goes in enumerate(going) if goes])
            self._step()
        return self._peak(beaten=False)

    def _going(self) -> list[bool]:
        """For each climb, whether a further step could change the outcome."""
        values = self._here.value.tolist()
        best = max(values[self._leader], self._limit)
        gains = self._gain.tolist()
        softest = self._here.curvature[:, 0].tolist()
        radii = self._radius[:, 0].tolist()
        following = self._following()
        going = []
        for k, (value, gain) in enumerate(zip(values, gains, strict=True)):
            ended = gain < _TOLERANCE or radii[k] < _LEAST_RADIUS or self._at_maximum(k)
            hopeless = _HOPE * gain < best - value
            closing = gain / _SHARE_OF_WAY < self._limit - value < _CLOSING
            # Off a hill, Newton's step foretells nothing.
            beaten = softest[k] > 0 and (hopeless or closing or following[k])
            going.append(not ended and not beaten)
        return going

    def _end_lap(self, going: list[bool]) -> list[bool]:
        """Those of the climbs that are going fast enough to catch the leader."""
        values = self._here.value
        reach = values + _LAPS_TO_CATCH_UP * (values - self._lap_start)
        self._lap_start = values
        return np.logical_and(going, reach >= values[self._leader]).tolist()

    def _following(self) -> list[bool]:
        """For each climb, whether it is heading where the leader is."""
        if len(self._gain) == 1:
            return [False]
        here = self._here
        targets = here.x + self._move
        apart = (targets - targets[self._leader]).dot(here.directions[self._leader].T)
        near = (apart * apart).dot(np.maximum(here.curvature[self._leader], 1)) < _SAME_PEAK**2
        near[self._leader] = False
        return near.tolist()

    def _at_maximum(self, k: int) -> bool:
        if self._gain[k] >= _LAST_GAIN:
            return False
        curvature = self._here.curvature[k]
        return curvature[0] > max(_CURVED, curvature[-1] / _STIFFEST)

    def _keep(self, rows: list[int]) -> None:
        self._here = self._here.rows(rows)
        self._lap_start = self._lap_start.take(rows)
        self._newton = self._newton.take(rows, 0)
        self._move = self._move.take(rows, 0)
        self._radius = self._radius.take(rows, 0)
        self._boost = self._boost.take(rows, 0)
        self._last_move = self._last_move.take(rows, 0)

    def _step(self) -> None:
        """Try a step in every row, and take those that go uphill."""
        here = self._here
        step = np.minimum(np.maximum(self._boosted(), -self._radius), self._radius)
        length = np.abs(step).max(1, keepdims=True)
        there = self._surface.measure(here.x + (step[:, None] @ here.directions)[:, 0])
        self._radius = np.minimum(np.maximum(self._radius, 2 * length), MAX_RADIUS)
        self._last_move = self._move
        jumped = map(
            jumped_to_plateau, length.flat, here.curvature.tolist(), there.curvature.tolist()
        )
        (failed,) = np.logical_or(there.value <= here.value, list(jumped)).nonzero()
        if len(failed):
            self._radius[failed] = length[failed] / 4
            self._last_move[failed] = 0
            for field, before in zip(there, here, strict=True):
                field[failed] = before[failed]
        self._stand_at(there)

    def _boosted(self) -> Array:
        """Newton's steps. Where one repeats the last, as toward a limit, it is lengthened."""
        last = self._last_move
        repeated = ((self._move - REPEATED * last) * last).sum(1, keepdims=True) > 0
        if not repeated.any():
            self._boost.fill(1)
            return self._newton
        self._boost = np.where(repeated, np.minimum(2 * self._boost, MAX_BOOST), 1.0)
        size = np.abs(self._newton)
        is_long = size > size.max(1, keepdims=True) / 2
        return np.where(is_long, self._newton * self._boost, self._newton)

    def _peak(self, beaten: bool) -> Peak:
        k = self._leader
        here = self._here
        x = here.x[k]
        value = float(here.value[k])
        directions = here.directions[k]
        curvature = here.curvature[k]
        gain = float(self._gain[k])
        if self._at_maximum(k):
            top = x + self._move[k]
            return Peak(top, value + gain, "maximum", directions, curvature, gain, clear=True)
        end: End = "beaten" if beaten else "stalled"
        return Peak(x, value, end, directions, curvature, gain)
