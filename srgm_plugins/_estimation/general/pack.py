"""A short cut through step 4 for hazard models: all climbs step together, and most end early.

A comparison of covariates makes thousands of fits, each with many coefficients and many starts.
The steps are `climber`'s, as in any climb. But the derivatives are known, and a climb is given up
once it cannot catch the leader. With `newton`'s rules for ending a climb, a comparison takes over
twice as long, and with its finite differences and the grid as well, three times.

The pack only settles the plain cases: a clear maximum, or no way past the limit. Otherwise an
ordinary climb goes on from its best point, and judges that.
"""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import replace

import numpy as np

from ..._history.failures import Array
from ..hazard_likelihood import Hazards
from .climber import Climber
from .climbs import ascend, finish
from .coarse_grid import near_named_limits, survey
from .derivatives import Point
from .guesses import SMALL_TOTAL, Guesses
from .newton import HIGHER, End, Peak
from .scores import ScoredSurface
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
    return _climb_together(scored, _first_points(surface, scored, starts), limit)


def settle(surface: Surface, peak: Peak, limit: float) -> Peak:
    """The outcome of the search, from the pack's best point and the height of the limit."""
    if peak.value == -np.inf:
        return ascend(surface, survey(surface), limit, ())
    if peak.end != "stalled":
        return peak
    if peak.value + _HOPE * peak.gain < limit + HIGHER:
        return replace(peak, end="beaten")
    return finish(surface, peak.x, limit)


def _first_points(surface: Surface, scored: ScoredSurface, starts: Sequence[Array]) -> list[Point]:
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
    heights = [point.value for point in points]
    lowest = max(heights) - _HOPELESS * (surface.scaled.extent.n + _FEW_MORE)
    wanted = {small, *_summits(heights[: len(by_total)]), *range(len(by_total), len(heights))}
    return [points[k] for k in sorted(wanted) if heights[k] >= lowest]


def _summits(heights: list[float]) -> list[int]:
    """The positions of the heights that are no lower than those beside them."""
    padded = [-np.inf, *heights, -np.inf]
    return [k for k, height in enumerate(heights) if height == max(padded[k : k + 3])]


def _climb_together(surface: ScoredSurface, starts: list[Point], limit: float) -> Peak:
    """The leader's last point. It is "stalled" wherever an ordinary climb must judge it."""
    climbers = [Climber(start) for start in starts]
    lap_starts = _heights(climbers)
    for rounds in range(_MAX_ROUNDS):
        leader = _leader(climbers)
        going = [one for one in climbers if _is_going(one, leader, limit)]
        if rounds and rounds % _LAP == 0:
            going = [one for one in going if _can_catch(one, leader, lap_starts[one])]
            lap_starts = _heights(climbers)
        if not going:
            return _peak(leader, beaten=leader.here.value < limit + HIGHER)
        # The leader always stays, so that the others can be measured against it.
        climbers = [one for one in climbers if one is leader or one in going]
        points = surface.measure(np.array([one.aim() for one in climbers]))
        for one, there in zip(climbers, points, strict=True):
            one.advance(there if there.value > one.here.value else None)
    return _peak(_leader(climbers), beaten=False)


def _heights(climbers: list[Climber]) -> dict[Climber, float]:
    return {one: one.here.value for one in climbers}


def _leader(climbers: list[Climber]) -> Climber:
    return max(climbers, key=lambda one: one.here.value)


def _is_going(climber: Climber, leader: Climber, limit: float) -> bool:
    """Whether a further step could change the outcome."""
    gain = climber.gain
    if gain < _TOLERANCE or climber.radius < _LEAST_RADIUS or _at_maximum(climber):
        return False
    if climber.here.curvature[0] <= 0:
        # Off a hill, Newton's step foretells nothing.
        return True
    value = climber.here.value
    hopeless = _HOPE * gain < max(leader.here.value, limit) - value
    closing = gain / _SHARE_OF_WAY < limit - value < _CLOSING
    return not (hopeless or closing or _is_following(climber, leader))


def _can_catch(climber: Climber, leader: Climber, lap_start: float) -> bool:
    value = climber.here.value
    return value + _LAPS_TO_CATCH_UP * (value - lap_start) >= leader.here.value


def _is_following(climber: Climber, leader: Climber) -> bool:
    """Whether a climb is heading where the leader is."""
    if climber is leader:
        return False
    ahead = leader.here
    apart = ahead.directions.dot(climber.here.x + climber.move - (ahead.x + leader.move))
    return (apart * apart).dot(np.maximum(ahead.curvature, 1)) < _SAME_PEAK**2


def _at_maximum(climber: Climber) -> bool:
    if climber.gain >= _LAST_GAIN:
        return False
    curvature = climber.here.curvature
    return curvature[0] > max(_CURVED, curvature[-1] / _STIFFEST)


def _peak(leader: Climber, beaten: bool) -> Peak:
    here = leader.here
    gain = leader.gain
    curvature = np.array(here.curvature)
    if _at_maximum(leader):
        top = here.x + leader.move
        return Peak(top, here.value + gain, "maximum", here.directions, curvature, gain, clear=True)
    end: End = "beaten" if beaten else "stalled"
    return Peak(here.x, here.value, end, here.directions, curvature, gain)
