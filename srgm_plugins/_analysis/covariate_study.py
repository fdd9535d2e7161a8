"""The comparison of hazards and covariates, with a plan, as `srgm covariates` shows it."""

from __future__ import annotations

from collections.abc import Mapping
from dataclasses import dataclass
from typing import Any

from .._estimation import Comparison
from .._messages.display import Block, Result, blocks_of, fields_of
from .._prose import provenance


@dataclass(frozen=True, eq=False, repr=False)
class CovariateStudy(Result):
    comparison: Comparison
    allocation: Result | None

    @classmethod
    def of(
        cls,
        comparison: Comparison,
        budget: float | None,
        faults: float | None,
        costs: Mapping[str, float] | None,
    ) -> CovariateStudy:
        if budget is None and faults is None and costs is None:
            return cls(comparison, None)
        return cls(comparison, comparison.best.allocate(budget=budget, faults=faults, costs=costs))

    def _fields(self) -> dict[str, Any]:
        data = provenance.data_fields(self.comparison.best.data)
        return {**fields_of(self.comparison), "allocation": self.allocation, "data": data}

    def _blocks(self) -> list[Block]:
        blocks = blocks_of(self.comparison)
        if self.allocation:
            blocks += ["", *blocks_of(self.allocation)]
        return [*blocks, "", *provenance.about(self.comparison.best.data)]
