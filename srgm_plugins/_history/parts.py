"""What a history knows of the table that it was read from."""

from __future__ import annotations

from dataclasses import dataclass
from typing import Any, Protocol

from .conditions import Condition
from .rows import Rows
from .selection import Selection


class Export(Protocol):
    """A table that has been read. The reader provides it, since only that can interpret cells."""

    @property
    def rows(self) -> Rows: ...

    def history(self, selection: Selection, *, own_start: bool = True) -> Any:
        """The history of some rows. Without `own_start`, it starts with the whole table."""


@dataclass(frozen=True)
class Part:
    """Which rows of an export a history holds. With no conditions, it holds them all.

    Attributes:
        export: None where the table was left behind, as for another process.
        cautions: Doubts about how the rows were picked.
        last_record: The time of the last report or closing in the whole export, on the history's
            axis. The open defects of every part are counted then.
        stops_at: The time after which a condition on dates keeps no report. The silence from then
            on is no evidence.
        end: The end of the history as it was read.
        cut: The time to which `until` or `first` has taken the history back.
        credit: A note that goes before those on how any of the rows were read.
    """

    export: Export | None = None
    conditions: tuple[Condition, ...] = ()
    cautions: tuple[str, ...] = ()
    last_record: float | None = None
    stops_at: float | None = None
    end: float | None = None
    cut: float | None = None
    credit: str | None = None
