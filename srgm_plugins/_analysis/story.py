"""Everything that the words about one analysis are made from."""

from __future__ import annotations

from collections.abc import Mapping
from dataclasses import dataclass
from typing import TYPE_CHECKING, Any

from .._data import FailureData
from .basis import Basis
from .settings import Settings

if TYPE_CHECKING:
    from .analysis import Analysis


@dataclass(frozen=True, eq=False)
class Story:
    """`answers` has an entry for each of `catalogue.ANSWERS`: None for one that was not asked."""

    data: FailureData
    settings: Settings
    basis: Basis
    answers: Mapping[str, Any]

    @property
    def horizon(self) -> float:
        return self.answers["forecast"].horizon


def story_of(analysis: Analysis) -> Story:
    """For the stages that show an analysis. Users have no need of it, so it is no public member."""
    return analysis._story  # noqa: SLF001 - see the docstring
