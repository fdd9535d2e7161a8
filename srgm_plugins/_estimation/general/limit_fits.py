"""Step 2: fit the model's declared limits. The best is the height that its interior must pass."""

from __future__ import annotations

from collections.abc import Mapping
from dataclasses import replace

import numpy as np

from ..._history.failures import Array
from ..._plugins.declarations import Limit, Params, mapped
from ..._plugins.model import Model
from ..solution import Solution
from .ends import interpret, limit_message
from .faults import with_whole_faults
from .newton import HIGHER, Peak, Standing, climb, race
from .scaling import Scaled
from .search import search
from .surface import Surface


def best_limit(
    model: Model, scaled: Scaled, method: str, floor: float = -np.inf
) -> Solution | None:
    """The fit of the highest limit, if it is above `floor`."""
    best = None
    for i, curve in model.limit_curves.items():
        limit = model.info.limits[i]
        if limit.mle_only and method != "mle":
            continue
        higher = at_limit(limit, curve, scaled, method, floor)
        if higher is not None:
            best = higher
            floor = higher.value
    return best


def at_limit(
    limit: Limit, curve: Model, scaled: Scaled, method: str, floor: float = -np.inf
) -> Solution | None:
    """The fit of a declared limit, if it is above `floor`."""
    # With the floor in the key, no result depends on which model was fitted before.
    key = (curve, method, floor)
    if key not in scaled.known:
        scaled.known[key] = _fit_above(floor, Surface(curve, scaled, method))
    inner = scaled.known[key]
    if inner is None:
        return None
    params, message = _reached(limit, curve.name, inner)
    if inner.status == "boundary":
        message += f" Within that limit: {inner.message[0].lower()}{inner.message[1:]}"
    return Solution("boundary", message, inner.process, inner.value, params, curve.name)


def _fit_above(floor: float, surface: Surface) -> Solution | None:
    peak = search_curve(surface, floor)
    if peak.end not in ("maximum", "flat") or not peak.value > floor + HIGHER:
        return None
    found = with_whole_faults(surface, interpret(surface, peak))
    # Rounding the faults may have cost the limit its lead.
    if surface.model.faults and not found.value > floor + HIGHER:
        return None
    return found


def search_curve(surface: Surface, floor: float = -np.inf) -> Peak:
    """A limiting curve's highest point. Its `fit` hook may say where, and a climb checks that."""
    x = _claimed_maximum(surface)
    if x is not None:
        (peak,) = race(surface, [climb(x, Standing(floor, surface.noise))])
        if peak.end != "stalled":
            return peak
    return search(surface, floor)


def _claimed_maximum(surface: Surface) -> Array | None:
    """The point that the curve's `fit` hook gives, if a climb can start from it."""
    own = surface.model.hook("fit", lambda *_: None)(surface.data, surface.method, {})
    if not isinstance(own, Mapping) or surface.has_threshold:
        return None
    if any(axis.parameter.name not in own for axis in surface.axes):
        return None
    return surface.locate(Params(own))


def named_limit(near: Solution, limit: Limit) -> Solution:
    """A plugin's own estimate, which stands for a limit that has a name and no curve."""
    name = str(limit.curve)
    at_end, message = _reached(limit, name, near)
    params = {**near.params, **at_end}
    message = f"{message} {near.message}".strip()
    return replace(near, status="boundary", message=message, params=params, limit=name)


def _reached(limit: Limit, label: str, found: Solution) -> tuple[dict[str, float], str]:
    """The model's parameters at a limit, and the words for it."""
    values = mapped(Params(found.params), np.float64)
    params = {}
    ends = {}
    for name, value in limit.at.items():
        if callable(value):
            params[name] = float(value(values))
        else:
            params[name] = ends[name] = float(value)
    return params, limit_message(label, ends)
