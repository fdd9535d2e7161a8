"""Climbs by Newton's method on any surface, from several starts at once.

The steps are `climber`'s. The derivatives are finite differences, since a plugin gives only its
formulas, so a climb must tell a maximum from rounding before it ends.

A climb is a generator that yields the points it needs and is sent their values. `race` puts the
points of all its climbs into one broadcast call, so a second start costs little more than one.
"""

from __future__ import annotations

from collections.abc import Callable, Generator, Sequence
from dataclasses import dataclass, field, replace
from functools import cache
from operator import mul
from typing import Literal, TypeAlias

import numpy as np

from ..._history.failures import Array
from .climber import LEVEL, Climber
from .derivatives import Measurement, Point, measure

# maximum: the gradient is small and the Hessian negative definite.
# flat: no more is to be gained, but some direction is level: a limit or a ridge.
# stalled: more is to be gained, and no step gains it.
# beaten: given up, because it cannot overtake the best that is known.
End: TypeAlias = Literal["maximum", "flat", "stalled", "beaten"]

# Gains, in units of log-likelihood. The manual promises a maximum to within 1e-4.
# One value is higher than another when it is by this much; a smaller gain is not worth a step.
HIGHER = 1e-6
# A climb ends when Newton's step would gain less. That step is still taken, and squares the error.
_TOLERANCE = 1e-8
# A climb this close below a limit, and closing in on it, has no room left to pass it.
_CLOSING = 3e-5
# On the way to a limit, Newton's step expects to gain half of what is left, and never this share.
_SHARE_OF_WAY = 0.6
# A direction is only called level once the gain is this many times below the tolerance.
_LEVEL_MARGIN = 50
# The rounding that is assumed in a surface's values, unless the surface says otherwise.
_USUAL_NOISE = 1e-13

# Lengths, in search coordinates, which are mostly logarithms.
# Beyond this, products of a few parameters overflow.
_EDGE = 150.0
# A shorter step or probe is mostly rounding.
_SHORTEST = 1e-7
# Where the surface is level: wide enough to see past rounding, too narrow to see a cubic term.
_WIDEST_PROBE = 3e-3
# The first probes know no curvature yet, so they are this many times narrower.
_FIRST_NARROWER = 30
# On the way to a limit the gain vanishes, but the step stays near 1. At a maximum both vanish.
_LAST_STEP = 1e-2
# A step that lands this near a known maximum, in standard errors too, is heading for it.
_SAME_PEAK = 0.1

# Curvatures.
# A direction is level below this many times the curvature that noise alone would show.
_NOISE_MARGIN = 20
# Above this, rounding cannot explain a curvature. The first probes are narrow and magnify noise a
# thousand times more, so it must also be that many times what counts as level.
_CURVED = 0.05
_FIRST_MAGNIFICATION = 1e3
# A curvature is real if wider probes change it by less than this share.
_SAME_CURVATURE = 0.3
# A covariance takes no curvature to be less than this, which keeps it finite.
_LEAST_CURVATURE = 1e-12

# Enough to creep along a bent ridge. A maximum takes about 7.
_MAX_ROUNDS = 250
# The tries that a step gets to climb back onto a ridge.
_RETURNS = 2


@dataclass(frozen=True)
class Peak:
    x: Array
    value: float
    end: End
    # The rows of `directions` are the Hessian's eigenvectors; `curvature` is minus its eigenvalues.
    directions: Array
    curvature: Array
    gain: float
    # Set for a maximum whose curvature is known too well for rounding to have made it.
    clear: bool = False

    @property
    def softest(self) -> Array:
        """The direction of least curvature."""
        return self.directions[np.abs(self.curvature).argmin()]

    def covariance(self) -> Array:
        curvature = np.maximum(np.abs(self.curvature), _LEAST_CURVATURE)
        return self.directions.T / curvature @ self.directions


@dataclass
class Standing:
    """What the climbs of one race know of each other, and of the best limiting case."""

    limit: float = -np.inf
    noise: float = _USUAL_NOISE
    tolerance: float = _TOLERANCE
    peaks: list[Peak] = field(default_factory=list)


Climb: TypeAlias = Generator[Array, Array, Peak]


_identity = cache(np.eye)


def climb(x: Array, standing: Standing, widest: float = _WIDEST_PROBE) -> Climb:
    """Go uphill from `x`. `widest` bounds the probes that measure the derivatives."""
    d = len(x)
    if d == 0:
        (value,) = yield x[None, :]
        end: End = "maximum" if value > -np.inf else "stalled"
        return Peak(x, float(value), end, np.eye(0), x, 0.0)
    for probe in widest / _FIRST_NARROWER, _SHORTEST:
        here = yield from measure(x, _identity(d), [probe] * d)
        if here is not None:
            return (yield from _ascend(here, standing, widest))
    return Peak(x, -np.inf, "stalled", np.eye(d), np.ones(d), np.inf)


