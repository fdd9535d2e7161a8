"""Step 4: climb from the grid's summits together, and look behind a climb that ran to a limit."""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from dataclasses import replace

import numpy as np

from ..._history.failures import Array, FailureTimes
from .coarse_grid import Survey, grid
from .newton import HIGHER, Climb, Peak, Standing, climb, race, relay
from .noise import rescue
from .surface import Surface

# Distances in search coordinates. A maximum this far off the grid may be rounding near a limit.
_FAR = 5
# A start nearer than this to a peak would only lead back to it.
_ELSEWHERE = 3
# A stalled climb past this has run away, where it might else be about to find a maximum.
_RUNAWAY = 25
# In half-widths of the grid from its middle, a climb that ends past this has left by that side,
_LEFT = 0.8
# and the ground behind it starts this far to the other side.
_BEHIND = 0.3
# A ridge runs along an axis if its direction has this much of a unit step there.
_ALONG = 0.5
# A curve this far below the best, for each failure, is nowhere near the data or any ridge.
_HOPELESS = 10
# Beyond a true maximum, the profile drops by at least this share of what the curvature foretells.
_LEAST_DROP = 0.03


def ascend(surface: Surface, survey: Survey, limit: float, starts: Sequence[Array]) -> Peak:
    """The highest peak that climbs reach from the survey's starts, and from these further ones."""
    standing = Standing(limit, surface.noise)
    if not surface.axes:
        return race(surface, [climb(np.empty(0), standing)])[0]
    starts = [*starts, *survey.starts]
    peaks = race(surface, [climb(x, standing) for x in starts], standing.peaks)
    peak = highest(surface, peaks)
    if peak.end != "maximum" and len(surface.axes) > 1:
        start = next(x for x, one in zip(starts, peaks, strict=True) if one is peak)
        others = _second_thoughts(surface, survey, start, peak, standing)
        peak = highest(surface, [*peaks, *race(surface, others, standing.peaks)])
    return _checked(surface, peak, survey.points, limit)


def finish(surface: Surface, x: Array, limit: float) -> Peak:
    """One climb, from a point that is already known to be on the best hill or ridge."""
    (peak,) = race(surface, [climb(x, Standing(limit, surface.noise))])
    points, _ = grid(surface.axes)
    return _checked(surface, peak, points, limit)


def _checked(surface: Surface, peak: Peak, points: Array, limit: float) -> Peak:
    """The peak, once rounding is ruled out as its cause. `points` are those of the grid."""
    needs_rescue = peak.end != "maximum" and peak.value > limit
    if needs_rescue:
        peak = rescue(surface, peak, limit)
    doubted = peak.end == "maximum" and (needs_rescue or _is_far(peak, points))
    if doubted and not _falls_away(surface, peak, points.mean(0)):
        return replace(peak, end="flat")
    return peak


def _second_thoughts(
    surface: Surface, survey: Survey, start: Array, peak: Peak, standing: Standing
) -> list[Climb]:
    """Further climbs, for when the best went from `start` to a `peak` that is no maximum."""
    hopeful = survey.values > survey.values.max() - _HOPELESS * surface.scaled.extent.n
    heights = np.where(hopeful, survey.values, -np.inf)
    climbs = list(_from_far_side(survey.points, heights, start, peak.x, standing))
    if peak.end == "flat":
        climbs += [climb(x, standing) for x in _back_along_ridge(peak, survey.middle)]
    return climbs


def _is_far(peak: Peak, points: Array) -> bool:
    """Whether a peak is well outside the box between the grid's first and last corner."""
    sides = zip(peak.x.tolist(), points[0].tolist(), points[-1].tolist(), strict=True)
    return any(not min(ends) - _FAR <= x <= max(ends) + _FAR for x, *ends in sides)


def _falls_away(surface: Surface, peak: Peak, middle: Array) -> bool:
    """Whether the profile drops beyond a peak. Near a limit, rounding can pass for a maximum."""
    covariance = peak.covariance()
    variances = np.diag(covariance)
    # Step outward along the loosest axis, hold that, and climb in the others.
    k = int(variances.argmax())
    step = min(variances[k] ** 0.5, 1) * np.sign(peak.x[k] - middle[k])
    x = peak.x + step * covariance[k] / variances[k]
    inner = climb(np.delete(x, k), Standing(noise=surface.noise))
    (beyond,) = race(surface, [relay(inner, lambda rest: np.insert(rest, k, x[k], axis=1))])
    return _LEAST_DROP * step**2 / (2 * variances[k]) < peak.value - beyond.value < np.inf


def _from_far_side(
    points: Array, values: Array, start: Array, end: Array, standing: Standing
) -> Iterator[Climb]:
    """Climbs over the ground behind one that went from `start` to a limit at `end`.

    A ridge that is narrower than the grid's steps shows only one summit, though it may dip on the
    way to that limit and rise above it in the other direction.
    """
    middle = points.mean(0)
    half = np.ptp(points, axis=0) / 2
    heading = (end - middle) / half
    for k in np.flatnonzero(abs(heading) > _LEFT).tolist():
        toward = np.sign(heading[k]) * np.eye(len(end))[k]
        behind = points @ toward < min(middle @ toward - _BEHIND * half[k], start @ toward)
        heights = np.where(behind, values, -np.inf)
        if heights.max() > -np.inf:
            yield _short_of(climb(points[heights.argmax()], standing), toward, start @ toward)


def _back_along_ridge(peak: Peak, middle: Array) -> list[Array]:
    """Where the ridge to a limit passes the middle of an axis. It may run outside the grid."""
    along = peak.softest
    steps = [(middle[k] - peak.x[k]) / along[k] for k in np.flatnonzero(np.abs(along) > _ALONG)]
    return [peak.x + step * along for step in steps if abs(step) > _ELSEWHERE]


def _short_of(inner: Climb, toward: Array, line: float) -> Climb:
    """Run a climb until it has moved to a point past a line."""
    try:
        points = next(inner)
        top = -np.inf
        past = False
        while not past:
            values = yield points
            # The first point is the centre. The climb moves there only if it is higher.
            past = points[0] @ toward > line and values[0] > top
            top = max(top, values[0])
            points = inner.send(values)
    except StopIteration as done:
        return done.value
    return Peak(points[0], -np.inf, "beaten", np.eye(len(toward)), np.ones(len(toward)), 0.0)


def highest(surface: Surface, peaks: Sequence[Peak]) -> Peak:
    """The best of some peaks, apart from those at which the likelihood has no bound."""
    data = surface.data
    if isinstance(data, FailureTimes) and not data.gaps.all():
        # A zero gap lets some densities grow for ever on that one point. That is no estimate, so
        # a true local maximum is preferred to it.
        bounded = [p for p in peaks if p.end != "stalled" or np.abs(p.x).max() < _RUNAWAY]
        if bounded:
            peaks = bounded
    top = max(peaks, key=lambda peak: peak.value)
    # Only a spike that would have won is worth looking for.
    if top.end == "stalled" and surface.is_spike(top.x):
        proper = [p for p in peaks if p.end != "stalled" or not surface.is_spike(p.x)]
        if proper:
            peaks = proper
            surface.has_spike = True
            top = max(peaks, key=lambda peak: peak.value)
    tied = [p for p in peaks if p.value > top.value - HIGHER / 10]
    sound = [p for p in tied if p.end in ("maximum", "flat")]
    return max(sound, key=lambda peak: peak.value, default=top)
