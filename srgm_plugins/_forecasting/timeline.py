"""The time grid of a forecast. Time is in history lengths, so the data ends at 1."""

from __future__ import annotations

from dataclasses import dataclass

import numpy as np

from .._history.failures import Array, FailureData, FailureTimes

# Enough to show a curve's shape, and few enough that office hours do not show as bursts.
BINS = 24
# Times after the end of the data: close together where answers are usually wanted.
AHEAD = np.concatenate([[0], np.geomspace(1e-3, 4, 72), np.geomspace(4.8, 1e6, 44)])
STEPS = np.diff(AHEAD)
MIDDLES = (AHEAD[1:] + AHEAD[:-1]) / 2
# "The rate now", or at a later time, is the rate over a spell of this length.
SPELL = 1 / 8
# Times are rounded to so many decimals, so that one on an edge is in the same bin in any unit.
DECIMALS = 12
# A bin under this share of the usual width, such as a week with no effort, joins the one before.
_SLIVER = 1 / 3


def levelled(rates: Array) -> Array:
    """A rate may rise for as long again as the history. None rises for ever."""
    highest = rates[:, AHEAD[1:] <= 1].max(1, keepdims=True)
    return np.minimum(rates, highest)


@dataclass(frozen=True)
class Past:
    """A history as counts in a few intervals of about equal length."""

    edges: Array
    counts: Array

    @classmethod
    def of(cls, data: FailureData, bins: int = BINS) -> Past:
        times, seen = data.cumulative()
        times = np.round(times / data.end, DECIMALS)
        ends = np.round(np.arange(1, bins + 1) / bins, DECIMALS)
        if not isinstance(data, FailureTimes):
            ends = np.unique(times[np.searchsorted(times, ends)])
            ends = ends[np.diff(ends, append=np.inf) > _SLIVER / bins]
        totals = np.append(0, seen)[np.searchsorted(times, ends, side="right")]
        return cls(np.append(0, ends), np.diff(totals, prepend=0))

    @property
    def widths(self) -> Array:
        return np.diff(self.edges)