def _ascend(start: Point, standing: Standing, widest: float) -> Climb:
    level = max(LEVEL, _NOISE_MARGIN * standing.noise / widest**2)
    climber = Climber(start, level)
    gain = np.inf
    for _ in range(_MAX_ROUNDS):
        here = climber.here
        gain = climber.gain
        softest = min(here.curvature)
        if gain < standing.tolerance and softest > -level:
            if softest > level and max(map(abs, climber.newton)) < _LAST_STEP:
                end = yield from _kind_of_top(here, level, widest)
                return _peak(here, end, gain, climber.move)
            if gain < standing.tolerance / _LEVEL_MARGIN + standing.noise:
                return _peak(here, "flat", gain)
        if _is_beaten(here, climber.move, gain, standing):
            return _peak(here, "beaten", gain)

        there = yield from _step(here, climber.aim(), widest, standing.noise)
        if climber.advance(there):
            stuck = max(map(abs, climber.here.x.tolist())) > _EDGE
        else:
            stuck = _is_spent(climber, standing.noise)
        if stuck:
            break
    return _peak(climber.here, "flat" if gain < HIGHER else "stalled", gain)


def _is_spent(climber: Climber, noise: float) -> bool:
    """Whether any step within the trust region would be lost in rounding."""
    radius = climber.radius
    return radius < _SHORTEST or radius * sum(map(abs, climber.here.slope)) < noise


def _peak(here: Point, end: End, gain: float, move: Array | float = 0.0) -> Peak:
    return Peak(here.x + move, here.value, end, here.directions, np.array(here.curvature), gain)


def _step(here: Point, x: Array, widest: float, noise: float) -> Measurement:
    """The point at `x`, or on the ridge beside it, if that is higher than `here`."""
    there = yield from measure(x, here.directions, here.probes(widest))
    if there is None or there.value > here.value - noise:
        return there
    # A straight step falls off a curved ridge. Climb back onto it before calling the step a loss.
    for _ in range(_RETURNS):
        back = _across_ridge(there)
        regained = sum(map(mul, there.slope, back))
        if there.value + regained <= here.value or max(map(abs, back)) > 1:
            return None
        x = there.x + np.dot(back, there.directions)
        there = yield from measure(x, there.directions, there.probes(widest))
        if there is None or there.value > here.value:
            return there
    return None


def _across_ridge(point: Point) -> list[float]:
    """Newton's step in every curved direction but the softest, which runs along the ridge."""
    step = [0.0] * len(point.slope)
    for k in range(1, len(step)):
        if point.curvature[k] > 0:
            step[k] = point.slope[k] / point.curvature[k]
    return step


def _kind_of_top(here: Point, level: float, widest: float) -> Generator[Array, Array, End]:
    """Rounding, and the bend of a ridge, both pass for curvature; neither survives a new probe."""
    softest = min(here.curvature)
    if softest > max(_CURVED, _FIRST_MAGNIFICATION * level):
        return "maximum"
    wider = [2 * probe for probe in here.probes(widest)]
    again = yield from measure(here.x, here.directions, wider)
    if again is not None and abs(min(again.curvature) / softest - 1) < _SAME_CURVATURE:
        return "maximum"
    return "flat"


def _is_beaten(here: Point, move: Array, gain: float, standing: Standing) -> bool:
    """Whether a climb is only heading for the best limit, or for a maximum that is known."""
    if min(here.curvature) <= 0 and gain > HIGHER:
        return False
    short = standing.limit - here.value
    arrived = -HIGHER / 1000 < short < 2 * HIGHER and gain < 10 * HIGHER
    if arrived or gain / _SHARE_OF_WAY < short < _CLOSING:
        return True
    for peak in standing.peaks:
        if peak.end == "maximum" and peak.value >= here.value:
            apart = peak.directions.dot(here.x + move - peak.x)
            if (apart * apart).dot(np.maximum(peak.curvature, 1)) < _SAME_PEAK**2:
                return True
    return False


def relay(inner: Climb, place: Callable[[Array], Array]) -> Climb:
    """Run a climb whose points `place` turns into the surface's."""
    try:
        points = next(inner)
        while True:
            points = inner.send((yield place(points)))
    except StopIteration as done:
        return replace(done.value, x=place(done.value.x[None, :])[0])


def held_at(inner: Climb, last: float) -> Climb:
    """Run a climb over all coordinates but the last, which stays at a value."""

    def place(rest: Array) -> Array:
        points = np.empty((len(rest), rest.shape[1] + 1))
        points[:, :-1] = rest
        points[:, -1] = last
        return points

    return relay(inner, place)


def climb_holding_threshold(
    x: Array, has_threshold: bool, standing: Standing, widest: float = _WIDEST_PROBE
) -> Climb:
    """A climb from `x`. A threshold, which is the last coordinate, stays where it is."""
    if has_threshold:
        return held_at(climb(x[:-1], standing, widest), x[-1])
    return climb(x, standing, widest)


def race(
    surface: Callable[[Array], Array],
    climbs: Sequence[Climb],
    finished: list[Peak] | None = None,
) -> list[Peak]:
    """Run the climbs to their ends. Each peak is also added to `finished` as it is reached."""
    peaks: dict[int, Peak] = {}
    asked = {i: next(one) for i, one in enumerate(climbs)}
    while asked:
        wanted = list(asked.items())
        values = surface(np.concatenate([points for _, points in wanted]))
        start = 0
        for i, points in wanted:
            try:
                asked[i] = climbs[i].send(values[start : start + len(points)])
            except StopIteration as done:
                peaks[i] = done.value
                del asked[i]
                if finished is not None:
                    finished.append(done.value)
            start += len(points)
    return [peaks[i] for i in range(len(climbs))]
