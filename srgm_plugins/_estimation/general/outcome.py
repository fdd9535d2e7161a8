"""Step 6: choose between the interior and a limit, and say which it is."""

from __future__ import annotations

from dataclasses import replace

import numpy as np

from ... import limits
from ..._history.failures import Array, FailureTimes
from ..._plugins.hazards import PeriodModel
from ..._plugins.model import host_curve
from ..process import Process
from ..solution import RIDGE, Solution
from .ends import interpret, limit_message, runaways
from .faults import with_all_faults_seen, with_whole_faults
from .limit_fits import search_curve
from .newton import HIGHER, Peak, Standing, climb, race
from .noise import confirm
from .scaling import Scaled
from .surface import Surface

# Differences in log-likelihood. Near a limit, rounding can lift a point this far above it,
_TIED = 2e-5
# and never this far.
_CLEAR = 1e-2
# Two climbs that end on one level ridge agree to this.
_SAME_RIDGE = 1e-9
# A search that stalled short of a limit is behind it by this many times the gain that was in sight,
_GAINS_BEHIND = 6
# within these bounds.
_LEAST_BEHIND = 1e-3
_MOST_BEHIND = 0.5
# Its curve is then the limit's to within this share of the failures.
_SAME_CURVE = 0.02
# A rate that is zero or infinite at time 0 at this many points across the grid is taken to be so
# at all parameters.
_TRIAL_POINTS = 3

_SPIKE = (
    "The likelihood also grows without bound where the rate becomes a spike at one failure; "
    "that is no estimate, and is left out."
)
# Simplest first: each later curve has some earlier ones as its own limits.
_COMMON_LIMITS = (
    limits.ConstantRate,
    limits.LinearRate,
    limits.ExponentialDecay,
    limits.ExponentialGrowth,
    limits.Logarithmic,
    limits.PowerLaw,
)


def judge(surface: Surface, peak: Peak, limit: Solution | None) -> Solution:
    """The fit, given the highest point of the interior and the best declared limit."""
    lead = peak.value - (limit.value if limit else -np.inf)
    # A clear lead over a declared limit shows that the peak is not on the ridge to it.
    doubtful = not peak.clear and (not limit or HIGHER <= lead < _CLEAR)
    if peak.end == "maximum" and surface.axes and doubtful:
        peak = confirm(surface, peak)
    needed = HIGHER if peak.end == "maximum" else _TIED
    if limit and lead < needed:
        found = limit
    else:
        found = with_whole_faults(surface, interpret(surface, peak))
        # Rounding the faults may have cost the interior its lead.
        if limit and surface.model.faults and not found.value > limit.value + _TIED:
            found = limit
    if found.status != "converged" and not surface.model.limit_curves:
        found = _explained(surface, peak, found)
    if surface.has_spike and found.status != "failed":
        found = replace(found, message=f"{found.message} {_SPIKE}")
    return with_all_faults_seen(surface, found)


def unbounded_at_zero(surface: Surface) -> str:
    """Why a failure at time 0 leaves the model no maximum, if it does."""
    model = surface.model
    data = surface.data
    if not isinstance(data, FailureTimes) or data.times[0] > 0 or model.of_gaps:
        return ""
    if model.custom_loglik or surface.method == "least-squares":
        return ""
    for k in range(_TRIAL_POINTS):
        x = [0 if axis.is_threshold else axis.grid(_TRIAL_POINTS)[k] for axis in surface.axes]
        process, _ = surface.process(np.array(x))
        if np.isfinite(model.log_intensity(np.zeros(1), process.scaled)[0]):
            return ""
    return (
        "A failure is at time 0, where this model's rate is zero or infinite, so its likelihood "
        "has no maximum. Start the clock before the first failure, or give counts."
    )


def _explained(surface: Surface, peak: Peak, found: Solution) -> Solution:
    """A better account of a search that found no maximum, in a model that declares no limits."""
    for explain in _on_ridge, _recognise_limit:
        better = explain(surface, peak, found)
        if better is not None:
            return better
    return found


def _on_ridge(surface: Surface, peak: Peak, found: Solution) -> Solution | None:
    """An equally high point near the middle: the far end of a level ridge looks like a limit."""
    if found.limit in (None, RIDGE) or surface.has_threshold:
        return None
    # A hazard at a limit that it names is that simpler hazard, whether or not the way is level.
    named = [limit.curve for limit in surface.model.info.limits]
    if isinstance(surface.model, PeriodModel) and found.limit in named:
        return None
    (other,) = race(surface, [climb(surface.middle(), Standing(noise=surface.noise))])
    ridge = interpret(surface, other)
    if ridge.limit == RIDGE and other.value > peak.value - _SAME_RIDGE:
        return ridge
    return None


def _recognise_limit(surface: Surface, peak: Peak, found: Solution) -> Solution | None:
    """The common limit that a search was heading to: the same curve, with no more left to gain."""
    model = surface.model
    if found.process is None or model.of_gaps or model.custom_loglik:
        return None
    # The common limits know nothing of periods or covariates.
    if isinstance(model, PeriodModel):
        return None
    allowed = _TIED
    if peak.end != "flat":
        allowed = np.clip(_GAINS_BEHIND * peak.gain, _LEAST_BEHIND, _MOST_BEHIND)
    for curve in map(host_curve, _COMMON_LIMITS):
        other = Surface(curve, surface.scaled, surface.method)
        top = search_curve(other)
        if top.end != "maximum" or not -_TIED < top.value - peak.value < allowed:
            continue
        process, value = other.process(top.x)
        if _same_shape(process, found.process, surface.scaled):
            ends = runaways(surface, peak, found.process).ends
            if not ends:
                return None
            if surface.multiplier and process.total() == np.inf:
                ends = {surface.multiplier: np.inf, **ends}
            params = {name: ends.get(name, near) for name, near in found.params.items()}
            message = limit_message(curve.name, ends)
            return Solution("boundary", message, process, value, params, curve.name)
    return None


def _same_shape(one: Process, other: Process, scaled: Scaled) -> bool:
    """Whether two curves share out the failures alike over the history."""
    times = np.unique([0.0, *scaled.extent.marks, scaled.data.end]) * scaled.unit

    def shape(process: Process) -> Array:
        rise = np.cumsum(process.increments(times))
        return rise / rise[-1]

    return bool(np.abs(shape(one) - shape(other)).max() < _SAME_CURVE)
