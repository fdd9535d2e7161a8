"""A history in bins of about equal time, each with its share of the testing."""

from __future__ import annotations

from dataclasses import dataclass

import numpy as np

from .._forecasting.timeline import DECIMALS, Past
from .._history.failures import Array, FailureCounts, FailureData


@dataclass(frozen=True)
class Bins:
    """`edges` are shares of the history. `testing` is each bin's share of the effort or the time.

    So a rate here is in failures per effort, where the history has effort. That is a plain fact,
    which needs no estimate of what effort does.
    """

    edges: Array
    counts: Array
    testing: Array

    @classmethod
    def of(cls, data: FailureData, bins: int) -> Bins:
        past = Past.of(data, bins)
        if not isinstance(data, FailureCounts) or data.effort is None:
            return cls(past.edges, past.counts, past.widths)
        ends = np.round(data.ends / data.end, DECIMALS)
        firsts = np.searchsorted(ends, past.edges[:-1], side="right")
        effort = np.add.reduceat(data.effort, firsts)
        # A bin without effort joins the one before it or, at the start, the one after it.
        starts = np.flatnonzero(effort)
        testing = effort[starts] / effort.sum()
        starts[0] = 0
        return cls(np.append(past.edges[starts], 1), np.add.reduceat(past.counts, starts), testing)

    def __len__(self) -> int:
        return len(self.counts)

    def rate(self, first: int, stop: int) -> float:
        """Over the bins from `first` to just before `stop`."""
        return float(self.counts[first:stop].sum() / self.testing[first:stop].sum())
