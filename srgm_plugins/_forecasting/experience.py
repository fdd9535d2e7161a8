"""The opinion of experience: how real histories with a similar past went on.

Six small neural networks, stored side by side as one, turn the summaries of a history into its
`Outlook`. `benchmarks/learn.py` writes their weights. The functions that take `xp` also run under
its differentiation, with JAX in place of NumPy.
"""

from __future__ import annotations

import json
from dataclasses import dataclass
from functools import cache
from importlib import resources
from typing import Any, NamedTuple

import numpy as np

from .._history.failures import Array, FailureCounts, FailureData
from .summaries import summarise
from .timeline import MIDDLES, levelled

# A history further than this many standard deviations from those learned from is held there.
_FURTHEST = 4
# In history lengths. Nothing was learned about later times.
LEARNED_UP_TO = 2
# The early trend and spread have done most of their work by this many history lengths.
_SOON = 0.1
# The weight of the cubic term that makes the tails a little heavier than normal.
_HEAVY_TAILS = 1 / 40
# With a larger skew, the rate would no longer rise with the normal score.
_MOST_SKEW = 1 / 4
# Counts near 0 say little about a swing, which without a limit would grow as a history falls quiet.
_WIDEST_SWING_DOWN = 1.0
_WIDEST_SWING_UP = 1.5
# Where effort is known, failures per effort have proved steadier than the networks expect, since
# they learned from histories in which the effort was hidden. So a steady rate gets this much of the
# say.
_STEADY_SAY = 0.5
# That rate is the history's mean, but is at most this far from the networks', on the log scale.
_STEADY_REACH = 1.0
# Its log starts this much lower, falls by this much as an early trend does, and has this spread.
_STEADY_LEVEL = -0.2
_STEADY_TREND = -0.1
_STEADY_SPREAD = 0.3


@dataclass(frozen=True)
class Learned:
    """The networks' weights, and what was learned about effort.

    Attributes:
        centre, spread: The mean and the standard deviation of each summary.
        inner: From the summaries to the hidden layer. Its last row is a constant.
        outer: From the hidden layer to the outputs.
        direct: From the summaries straight to the outputs. Its last row is a constant.
        exponent: The mean and the standard deviation of the power of effort that failures follow.
    """

    centre: Array
    spread: Array
    inner: Array
    outer: Array
    direct: Array
    exponent: Array

    def standard(self, values: Array) -> Array:
        return np.clip((values - self.centre) / self.spread, -_FURTHEST, _FURTHEST)


@cache
def learned() -> Learned:
    stored = json.loads(resources.files(__package__).joinpath("learned.json").read_text("utf-8"))
    return Learned(**{name: np.array(values) for name, values in stored.items()})


class Outlook(NamedTuple):
    """The course of the log rate ahead, against the recent rate, and the doubt about it.

    Attributes:
        level, early_trend, late_trend: The middle of the course: now, soon and later.
        spread, early_spread, late_spread: The doubt about it: now, and what is added as time goes
            on.
        skew: Above 0 where a much higher rate is likelier than a much lower one.
        bursts: The variance that bursts add to a count, as a multiple of the past's scatter.
        lull: How far the log rate of a typical spell is under the course, which bursts hold up.
        swing_down, swing_up: The standard deviation of a spell about that, on either side.
    """

    level: Any
    early_trend: Any
    late_trend: Any
    spread: Any
    early_spread: Any
    late_spread: Any
    skew: Any
    bursts: Any
    lull: Any
    swing_down: Any
    swing_up: Any


def outputs(summaries: Any, inner: Any, outer: Any, direct: Any, xp: Any = np) -> Any:
    """The networks' outputs for standardised summaries, along the first axis."""
    hidden = xp.tanh(summaries @ inner[:-1] + inner[-1])
    return (hidden @ outer + summaries @ direct[:-1] + direct[-1]).T


def outlook_from(raw: Any, xp: Any = np) -> Outlook:
    """The divisors put each value in its usual range when the outputs are near 0."""
    output = Outlook(*raw)
    return Outlook(
        level=output.level / 2,
        early_trend=output.early_trend / 3,
        late_trend=output.late_trend,
        spread=xp.exp(output.spread) / 4,
        early_spread=xp.exp(output.early_spread) / 6,
        late_spread=xp.exp(output.late_spread) / 4,
        skew=_MOST_SKEW * xp.tanh(output.skew),
        bursts=xp.exp(output.bursts) / 2,
        lull=output.lull / 4,
        swing_down=_WIDEST_SWING_DOWN / (1 + 3 * xp.exp(-output.swing_down)),
        swing_up=_WIDEST_SWING_UP / (1 + 5 * xp.exp(-output.swing_up)),
    )


def log_rates(outlook: Outlook, ahead: Any, score: Any, xp: Any = np) -> Any:
    """The log of the rate over the recent one, in the future with this normal score."""
    soon = xp.log1p(ahead / _SOON)
    later = xp.log1p(ahead)
    middle = outlook.level + outlook.early_trend * soon + outlook.late_trend * later
    spread = outlook.spread + outlook.early_spread * soon + outlook.late_spread * later
    return middle + spread * (score + outlook.skew * score**2 + _HEAVY_TAILS * score**3)


def log_swings(outlook: Outlook, score: Any, xp: Any = np) -> Any:
    """The log of a spell's rate over its course, in the spell with this normal score."""
    return score * xp.where(score > 0, outlook.swing_up, outlook.swing_down) - outlook.lull


class Usual(NamedTuple):
    """Rates per history length, in a row for each future, from the lowest to the highest."""

    rates: Array
    burstiness: float
    outlook: Outlook


def from_experience(data: FailureData, ranks: Array, known: Learned) -> Usual:
    from scipy.special import ndtri

    past = summarise(data)
    summaries = known.standard(np.array(past.values))
    outlook = outlook_from(outputs(summaries, known.inner, known.outer, known.direct))
    ahead = np.minimum(MIDDLES, LEARNED_UP_TO)
    scores = ndtri(ranks)[:, None]
    logs = np.log(past.rate) + log_rates(outlook, ahead, scores)
    if isinstance(data, FailureCounts) and data.effort is not None:
        now = np.log(past.rate) + outlook.level
        level = np.clip(np.log(data.n_failures), now - _STEADY_REACH, now + _STEADY_REACH)
        steady = level + _STEADY_LEVEL + _STEADY_TREND * np.log1p(ahead / _SOON)
        logs = (1 - _STEADY_SAY) * logs + _STEADY_SAY * (steady + _STEADY_SPREAD * scores)
    return Usual(levelled(np.exp(logs)), 1 + past.scatter * outlook.bursts, outlook)
