"""Starts for a hazard model that already have about the right coefficients.

Given the total of faults, each period's failures show what share of the faults left it found. So
they show its score, and the coefficients follow by weighted least squares. Where the likelihood has
several hills they mostly differ in that total, so a guess is made for each of several totals.
"""

from __future__ import annotations

from collections.abc import Iterator

import numpy as np
from numpy.typing import NDArray

from ..._history.failures import Array
from .coarse_grid import grid
from .scores import ScoredSurface

# The totals that are tried, as multiples of the failures seen.
_TOTALS = np.array([1.003, 1.02, 1.07, 1.2, 1.5, 2.2, 4, 10])[:, None]
# The position among them of a total that leaves few faults.
SMALL_TOTAL = 2
# Added to each count, so that a period with no failure has a finite score.
HALF_A_FAILURE = 0.5
# Points along each of the hazard's own axes, by the number of those.
_SIZES = {0: 1, 1: 61, 2: 13}
_LEAST_SIZE = 5
# Their grid is this many times as wide as usual: the baseline holds with every covariate at 0,
# which may be far from the data.
_WIDER = 1.8
# The diagonal of the normal equations grows by this share, so that they always have a solution.
_RIDGE = 1e-10


class Guesses:
    """The least-squares fit of every total with every point on a grid of the hazard's own axes."""

    def __init__(self, surface: ScoredSurface) -> None:
        self._n_coefficients = len(surface.design)
        counts = surface.likelihood.counts
        weights = counts + HALF_A_FAILURE
        design = surface.design
        if surface.curve.held:
            # There are endless faults, and the limit's own scale takes up any constant.
            design = np.vstack([design, np.ones(len(counts))])
            seen = np.log(weights)[None]
        else:
            left = _TOTALS * surface.likelihood.n - counts.cumsum() + counts
            seen = surface.curve.link.score(weights / (left + 2 * HALF_A_FAILURE))
        points, self._shape = grid(surface.own_axes, _SIZES.get(len(surface.own_axes), _LEAST_SIZE))
        middle = points[len(points) // 2]
        self._own = middle + _WIDER * (points - middle)

        weighted = design * weights
        normal = weighted.dot(design.T)
        normal.flat[:: len(normal) + 1] += _RIDGE * (normal.diagonal() + 1)
        # Least squares is linear, so the scores seen and the baselines are each fitted only once.
        scores = np.vstack([seen, surface.baselines(self._own)])
        fitted = scores.dot(np.linalg.solve(normal, weighted).T)
        rest = scores - fitted.dot(design)
        totals = len(seen)
        self._of_total = fitted[:totals]
        self._of_baseline = fitted[totals:]
        squares = (rest * rest).dot(weights)
        products = (rest[:totals] * weights).dot(rest[totals:].T)
        errors = squares[:totals, None] + squares[totals:] - 2 * products
        # A row for each total, and a column for each point of the grid.
        self._errors = np.where(np.isfinite(errors), errors, np.inf)

    def for_each_total(self) -> Array:
        """The best point for each total, in rising order of the totals."""
        return self._points(np.arange(len(self._errors)), self._errors.argmin(1))

    def along_each_axis(self) -> Iterator[Array]:
        """For each of the hazard's own axes, the best point at each of its values."""
        least = self._errors.min(0)
        totals = self._errors.argmin(0)
        every = np.arange(len(least)).reshape(self._shape)
        for k, size in enumerate(self._shape):
            at_each_value = every.swapaxes(0, k).reshape(size, -1)
            places = at_each_value[np.arange(size), least[at_each_value].argmin(1)]
            yield from self._points(totals[places], places)

    def _points(self, totals: NDArray[np.intp], places: NDArray[np.intp]) -> Array:
        coefficients = self._of_total[totals] - self._of_baseline[places]
        return np.hstack([self._own[places], coefficients[:, : self._n_coefficients]])
