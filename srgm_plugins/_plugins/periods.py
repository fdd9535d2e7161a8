"""The periods that a hazard model sees: when each ends, and the covariates in it."""

from __future__ import annotations

from collections.abc import Iterable, Mapping
from dataclasses import dataclass, replace
from functools import cached_property
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import ArrayLike

from .._history.checks import checked_column
from .._history.failures import Array, FailureCounts
from .._messages.errors import DataError, InputError, suggest

EFFORT = "effort"
# After the data, covariates and the periods' length stay at their mean over this many periods.
RECENT = 4
# Periods after the data are followed one by one at first, and then in ever longer runs.
_AHEAD = np.append(np.arange(1.0, 1000), np.geomspace(1e3, 1e7, 500).round())
# A covariate is constant if its range is no more than this share of its largest value.
_CONSTANT = 1e-9
# It is collinear with others if they leave less than this share of its spread unexplained.
_COLLINEAR = 1e-5
# Of those others, one with a smaller weight than this plays no part, and is not named.
_NO_PART = 1e-4
# This keeps a covariate that is always 0 from being divided by 0.
_TINY = 1e-300


class Runs(NamedTuple):
    """Periods in runs that share one rate. Each period of the data is a run of its own."""

    edges: Array
    # The number of the period in the middle of each run, counted from 1.
    middles: Array
    # How many periods each run holds.
    sizes: Array
    # A row for each covariate, measured from its origin.
    values: Array


@dataclass(frozen=True, eq=False)
class Periods:
    """`values` has a row for each of `names`. Curves are given times divided by `unit`.

    The baseline hazard holds where the covariates are at `origin`, which is 0 wherever it can be.
    """

    names: tuple[str, ...]
    values: Array
    ends: Array
    unit: float
    origin: Array

    @classmethod
    def of(cls, data: FailureCounts, names: Iterable[str] | None) -> Periods:
        """With the covariates that are named; by default all, or else the effort."""
        known = _known(data)
        if names is None:
            names = list(data.covariates) or list(known)
        if isinstance(names, Mapping) or not isinstance(names, Iterable):
            raise InputError("covariates takes a list of names: their values belong to the data.")
        if isinstance(names, str):
            names = [names]
        chosen = tuple(dict.fromkeys(map(str, names)))
        _check_known(chosen, data)
        values = np.array([known[name] for name in chosen]).reshape(len(chosen), len(data.ends))
        return cls(chosen, values, data.ends, data.end, np.zeros(len(chosen)))

    def check(self) -> None:
        """Refuse covariates whose effects no counts could tell apart."""
        for name, row in zip(self.names, self.values, strict=True):
            if np.ptp(row) <= _CONSTANT * row.max():
                raise DataError(
                    f"The covariate {name!r} is {row[0]:g} in every row, so its effect cannot be "
                    "measured: leave it out. covariates=[] fits the hazard alone."
                )
        # With so few rows any columns are collinear, and the lack of rows is the fault to report.
        if not 1 < len(self.names) < len(self.ends):
            return
        scores = (self.values - self.values.mean(1, keepdims=True)) / self.spreads[:, None]
        # The diagonal of this factor is the length of each row apart from the rows before it.
        lengths = np.abs(np.diag(np.linalg.qr(scores.T, mode="r")))
        for k, length in enumerate(lengths.tolist()):
            if length < _COLLINEAR * len(self.ends) ** 0.5:
                weights = np.linalg.lstsq(scores[:k].T, scores[k])[0]
                others = [repr(self.names[j]) for j in np.flatnonzero(np.abs(weights) > _NO_PART)]
                raise DataError(
                    f"The covariate {self.names[k]!r} is collinear with {' and '.join(others)}: "
                    "it follows from them in every row, so their effects cannot be told apart. "
                    "Leave one out."
                )

    @cached_property
    def spreads(self) -> Array:
        """Standard deviations, taken so that no unit is too large or too small to square."""
        tops = np.maximum(self.values.max(1, keepdims=True), _TINY)
        return (self.values / tops).std(1) * tops[:, 0]

    @cached_property
    def numbers(self) -> Array:
        """The number of each period, counted from 1."""
        return np.arange(1.0, len(self.ends) + 1)

    @cached_property
    def from_origin(self) -> Array:
        return self.values - self.origin[:, None]

    @property
    def recent(self) -> Array:
        """The value that each covariate keeps after the data."""
        return self.values[:, -RECENT:].mean(1)

    @property
    def _width(self) -> float:
        """The length of each period after the data."""
        return float(np.diff(self.ends, prepend=0)[-RECENT:].mean())

    def followed_by(self, given: Mapping[str, ArrayLike], data: FailureCounts) -> Periods:
        """With a further period of the recent length for each value. A lone number holds in all."""
        check_names(given, "covariates", self.names, data)
        rows = {}
        for name, planned in given.items():
            if np.isscalar(planned):
                planned = np.ravel(planned)
            rows[name] = checked_column(planned, f"covariate {name!r} value")
        n = max(map(len, rows.values()), default=1)
        for name, row in rows.items():
            if len(row) < n and not np.isscalar(given[name]):
                raise DataError(
                    f"{name!r} has {len(row)} values for {n} periods: give one for each."
                )
        values = np.array([np.broadcast_to(rows[name], n) for name in self.names]).reshape(-1, n)
        ends = self.ends[-1] + self._width * np.arange(1, n + 1)
        return replace(self, values=np.hstack([self.values, values]), ends=np.r_[self.ends, ends])

    @cached_property
    def runs(self) -> Runs:
        """The periods of the data, and those that are followed after it."""
        n = len(self.ends)
        last_periods = np.append(self.numbers, n + _AHEAD)
        sizes = np.diff(last_periods, prepend=0)
        later_ends = self.ends[-1] + self._width * _AHEAD
        later_values = np.tile(self.recent[:, None], len(_AHEAD))
        return Runs(
            edges=np.r_[0, self.ends, later_ends] / self.unit,
            middles=last_periods - sizes // 2,
            sizes=sizes,
            values=np.hstack([self.values, later_values]) - self.origin[:, None],
        )


def _known(data: FailureCounts) -> dict[str, Array]:
    """All that can serve as a covariate, by name."""
    if data.effort is None:
        return dict(data.covariates)
    return {EFFORT: data.effort, **data.covariates}


def _check_known(names: Iterable[str], data: FailureCounts) -> None:
    known = _known(data)
    for name in names:
        if name not in known:
            raise InputError(
                f"The data has no covariate {name!r}.{suggest(str(name), known)} It has "
                f"{', '.join(known) or 'none'}; name others when reading the file."
            )


def check_names(given: Any, what: str, fitted: Iterable[str], data: FailureCounts) -> None:
    """A mapping needs each fitted covariate, and may have the data's others, as a subset's does."""
    if not hasattr(given, "items"):
        raise InputError(f'{what} must map names to numbers, as in {{"hours": 40}}.')
    _check_known(given.keys(), data)
    missing = [name for name in fitted if name not in given]
    if missing:
        raise InputError(
            f"{what} has nothing for {', '.join(missing)}: give each fitted covariate."
        )
