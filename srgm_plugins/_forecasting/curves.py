"""Doubt about a model's parameters: for each fit, a family of curves around the best one."""

from __future__ import annotations

from collections.abc import Callable, Iterable
from contextlib import suppress
from dataclasses import dataclass

import numpy as np

from .._estimation import Fit, Nearby
from .._history.failures import Array
from .points import lattice
from .timeline import AHEAD, MIDDLES, STEPS, Past, levelled

NO_TREND = "no trend"
_DRAWS = 96
# Parameters are drawn with this many times their sampling variance, then weighed by the data.
# With e² − 1, each parameter costs a model one unit of log-likelihood, as it does in AIC.
WIDENING = float(np.expm1(2))
# The largest standard deviation in a search coordinate, which is mostly a logarithm.
_WIDEST = 1.5
# The step, in a search coordinate, over which a curve's slope is measured.
_PROBE = 1e-3
# Two curves are the same if no bin differs by more than this share.
_SAME = 1e-4
# Near the end and beyond it, a curve may fall this many times as steeply as it did just before.
_STEEPER = 1.5
# Ahead, it may also bend down by this much in a squared history length, as a narrow bell does at
# its top.
_BEND = 10
# In this last share of the history, a level curve may drop only to so much from one bin to the
# next.
_LATELY = 1 / 3
_FIRST_DROP = 0.75
# A bin with less than this share of the failures is empty.
_EMPTY = 1e-300


@dataclass(frozen=True)
class Family:
    """One curve in each row: its failures in each past bin, and its rate in each step ahead.

    Each is scaled to expect one failure over the past. `log_prior` is the weight that a curve has
    before the data is seen. Over a family these add up to 1, less any penalty.
    """

    name: str
    past: Array
    future: Array
    log_prior: Array


def constant_rate(past: Past) -> Family:
    return Family(NO_TREND, past.widths[None], np.ones((1, len(STEPS))), np.zeros(1))


def families(fits: Iterable[Fit], past: Past, known: Iterable[Family] = ()) -> list[Family]:
    """Fits with the same best curve count once, under the model with the fewest parameters."""
    found = list(known)
    best_curves = [family.past[0] for family in found]
    for fit in sorted(fits, key=lambda fit: (fit.status != "converged", fit.n_params)):
        # A plugin that breaks down away from its best fit stays in the table, with no weight.
        with suppress(Exception):
            nearby = Nearby(fit)
            best = _curves(nearby, past, np.zeros((1, nearby.free)))
            shares = best[0, : len(past.counts)]
            if np.isfinite(best).all() and not _is_among(shares, best_curves):
                found.append(_family(fit.model, nearby, best, past))
                best_curves.append(shares)
    return found


def dispersion(expected: Array, counts: Array, fitted: int) -> float:
    """Pearson's estimate of the counts' variance, as a multiple of the Poisson one."""
    squares = (counts - expected) ** 2 / np.maximum(expected, 0.5)
    return max(float(squares.sum()) / max(len(counts) - fitted, 1), 1)


def _family(name: str, nearby: Nearby, best: Array, past: Past) -> Family:
    bins = len(past.counts)
    rows = best
    if nearby.free:
        spread = _spread(lambda offsets: nearby.shares(past.edges, offsets), nearby.free, past)
        rows = np.vstack([rows, _curves(nearby, past, _normal_points(nearby.free) @ spread)])
        rows = rows[np.isfinite(rows).all(1)]
    # A parameter that is not varied, such as a change point, is penalised for having chosen
    # its place among the bins.
    log_prior = np.full(len(rows), -np.log(len(rows)) - nearby.held * np.log(bins))
    past_rates = _without_cliffs(rows[:, :bins] / past.widths, past)
    future = _continued(past_rates, rows[:, bins:], past)
    return Family(name, past_rates * past.widths, future, log_prior)


def _is_among(shares: Array, others: list[Array]) -> bool:
    known = np.reshape(others, (-1, len(shares)))
    return bool((np.abs(shares - known) <= 1e-9 + _SAME * known).all(1).any())


def _curves(nearby: Nearby, past: Past, offsets: Array) -> Array:
    """In each row, the shares of the past bins, and then the rates ahead."""
    bins = len(past.counts)
    rows = nearby.shares(np.append(past.edges, 1 + AHEAD[1:]), offsets)
    rates = rows[:, bins:] / STEPS
    # Formulas may overflow far ahead, by when they have levelled off or risen out of sight.
    lost = np.logical_or.accumulate(~np.isfinite(rates), axis=1) & (AHEAD[1:] > 1)
    last_kept = np.take_along_axis(rates, (~lost).sum(1, keepdims=True) - 1, axis=1)
    return np.hstack([rows[:, :bins], np.where(lost, last_kept, rates)])


def _without_cliffs(rates: Array, past: Past) -> Array:
    """The rates in the past bins, where a fall near the end may gather pace only by degrees.

    A flexible curve takes a holiday week for the last fault being gone, and nothing after it can
    yet say otherwise. Held to this, a curve explains a sudden drop only once the drop has lasted.
    """
    rates = np.maximum(rates, _EMPTY)
    for k in range(2, len(past.counts)):
        if past.edges[k + 1] > 1 - _LATELY:
            fall = np.minimum(rates[:, k - 1] / rates[:, k - 2], 1)
            lowest = rates[:, k - 1] * fall**_STEEPER * _FIRST_DROP
            rates[:, k] = np.maximum(rates[:, k], lowest)
    return rates


def _continued(past_rates: Array, rates: Array, past: Past) -> Array:
    """The rates ahead, held to what each curve's last two bins lead to.

    The data weighs a curve only by its bins. So it cannot vouch for a pole or a collapse that the
    formula has inside the last bin, or just beyond it.
    """
    latest = np.maximum(past_rates[:, -1:], _EMPTY)
    before = np.maximum(past_rates[:, -2:][:, :1], _EMPTY)
    since_latest = MIDDLES + past.widths[-1] / 2
    bins_on = since_latest / past.widths[-2:].mean()
    highest = latest + np.maximum(latest - before, 0) * bins_on
    log_fall = np.minimum(np.log(latest / before), 0)
    lowest = latest * np.exp(_STEEPER * log_fall * bins_on - _BEND * since_latest**2)
    return levelled(np.clip(rates, lowest, highest))


def _spread(shares: Callable[[Array], Array], free: int, past: Past) -> Array:
    """The symmetric square root of the covariance to draw from, by Fisher's information."""
    failures = past.counts.sum()
    probes = _PROBE * np.eye(free)
    rows = shares(np.vstack([np.zeros(free), probes, -probes]))
    above, below = np.split(np.sqrt(rows[1:]), 2)
    slopes = np.nan_to_num((above - below) / _PROBE)
    scatter = dispersion(failures * rows[0], past.counts, free + 1)
    information, axes = np.linalg.eigh(failures * slopes @ slopes.T / scatter / WIDENING)
    return axes / np.sqrt(np.maximum(information, 0) + _WIDEST**-2) @ axes.T


def _normal_points(dimensions: int) -> Array:
    from scipy.special import ndtri

    half = ndtri(lattice(_DRAWS // 2, dimensions))
    return np.vstack([half, -half])
