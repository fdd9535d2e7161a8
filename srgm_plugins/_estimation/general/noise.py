"""Formulas that round badly. Far from the data, their noise can hide a maximum or pass for one."""

from __future__ import annotations

import math
from dataclasses import replace

import numpy as np

from ..._history.failures import Array
from .newton import HIGHER, Peak, Standing, climb_holding_threshold, race
from .surface import Surface

# Noise this many times what the climbs allow for can mislead them.
_NOISY = 100
# Past this much noise no maximum can be had to the accuracy promised, however wide the probes.
_MOST = 1e-5
# Over so short a way, what a cubic does not fit is rounding. Even steps could fall in with it.
_WAY = 1e-6
_STEPS = np.linspace(0, 1, 12) ** 0.7
_CUBIC_TERMS = 4
_POWERS = np.vander(_STEPS, _CUBIC_TERMS)
# Turns values at those steps into the cubic that fits them best.
_CUBIC = _POWERS @ np.linalg.pinv(_POWERS)
# Ten times the usual width.
_WIDE_PROBE = 3e-2
# A probe must also change the value by far more than the noise: it is this many times its root.
_PROBE_OVER_NOISE = 50
# A climb that ends this many times the noise below its start has truly lost height.
_LOST = 5


def rescue(surface: Surface, peak: Peak, limit: float) -> Peak:
    """Look again at a climb that found no maximum."""
    noise = _measure(surface, peak.x)
    if peak.end != "stalled" and noise < _NOISY * surface.noise:
        return peak
    again = _climb_through(noise, surface, peak, limit)
    if again and (peak.end == "stalled" or again.end == "maximum"):
        return again
    return peak


def confirm(surface: Surface, peak: Peak) -> Peak:
    """Look again at a maximum. If it was only noise, it becomes a point on a level ridge."""
    noise = _measure(surface, peak.x)
    if noise < _NOISY * surface.noise:
        return peak
    again = _climb_through(noise, surface, peak, -np.inf)
    if again is None:
        return replace(peak, end="flat")
    if again.end == "maximum":
        return again
    return replace(again, end="flat")


def _measure(surface: Surface, x: Array) -> float:
    """The standard deviation of the surface's rounding near a point."""
    moves = [not axis.is_threshold for axis in surface.axes]
    values = surface(x + _WAY * np.outer(_STEPS, moves))
    rises = values - values[0]
    noise = math.dist(rises, _CUBIC @ rises) / math.sqrt(len(_STEPS) - _CUBIC_TERMS)
    return noise if math.isfinite(noise) else 0.0


def _climb_through(noise: float, surface: Surface, peak: Peak, limit: float) -> Peak | None:
    """Where a climb with wide probes ends, unless that is lower."""
    noise = min(max(noise, 10 * _NOISY * surface.noise), _MOST)
    standing = Standing(limit, noise, tolerance=max(noise, HIGHER / 10))
    widest = max(_WIDE_PROBE, _PROBE_OVER_NOISE * noise**0.5)
    wide = climb_holding_threshold(peak.x, surface.has_threshold, standing, widest)
    (again,) = race(surface, [wide])
    if again.value > peak.value - max(HIGHER, _LOST * noise):
        return again
    return None
