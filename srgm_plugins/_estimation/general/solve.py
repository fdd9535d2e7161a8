"""The general estimator, step by step, and its two services to a plugin's own estimate."""

from __future__ import annotations

from dataclasses import replace

import numpy as np

from ..._history.failures import FailureData
from ..._plugins.declarations import Limit
from ..._plugins.model import Model
from ..hazard_likelihood import Hazards
from ..solution import RIDGE, Solution
from . import pack
from .ceiling import ceiling
from .limit_fits import at_limit, best_limit
from .newton import Standing, climb, race
from .outcome import judge, unbounded_at_zero
from .scaling import Scaled, rescale
from .search import carry_to_users_unit, search
from .surface import Surface

# What a plugin's own estimate may fall short by: the accuracy that the manual promises of any fit.
_SHORTFALL = 1e-4
# A limit this far below the interior plays no part in the verdict.
_OUTRUN = 0.05


def solve(model: Model, data: FailureData, method: str) -> Solution:
    # 1. Rescale time, and lay the other parameters than the multiplier out as a surface.
    surface = Surface(model, rescale(model, data), method)
    why = unbounded_at_zero(surface)
    if why:
        return Solution("failed", why)
    if pack.suits(surface):
        return _with_loglik(_solve_hazard(surface), surface.scaled, method)
    # 2. Fit the limits, so that climbs that only approach one can be cut short.
    limit = best_limit(model, surface.scaled, method)
    # 3. Survey a grid, 4. climb from its summits, and 5. sweep a threshold, where there is one.
    starts = []
    if not model.traits.rescales:
        starts = carry_to_users_unit(model, data, method)
    peak = search(surface, limit.value if limit else -np.inf, starts)
    # 6. Choose between the peak and the limit, and say what was found.
    return _with_loglik(judge(surface, peak, limit), surface.scaled, method)


def _solve_hazard(surface: Surface) -> Solution:
    """Here the interior is quick and usually wins. It comes first, and cuts the limit short."""
    peak = pack.run(surface)
    floor = peak.value - _OUTRUN
    limit = None
    if _a_limit_may_reach(floor, surface):
        limit = best_limit(surface.model, surface.scaled, surface.method, floor)
    peak = pack.settle(surface, peak, limit.value if limit else -np.inf)
    return judge(surface, peak, limit)


def _a_limit_may_reach(floor: float, surface: Surface) -> bool:
    assert isinstance(surface.criterion, Hazards)
    limits = surface.model.limit_curves.values()
    return any(ceiling(limit, surface.criterion.counts) >= floor for limit in limits)


def solve_limit(model: Model, limit: Limit, data: FailureData, method: str) -> Solution | None:
    """The fit of the limit that a plugin's hook named, if it has a maximum."""
    scaled = Scaled(data, data.end)
    found = at_limit(limit, model.curve_of(limit), scaled, method)
    if found is None:
        return None
    return _with_loglik(found, scaled, method)


def verify(claim: Solution, data: FailureData, method: str) -> Solution:
    """A plugin's bare parameters stay converged only after the usual check."""
    process = claim.process
    assert process is not None
    surface = Surface(process.model, Scaled(data, process.unit), method)
    value = float(surface.criterion.at(process.scaled, process.log_a))
    x = surface.locate(process.scaled)
    if x is None or surface.has_threshold:
        top = solve(process.model, data, method)
        best = top.value
        sound = top.status == "converged"
    else:
        (peak,) = race(surface, [climb(x, Standing(noise=surface.noise))])
        best = peak.value
        sound = peak.end == "maximum"
    if best - value > _SHORTFALL:
        why = f"The fit hook's parameters are not a maximum: {best - value:.3g} more can be gained."
        return Solution("failed", why, params=claim.params)
    if not sound:
        why = "The plugin's own estimate; the likelihood is level there, as it is near a limit."
        return replace(claim, status="boundary", message=why, limit=RIDGE)
    return claim


def _with_loglik(found: Solution, scaled: Scaled, method: str) -> Solution:
    """Every criterion but least squares is the log-likelihood, in another unit."""
    if method == "least-squares":
        return found
    return replace(found, loglik=found.value + scaled.jacobian)
