"""Step 1: rescale time to end at 1, so that one grid and one set of tolerances suit any history."""

from __future__ import annotations

from collections.abc import Hashable
from typing import Any

import numpy as np

from ..._history.failures import FailureData
from ..._plugins.model import Model
from ..objectives import log_jacobian
from .axes import Extent

# The shares of the failures whose times become `Extent.marks`.
_SHARES = np.array([0, 0.1, 0.3, 0.5, 0.7, 0.9])


class Scaled:
    """A history with time divided by `unit`."""

    def __init__(self, data: FailureData, unit: float) -> None:
        self.data = data.in_units_of(unit)
        self.unit = unit
        times, seen = self.data.cumulative()
        later = (times > 0) & (seen > 0)
        if later.any():
            times, seen = times[later], seen[later]
        else:
            # Every failure is at time 0, and the grids need a positive time.
            times = times + self.data.end
        marks = times[np.searchsorted(seen, _SHARES * seen[-1])]
        self.extent = Extent(data.n_failures, self.data.end, marks)
        self.jacobian = log_jacobian(data, unit)
        # What has been worked out from this history, for the next model to use.
        self.known: dict[Hashable, Any] = {}


# Models are mostly fitted to one history in turn, so the latest is kept with its scaled form.
_latest: list[tuple[FailureData, Scaled]] = []


def rescale(model: Model, data: FailureData) -> Scaled:
    """A model whose roles do not say how it scales has to stay in the user's unit."""
    if not model.traits.rescales:
        return Scaled(data, 1.0)
    for history, scaled in _latest:
        if history is data:
            return scaled
    scaled = Scaled(data, data.end)
    _latest[:] = [(data, scaled)]
    return scaled
