"""The curves' opinion: futures of the rate, each drawn by how well its curve explains the past."""

from __future__ import annotations

from collections.abc import Iterable, Mapping
from functools import cache
from typing import NamedTuple

import numpy as np

from .._estimation import Fit
from .._history.failures import Array
from .._messages.errors import FitError
from .curves import NO_TREND, Family, constant_rate, families
from .plateau import PLATEAU, plateaus
from .points import lattice, ranks
from .timeline import MIDDLES, Past
from .weighing import DRIFTS, weigh

# The odds of these against all the models together. Those on no trend are high because every other
# curve has been fitted to the very data that then weighs it; a clear trend overcomes them.
_ODDS = {NO_TREND: 6.0, PLATEAU: 3.0}


class Drawn(NamedTuple):
    """One future in each row of `rates`, which are per history length.

    `weights` is each family's share. `exact` is the probability that the history is one of the
    curves with Poisson scatter, and has neither drift nor bursts.
    """

    rates: Array
    burstiness: Array
    weights: Mapping[str, float]
    exact: float


def from_curves(fits: Iterable[Fit], past: Past, count: int, alone: bool) -> Drawn:
    """Unless the fits are to stand `alone`, a constant rate and plateaus compete with them."""
    from scipy.special import gammaincinv

    if alone:
        found = families(fits, past)
    else:
        found = [*families(fits, past, [constant_rate(past)]), plateaus(past)]
    if not found:
        raise FitError("No model gave a curve to forecast from: run srgm check-model on each.")
    evidence = weigh(np.vstack([family.past for family in found]), past, DRIFTS)
    logs = evidence.log_evidence + _log_priors(found)[:, None, None]
    weights = np.nan_to_num(np.exp(logs - np.nanmax(logs)))
    weights /= weights.sum()

    picks = np.searchsorted(np.cumsum(weights), ranks(count))
    chosen = np.unravel_index(picks, weights.shape)
    curve, drift, burst = chosen
    shape = evidence.shape[drift, burst]
    level = evidence.level[chosen] * gammaincinv(shape, lattice(count, 1)[:, 0]) / shape
    rates = np.vstack([family.future for family in found])[curve]
    rates *= past.counts.sum() * level[:, None] * _wanderings(count)[drift, np.arange(count)]
    return Drawn(
        rates,
        evidence.burstiness[burst],
        weights=_by_family(found, weights.sum((1, 2))),
        exact=float(weights[:, 0, 0].sum()),
    )


def _log_priors(found: list[Family]) -> Array:
    models = max(sum(family.name not in _ODDS for family in found), 1)
    odds = [_ODDS.get(family.name, 1 / models) for family in found]
    return np.concatenate([f.log_prior + np.log(k) for f, k in zip(found, odds, strict=True)])


def _by_family(found: list[Family], weights: Array) -> dict[str, float]:
    """The weight of each family, largest first."""
    sizes = np.array([len(family.past) for family in found])
    shares = np.add.reduceat(weights, np.cumsum(sizes) - sizes)
    return {found[k].name: float(shares[k]) for k in np.argsort(-shares, kind="stable")}


@cache
def _wanderings(count: int) -> Array:
    """Paths of the level with mean 1, for each drift. They stop after one history length."""
    elapsed = np.minimum(MIDDLES, 1)
    steps = np.random.default_rng(0).standard_normal((count // 2, len(elapsed)))
    walk = np.cumsum(steps * np.sqrt(np.diff(elapsed, prepend=0)), axis=1)
    mirrored = np.stack([walk, -walk], axis=1).reshape(count, -1)
    drift = DRIFTS[:, None, None]
    return np.exp(drift * mirrored - drift**2 * elapsed / 2)
