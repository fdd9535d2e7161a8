"""Long histories: search on a few weighted times, and finish on the exact ones."""

from __future__ import annotations

from collections.abc import Callable
from copy import copy
from dataclasses import replace

import numpy as np
from numpy.typing import NDArray

from ..._history.failures import Array
from ..objectives import Times, WeightedTimes
from .newton import HIGHER, Peak, Standing, climb_holding_threshold, race
from .surface import Surface

# From this many terms on, a draft saves more than its finish costs.
_LONG = 2000
# A run of failures is this share of its distance from the nearer end of the history, where rates
# change fastest. The draft's log-likelihood is then usually right to 0.001.
_RUN = 0.08
# The most drafts that are made while a threshold settles.
_MAX_DRAFTS = 5


def is_long(surface: Surface) -> bool:
    """Where the rate jumps, each failure counts, and none can stand in for its neighbours."""
    criterion = surface.criterion
    return isinstance(criterion, Times) and criterion.size > _LONG and not surface.jumps


def by_draft(surface: Surface, limit: float, search: Callable[[Surface], Peak]) -> Peak | None:
    """What `search` finds on a draft, climbed to its exact top. None if the two disagree."""
    times, _ = surface.data.cumulative()
    split = 0
    for _ in range(_MAX_DRAFTS):
        draft = _draft(surface, times, split)
        rough = search(draft)
        if not surface.has_threshold:
            break
        # The rate has a corner at a threshold, so the runs must be short there as well.
        before = split
        split = int(np.searchsorted(times, rough.x[-1]))
        if abs(split - before) < 2 / _RUN:
            break
    surface.wary = draft.wary
    surface.has_spike = draft.has_spike
    return _finished(surface, rough, limit)


def _finished(surface: Surface, rough: Peak, limit: float) -> Peak | None:
    """The exact top near a draft's peak, if it is the same kind of point."""
    (value,) = surface(rough.x[None])
    rough = replace(rough, value=float(value))
    if rough.end == "stalled":
        return rough if rough.value < limit else None
    standing = Standing(limit, surface.noise)
    (peak,) = race(surface, [climb_holding_threshold(rough.x, surface.has_threshold, standing)])
    if peak.end == rough.end or (peak.end != "stalled" and peak.value < limit + HIGHER):
        return peak
    # The search has looked further along a level ridge than one climb does.
    if rough.end == "flat" and peak.value < rough.value + HIGHER:
        return replace(peak, end="flat")
    return None


def _draft(surface: Surface, times: Array, split: int) -> Surface:
    """Each run of failures becomes two times with its mean and variance."""
    starts = np.append(_runs(split), split + _runs(len(times) - split))
    sizes = np.diff(starts, append=len(times))
    means = np.add.reduceat(times, starts) / sizes
    spreads = np.sqrt(np.add.reduceat((times - np.repeat(means, sizes)) ** 2, starts) / sizes)
    pairs = np.clip([means - spreads, means + spreads], times[starts], times[starts + sizes - 1])
    assert isinstance(surface.criterion, Times)
    draft = copy(surface)
    draft.criterion = surface.criterion.drafted(WeightedTimes(pairs.ravel(), np.tile(sizes / 2, 2)))
    return draft


def _runs(n: int) -> NDArray[np.intp]:
    """Where each run starts among n failures. At both ends a run is a single failure."""
    reach = np.log(2 * n + 1)
    return np.unique((n / (1 + np.exp(np.arange(-reach, reach, _RUN)))).astype(int))
