"""The search for the most likely chain of phases, among its many local maxima."""

from typing import NamedTuple

import numpy as np

from srgm_plugins import Array, FailureData

from ._phase_likelihood import Chain, Likelihood

# A longer history is searched through about this many of its terms.
_SKETCH = 200
# Chains whose log-likelihoods are closer than this are taken for one maximum.
_SAME_MAXIMUM = 1e-3

# Starting rates come from this many scales, which are evenly spaced in logarithms.
_SCALES = 12
# The slowest scale finds only a part of its faults within the test.
_SLOWEST_SCALE = 0.3
# The fastest scale suits the first observation, but is at least this.
_LEAST_FASTEST_SCALE = 30
# Maxima mostly have a few runs of equal rates, each run making one wave of failures.
_MOST_WAVES = 3
# Longer chains have more maxima, so there are this many fresh starts for each phase.
_FRESH_PER_PHASE = 10
# Starting rates are spread by about this share, because a climb would keep equal ones equal.
_JITTER = 0.05

# So many starts of each kind are climbed: few on the way, and more at the length that is wanted.
_CLIMBS_ON_THE_WAY = 2
_CLIMBS_AT_THE_END = 6
# So many maxima of one length are grown into the next.
_KEPT = 3

# A climb stops once a step gains less log-likelihood than this. Only the last must be exact.
_FIRST_TOLERANCE = 1e-6
_SKETCH_TOLERANCE = 1e-5
_LAST_TOLERANCE = 1e-12
# A rate within this factor of the slowest that is allowed has run off to 0.
_NEAR_SLOWEST = 1e3


class Found(NamedTuple):
    """The best chain, and how many of its rates ran off to 0 and to infinity."""

    chain: Chain
    slow: int
    fast: int


def search(data: FailureData, phases: int) -> Found:
    """Add one phase at a time to the best chains so far, and try fresh starts at each length."""
    sketch = Likelihood(data, _SKETCH)
    whole = Likelihood(data)
    rng = np.random.default_rng(0)
    apart = _SAME_MAXIMUM / whole.n
    times, _ = data.cumulative()
    fastest_scale = max(data.end / times[0], _LEAST_FASTEST_SCALE)
    scales = np.geomspace(_SLOWEST_SCALE, fastest_scale, _SCALES)

    best = [sketch.climb(sketch.weighed(np.ones(1)), _FIRST_TOLERANCE)]
    for k in range(2, phases + 1):
        climbs = _CLIMBS_AT_THE_END if k == phases else _CLIMBS_ON_THE_WAY
        starts = []
        for group in _grown(best, scales), _fresh(k, scales, rng):
            tried = [sketch.weighed(_jittered(rates, rng)) for rates in group]
            starts += _leaders(tried, climbs, apart)
        summits = [sketch.climb(chain, _SKETCH_TOLERANCE) for chain in starts]
        best = _leaders(summits, _KEPT, apart)

    summits = [whole.climb(chain, _LAST_TOLERANCE) for chain in best]
    top = whole.tidied(_leaders(summits, count=1, apart=0)[0])
    return Found(
        top,
        slow=int((top.rates < _NEAR_SLOWEST * whole.slowest).sum()),
        fast=int((top.rates >= whole.fastest).sum()),
    )


def _grown(chains: list[Chain], scales: Array) -> list[Array]:
    """The rates of each chain with one more, which is a scale or one that it already has."""
    grown = []
    for chain in chains:
        for rate in (*scales, *chain.rates):
            grown.append(np.append(chain.rates, rate))
    return grown


def _fresh(phases: int, scales: Array, rng: np.random.Generator) -> list[Array]:
    """Random rates, in a few runs of equal ones."""
    drawn = []
    for _ in range(_FRESH_PER_PHASE * phases):
        waves = rng.choice(scales, rng.integers(1, _MOST_WAVES + 1))
        drawn.append(rng.choice(waves, phases))
    fresh = []
    for rates in drawn:
        # A longer run needs faster phases to end at the same time.
        run_lengths = (rates == rates[:, None]).sum(1)
        fresh.append(rates * run_lengths ** rng.random())
    return fresh


def _jittered(rates: Array, rng: np.random.Generator) -> Array:
    return np.sort(rates * rng.lognormal(0, _JITTER, len(rates)))


def _leaders(chains: list[Chain], count: int, apart: float) -> list[Chain]:
    """The best few, of which no two have the same value."""
    finite = [chain for chain in chains if np.isfinite(chain.value)]
    leaders = []
    previous = np.inf
    for chain in sorted(finite, key=lambda chain: -chain.value):
        if previous - chain.value > apart:
            leaders.append(chain)
        previous = chain.value
    return leaders[:count]
