"""Steps 3 to 5, which find the highest point of a surface: a model's, a limit's or a profile's."""

from __future__ import annotations

from collections.abc import Sequence

import numpy as np

from ..._history.failures import Array, FailureData
from ..._plugins.model import Model
from . import pack
from .climbs import ascend
from .coarse_grid import survey
from .drafts import by_draft, is_long
from .newton import Peak
from .scaling import Scaled
from .surface import Surface
from .threshold import sweep

# The logarithm of the largest change of unit over which a maximum stays within a climb's reach.
_UNIT_STEP = 0.7


def search(surface: Surface, limit: float = -np.inf, starts: Sequence[Array] = ()) -> Peak:
    """The highest point that can be found. Climbs that only approach `limit` are cut short."""
    peak = _search_once(surface, limit, starts)
    if peak.value > limit and not surface.wary and not surface.is_precise(peak.x):
        # Rounding has misled the search. Search again, and check the digits of every point.
        surface.wary = True
        return search(surface, limit, starts)
    return peak


def _search_once(surface: Surface, limit: float, starts: Sequence[Array]) -> Peak:
    if is_long(surface):
        peak = by_draft(surface, limit, lambda draft: search(draft, limit, starts))
        if peak is not None:
            return peak
    if pack.suits(surface):
        return pack.settle(surface, pack.run(surface, limit, starts), limit)
    if surface.has_threshold:
        return sweep(surface, limit)
    return ascend(surface, survey(surface), limit, starts)


def carry_to_users_unit(model: Model, data: FailureData, method: str) -> list[Array]:
    """A start for a model whose roles do not say how it scales: follow its maximum in steps."""
    path: list[Array] = []
    steps = int(abs(np.log(data.end)) / _UNIT_STEP) + 1
    for unit in np.geomspace(data.end, 1, steps + 1)[:-1]:
        starts = path[-1:]
        if len(path) > 1:
            starts.append(_next_on(path))
        surface = Surface(model, Scaled(data, unit), method)
        path.append(search(surface, starts=starts).x)
    return [path[-1], _next_on(path)]


def _next_on(path: list[Array]) -> Array:
    """The point that repeats a path's last step, if it has taken one."""
    before = path[max(len(path) - 2, 0)]
    return 2 * path[-1] - before
