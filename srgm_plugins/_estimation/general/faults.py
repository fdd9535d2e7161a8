"""A number of faults is searched as any real number, and then put where it makes sense."""

from __future__ import annotations

import math
from dataclasses import replace

from ..solution import Solution
from .ends import arrows, interpret, limit_message
from .search import search
from .surface import Surface

# Among more faults than this, one more or less changes no likelihood that can be computed.
_COUNTLESS = 1e12


def with_whole_faults(surface: Surface, found: Solution) -> Solution:
    """A binomial model's best whole number of faults, on either side of the best real one."""
    name = surface.model.faults
    if not name or found.status == "failed" or not found.params[name] < _COUNTLESS:
        return found
    below = math.floor(found.params[name])
    sides = [_held(surface, found, {name: float(n)}) for n in (below, below + 1)]
    return max(sides, key=lambda side: side.value)


def with_all_faults_seen(surface: Surface, found: Solution) -> Solution:
    """The likelihood allows a number of faults a little below the failures seen. Sense does not."""
    n = surface.data.n_failures
    counts = [p.name for p in surface.model.info.parameters if p.role == "count"]
    held = {name: float(n) for name in counts if found.params.get(name, n) < n}
    if not held:
        return found
    return _held(surface, found, held)


def _held(surface: Surface, near: Solution, held: dict[str, float]) -> Solution:
    """The best fit with these numbers of faults, searched for from `near` as well."""
    surface = Surface(surface.model, surface.scaled, surface.method, held)
    starts = []
    if near.process is not None:
        start = surface.locate(near.process.scaled)
        if start is not None:
            starts.append(start)
    peak = search(surface, starts=starts)
    solution = replace(interpret(surface, peak), x=None)
    if solution.status != "converged":
        return solution
    if max(held.values()) > surface.data.n_failures:
        message = f"{', '.join(held)} is the best whole number. {solution.message}"
        return replace(solution, message=message)
    message = f"{limit_message(None, held)} It claims that the failures seen were the last."
    return replace(solution, status="boundary", message=message, limit=arrows(held))
