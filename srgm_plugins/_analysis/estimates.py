"""One fit with its data and its uncertainty, as `srgm fit` shows it."""

from __future__ import annotations

from collections.abc import Mapping
from dataclasses import dataclass
from typing import Any

from .._estimation import (
    FAILURE_RATE,
    MTBF,
    REMAINING,
    TOTAL,
    CovariateFit,
    Fit,
    GoodnessOfFit,
    Interval,
)
from .._messages.display import Block, Result, Table, blocks_of, fields_of, number
from .._messages.errors import InputError
from .._prose import phrases, provenance

_DERIVED = TOTAL, REMAINING, FAILURE_RATE, MTBF


@dataclass(frozen=True, eq=False, repr=False)
class Estimates(Result):
    fit: Fit
    errors: Mapping[str, float | None]
    level: float | None
    intervals: Mapping[str, Interval]
    goodness: GoodnessOfFit

    @classmethod
    def of(cls, fit: Fit, level: float | None) -> Estimates:
        intervals = {}
        if level is not None and fit.status != "failed":
            intervals = _intervals(fit, level)
        return cls(fit, fit.standard_errors(), level, intervals, fit.goodness_of_fit())

    def _fields(self) -> dict[str, Any]:
        return {
            **fields_of(self.fit),
            "standard_errors": self.errors,
            "unbiased_params": self.fit.unbiased_params,
            "goodness_of_fit": self.goodness,
            "level": self.level,
            "intervals": {name: ends._asdict() for name, ends in self.intervals.items()},
            "data": provenance.data_fields(self.fit.data),
        }

    def _blocks(self) -> list[Block]:
        blocks = [self._table() if isinstance(b, Table) else b for b in blocks_of(self.fit)]
        if unbiased := self.fit.unbiased_params:
            values = ", ".join(f"{name} = {number(value, 6)}" for name, value in unbiased.items())
            blocks.append(f"Corrected for bias: {values}")
        if self.fit.status != "failed":
            blocks.append(self.goodness.summary)
        if TOTAL in self.intervals and self.intervals[TOTAL].low < self.fit.n_failures:
            blocks.append(
                f"{TOTAL} is the mean over programs like this one, so its interval reaches below "
                f"the failures seen. For this program, add {REMAINING} to those."
            )
        has_effort = getattr(self.fit.data, "effort", None) is not None
        if has_effort and not isinstance(self.fit, CovariateFit):
            blocks.append("This model counts time, not effort. `srgm analyze` fits it on effort.")
        return [*blocks, "", *provenance.about(self.fit.data)]

    def _table(self) -> Table:
        params = self.fit.params
        derived = {k: float(getattr(self.fit, k)) for k in self.intervals if k not in params}
        columns: dict[str, Mapping[str, float | None]] = {"estimate": {**params, **derived}}
        if any(self.errors.values()):
            columns["standard error"] = self.errors
        if self.level:
            level = phrases.level(self.level)
            columns[f"{level} low"] = {name: ends.low for name, ends in self.intervals.items()}
            columns[f"{level} high"] = {name: ends.high for name, ends in self.intervals.items()}
        rows = []
        for name in columns["estimate"]:
            rows.append([name, *(column.get(name) for column in columns.values())])
        return Table(["parameter", *columns], rows, dict.fromkeys(columns, ".6g"))


def _intervals(fit: Fit, level: float) -> dict[str, Interval]:
    """Each interval that the fit has. If it has none, the error says why."""
    intervals, refusals = {}, []
    for name in (*fit.params, *_DERIVED):
        try:
            intervals[name] = fit.interval(name, level)
        except InputError as error:
            refusals.append(error)
    if not intervals:
        raise refusals[0]
    return intervals
