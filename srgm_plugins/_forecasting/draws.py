"""Whole numbers of defects, drawn at given ranks of their distributions.

A future keeps its rank at all times, so a chance that is read from the futures moves smoothly with
the time and with the pace of closing. Random draws would jitter, and SciPy's own quantiles of
counts are a hundred times too slow for this.
"""

from __future__ import annotations

import numpy as np

from .._history.failures import Array

# Up to this many defects are followed one by one.
_FEW = 8
# Below this mean, probabilities are added up exactly. Above it, a gamma distribution is as good.
_SMALL_MEAN = 10
# The exact sum stops here, since a very bursty count has a very long tail.
_MOST_TERMS = 60
# A variance is taken to be at least this share of the mean, which keeps the formulas finite.
_LEAST_SCATTER = 1e-6


def survivors_at_rank(ranks: Array, counts: Array, staying: Array) -> Array:
    """Quantiles of how many defects stay open.

    There are `counts` defects in each group, and the last axis of `staying` is each group's chance.
    """
    total = round(counts.sum())
    if total <= _FEW:
        # Groups that were only estimated hold fractions, so each defect joins the nearest group.
        groups = np.searchsorted(np.cumsum(counts), np.arange(total) + 0.5)
        return _one_by_one(ranks, staying[..., groups])
    mean = staying @ counts
    variance = (staying * (1 - staying)) @ counts
    # Count whichever are fewer, the open or the closed, since small counts are drawn exactly.
    most_stay = mean > total / 2
    fewer = np.minimum(mean, total - mean)
    drawn = count_at_rank(np.where(most_stay, 1 - ranks, ranks), fewer, variance).clip(max=total)
    return np.where(most_stay, total - drawn, drawn)


def count_at_rank(ranks: Array, mean: Array, variance: Array) -> Array:
    """Quantiles of the count that has this mean and variance.

    The count is binomial, Poisson or negative binomial, as its variance is below, at or above
    its mean.
    """
    from scipy.special import ndtri

    mean = np.maximum(mean, 1e-12)
    scatter = np.maximum(variance / mean, _LEAST_SCATTER)
    counts = _approximate(ndtri(ranks), mean, scatter)
    small = mean < _SMALL_MEAN
    each_rank = np.broadcast_to(ranks, mean.shape)
    exact = _exact(each_rank[small], mean[small], scatter[small])
    counts[small] = np.where(exact < _MOST_TERMS, exact, np.maximum(exact, counts[small]))
    return counts


def _one_by_one(ranks: Array, staying: Array) -> Array:
    """Exactly, by adding one defect at a time to the chances that at most 0, 1, ... stay open."""
    total = staying.shape[-1]
    at_most = np.ones((total, *staying.shape[:-1]))
    for defect in range(total):
        stays = staying[..., defect]
        at_most[1 : defect + 1] -= stays * np.diff(at_most[: defect + 1], axis=0)
        at_most[0] *= 1 - stays
    return (at_most < ranks).sum(axis=0).astype(float)


def _approximate(normal: Array, mean: Array, scatter: Array) -> Array:
    """Wilson and Hilferty's cube of a normal variable, with the count's own skewness."""
    deviation = np.sqrt(mean * scatter)
    bend = (2 * scatter - 1) / deviation / 6
    # This is ((1 + bend * shifted) ** 3 - 1) / (3 * bend), arranged to hold where `bend` is 0.
    shifted = normal - bend
    bent = bend * shifted
    standard = shifted * (1 + bent + bent * bent / 3)
    return np.rint(mean + deviation * standard).clip(min=0)


def _exact(ranks: Array, mean: Array, scatter: Array) -> Array:
    """By Panjer's recursion, in which each probability follows from the one before."""
    excess = scatter - 1
    excess[excess == 0] = 1e-12
    chance = np.exp(-mean * np.log1p(excess) / excess)
    missing = ranks - chance
    counts = np.zeros(len(ranks))
    places = np.arange(len(ranks))
    start = mean / scatter
    growth = excess / scatter
    for count in range(1, _MOST_TERMS + 1):
        # Only the draws that have not reached their rank go on. A binomial also ends at its size.
        going = np.flatnonzero((missing > 0) & (chance > 0))
        if len(going) == 0:
            break
        places = places[going]
        counts[places] = count
        start = start[going]
        growth = growth[going]
        chance = chance[going] * (start + growth * (count - 1)) / count
        missing = missing[going] - chance
    return counts
