"""Curves that fall and then level off, which no growth model does.

The rate is a steady floor plus a wave of failures that passes. The wave has Weibull's form, so it
may fall from the start or rise first. A curve has three parameters: the floor's share of the
failures so far, and the logarithms of the wave's length and shape.
"""

from __future__ import annotations

import numpy as np

from .._history.failures import Array
from .curves import WIDENING, Family, dispersion
from .points import lattice
from .timeline import AHEAD, STEPS, Past

PLATEAU = "plateau"
# The range of each parameter. A longer wave would not have passed, and is left to the models.
_LOWEST = np.array([0.0, np.log(0.02), np.log(0.6)])
_HIGHEST = np.array([1.0, np.log(0.6), np.log(3.0)])
_PARAMETERS = len(_LOWEST)
# Under this share of the mean rate, a floor is ever likelier to be only the tail of the wave.
_LOW_FLOOR = 0.15
# The search tries this many curves in a box, and then shrinks the box round the likely ones.
_TRIED = 2048
_ROUNDS = 3
# The next box reaches this many standard deviations either way.
_REACH = 3
# A box shrinks to no less than this share of its width, or it could lose the best curve.
_LEAST_SHRINK = 0.2
# The likeliest curves are kept. The rest would have next to no weight.
_KEPT = 256
_POINTS = lattice(_TRIED, _PARAMETERS)


def plateaus(past: Past) -> Family:
    """The curves that come near the data, with the prior weight of each."""

    low, high = _LOWEST, _HIGHEST
    points, likelihood = _tried(low, high, past)
    for _ in range(_ROUNDS - 1):
        low, high = _shrunk(low, high, points, likelihood)
        points, likelihood = _tried(low, high, past)
    # A floor pays for its whole range, so one that must be tiny gets little weight. The wave's two
    # parameters cost what a model's do.
    volume = np.prod(high - low) / _TRIED
    log_prior = np.log(volume) - _log_wave_area(points, likelihood, volume)
    kept = np.argsort(-likelihood, kind="stable")[:_KEPT]
    shares = _shares(points[kept], past.edges)
    rates = _shares(points[kept], 1 + AHEAD) / STEPS
    lasting = np.minimum(points[kept, 0] / _LOW_FLOOR, 1)
    return Family(PLATEAU, shares, rates, log_prior + np.log(lasting))


def _shares(points: Array, edges: Array) -> Array:
    """The share of the past's failures that each curve expects between the edges."""
    floor, log_length, log_shape = points.T[:, :, None]

    def to_come(times: Array) -> Array:
        return np.exp(-np.exp(np.exp(log_shape) * (np.log(times) - log_length)))

    wave = -np.diff(to_come(edges)) / (1 - to_come(np.ones(1)))
    return floor * np.diff(edges) + (1 - floor) * wave


def _tried(low: Array, high: Array, past: Past) -> tuple[Array, Array]:
    """Points in a box, and the log likelihood of each against the best, allowing for bursts."""
    points = low + (high - low) * _POINTS
    shares = _shares(points, past.edges)
    likelihood = np.log(shares) @ past.counts
    best = shares[likelihood.argmax()] * past.counts.sum()
    scatter = dispersion(best, past.counts, _PARAMETERS + 1)
    return points, (likelihood - likelihood.max()) / scatter


def _shrunk(low: Array, high: Array, points: Array, likelihood: Array) -> tuple[Array, Array]:
    weights = np.exp(likelihood / 2)
    centre = np.average(points, axis=0, weights=weights)
    spread = np.sqrt(np.average((points - centre) ** 2, axis=0, weights=weights))
    reach = np.maximum(_REACH * spread, _LEAST_SHRINK * (high - low) / 2)
    return np.maximum(centre - reach, _LOWEST), np.minimum(centre + reach, _HIGHEST)


def _log_wave_area(points: Array, likelihood: Array, volume: float) -> float:
    """The area over which the wave's parameters are spread beforehand.

    As for a model's parameters, that is the area that the data leaves them, widened.
    """
    covariance = np.cov(points[:, 1:].T, aweights=np.exp(likelihood), bias=True)
    likely = 2 * np.pi * np.sqrt(max(np.linalg.det(covariance), volume ** (4 / 3)))
    return float(np.log(min(likely * (1 + WIDENING), np.prod((_HIGHEST - _LOWEST)[1:]))))
