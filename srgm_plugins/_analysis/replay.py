"""The user's own evidence: what would have been forecast earlier, and what then came."""

from __future__ import annotations

from contextlib import suppress
from dataclasses import replace

import numpy as np

from .._assessment.replayed import Replay
from .._decision.basis import Basis
from .._decision.settings import Settings
from .._estimation import Progress
from .._forecasting import answers
from .._forecasting.timeline import Past
from .._history.failures import FailureCounts, FailureData, FailureTimes
from .._messages.errors import DataError, FitError
from .._prose import phrases
from .analysis import Analysis, basis_of

# The shares of the history from which it is replayed.
_SHARES = (0.35, 0.5, 0.65, 0.8)
# So many models are refitted at each of those points.
_REFITTED = 3
# Before this many failures, a forecast tests nothing.
_FEWEST = 5
# A history with more failure times than this is replayed as counts in so many bins, for speed.
_MOST_TIMES = 2000
_BINS = 400
# A history of more days than this is stepped through by whole days.
_MANY_DAYS = 20


def replay(then: Analysis, data: FailureData, horizon: float) -> Replay:
    """`then` analysed the start of `data`. The horizon is moved to the end of a period in it."""
    return _replay(basis_of(then), then.settings, data, horizon)


def _replay(then: Basis, settings: Settings, data: FailureData, horizon: float) -> Replay:
    times, seen = data.cumulative()
    start = then.clock.data.end
    stop = min(start + horizon, data.end)
    effort = None
    if isinstance(data, FailureCounts):
        later = times[times > start]
        stop = float(later[np.abs(later - stop).argmin()])
        if data.effort is not None:
            effort = float(data.effort[(times > start) & (times <= stop)].sum())
        earlier = float(np.interp(0.75 * start, np.append(0, times), np.append(0, seen)))
    else:
        earlier = float(np.searchsorted(times, 0.75 * start, side="right"))
    before = then.clock.data.n_failures
    naive = (before - earlier) / (start / 4) * (stop - start)
    came = data.until(stop).n_failures - before
    plan = settings.plan
    if effort is not None and then.effort is not None:
        # The forecast is told the effort that was really spent.
        plan = (effort * then.effort.period / (stop - start),)
    forecast = answers.forecast(then.futures(plan), stop - start, settings.level)
    if effort is not None:
        forecast = replace(forecast, effort=effort)
    return Replay(start, forecast, came, naive)


def replays(analysis: Analysis, progress: Progress | None = None) -> list[Replay]:
    """From several earlier points, each a quarter of the time observed by then ahead.

    Unless the user named the models, only those of most weight are refitted, which is five times
    as quick. They are chosen with hindsight; their parameters and weights are not.
    """
    data, found = analysis.data, {}
    if isinstance(data, FailureTimes) and data.n_failures > _MOST_TIMES:
        past = Past.of(data, _BINS)
        data = FailureCounts(past.edges[1:] * data.end, past.counts)
    settings = Settings(level=analysis.settings.level)
    named = analysis.settings.models
    models = named or [fit.model for fit in basis_of(analysis).leading(_REFITTED)] or None
    for done, share in enumerate(_SHARES):
        if progress:
            progress("Replaying the history", done, len(_SHARES))
        with suppress(DataError, FitError):
            cut = replace(data.until(share * data.end), source=None)
            if cut.n_failures >= _FEWEST and len(cut.cumulative()[0]) > 2:
                then = Basis(cut, models, only_models=named is not None)
                found[cut.end] = _replay(then, settings, data, cut.end / 4)
    return list(found.values())


def stops(data: FailureData, most: int = 100) -> dict[float, str]:
    """Earlier times from which to replay, each with the `until` that names it."""
    times, seen = data.cumulative()
    usable = times[2:][seen[2:] >= _FEWEST]
    if isinstance(data, FailureCounts):
        spaced = usable[:: len(usable) // most + 1]
    else:
        grid = np.linspace(0, data.end, most + 1)[:-1]
        spaced = np.array([float(f"{t:.3g}") for t in grid[grid >= usable.min(initial=np.inf)]])
    by_days = isinstance(data, FailureCounts) or data.end > _MANY_DAYS
    found = {}
    for time in spaced.tolist():
        day = phrases.day(data, time - data.end) if by_days else None
        until = day or time
        with suppress(DataError):
            end = Settings(until=until).cut(data).end
            if end < data.end:
                found[end] = str(until).removesuffix(".0")
    return found
