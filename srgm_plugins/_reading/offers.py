"""One way to read a source, and how it is offered to the user."""

from __future__ import annotations

from collections.abc import Mapping
from dataclasses import dataclass, field
from typing import Any

from .._history.cells import show
from .._history.failures import FailureCounts, FailureData
from .._messages import Remedy
from .._messages.errors import Offer
from .._messages.lists import plural


@dataclass(frozen=True)
class Reading:
    r"""One way to read a source, as `readings` lists them.

    `read(source, **reading.options)` gives `reading.data`, with nothing guessed. Printing a
    reading shows its description and the options that select it.

    Attributes:
        data: The history that this reading gives.
        options: The keywords of `read` that select it, including those that you gave.
        description: Its totals and the columns that it uses, in words.

    Example:
        >>> from pathlib import Path
        >>> import srgm_plugins as srgm
        >>> _ = Path("log.csv").write_text("Week,Bugs\n1,14\n2,31\n3,42\n4,54\n5,60\n6,63\n")
        >>> reading = srgm.readings("log.csv")[1]
        >>> reading.options
        {'use': {'Week': 'periods', 'Bugs': 'cumulative'}}
        >>> srgm.read("log.csv", **reading.options) == reading.data
        True
    """

    data: FailureData
    options: Mapping[str, Any]
    description: str
    # The options to add to those that were given.
    _further: Mapping[str, Any] = field(default_factory=dict, repr=False)
    # A value of `kind` that does the same with less to type.
    _kind: str | None = field(default=None, repr=False)

    def __str__(self) -> str:
        return f"{self.description}\n  {offer_of(self).message()}"


def offer_of(reading: Reading) -> Offer:
    """A reading's description, and the options that select it."""
    # `Reading` is public, and these fields are no part of its interface.
    further, kind = reading._further, reading._kind  # noqa: SLF001
    if kind is None:
        return Offer(reading.description, Remedy(further))
    return Offer(reading.description, Remedy(further), Remedy({"kind": kind}))


def in_sheet(reading: Reading, sheet: str) -> Reading:
    """A reading as one of those of a whole workbook, which must name its sheet."""
    further = {"sheet": sheet, **offer_of(reading).remedy.options}
    return Reading(
        reading.data, reading.options, f"In {show(sheet)}, {reading.description}", further
    )


def totals(data: FailureData) -> str:
    """Such as "136 failures in 25 periods over 25 hours"."""
    # A table that is read with no doubt needs none of the means of display.
    from .._messages.display import number

    text = plural(data.n_failures, "failure")
    if isinstance(data, FailureCounts):
        text += f" in {plural(len(data.ends), 'period')}"
    if data.unit or not isinstance(data, FailureCounts) or data.end != len(data.ends):
        text += f" over {number(data.end, 6)} {data.unit or 'units of time'}"
    if isinstance(data, FailureCounts) and data.effort is not None:
        text += f" and an effort of {number(data.effort.sum(), 6)}"
    if data.calendar:
        text += f" from {data.calendar.start:%Y-%m-%d}"
    return text
