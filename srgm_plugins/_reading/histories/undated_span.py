"""The start and end of observation in an undated history, as times on its own axis."""

from __future__ import annotations

from dataclasses import replace

import numpy as np

from ..._history.failures import FailureCounts, FailureData, FailureTimes
from ..._messages import Option, Remedy, say
from ..._messages.errors import DataError
from ..._messages.lists import plural

# A sum of decimal gaps can pass the total that the user typed by a rounding error.
_ROUNDING = 1e-12


def until(data: FailureData, end: float | None, notes: list[str]) -> FailureData:
    """The history with observation going on to `end`."""
    if end is None:
        if isinstance(data, FailureTimes) and data.quiet == 0:
            notes.append(
                say("Observation ends at the last failure; ", Option("end"), " extends it.")
            )
        return data
    times, _ = data.cumulative()
    last = float(times.max(initial=0))
    if end < last * (1 - _ROUNDING):
        event = "failure" if isinstance(data, FailureTimes) else "period ends"
        raise DataError(
            say(
                Option("end"),
                f" is {end:.12g}, before the last {event} at {last:.12g}: "
                "give the time at which observation stopped.",
            )
        )
    if isinstance(data, FailureTimes):
        note = f"Observation ends at {end:.12g}, as given"
        if data.quiet and data.end != end:
            note += f", not at {data.end:.12g} as in the data"
        notes.append(f"{note}.")
        return replace(data, end=max(end, last))
    if end <= last * (1 + _ROUNDING):
        return data
    if data.effort is not None or data.covariates:
        raise DataError(
            say(Option("end"), " adds time whose effort is unknown: add a row instead.")
        )
    notes.append(f"Added a failure-free period up to {end:.12g}, as given.")
    return replace(data, ends=np.append(data.ends, end), counts=np.append(data.counts, 0))


def since(data: FailureData, start: float, notes: list[str]) -> FailureData:
    """The history after `start`, with its time counted from there."""
    if start == 0:
        return data
    times, seen = data.cumulative()
    dropped = int(np.searchsorted(times, start * (1 + _ROUNDING), side="right"))
    failures_before = int(seen[dropped - 1]) if dropped else 0
    if start * (1 + _ROUNDING) >= data.end:
        raise DataError(
            say("No failure comes after ", Option("start"), f", {start:.12g}: check it.")
        )
    note = f"Time counts from {start:.12g}, when testing began"
    if failures_before:
        note += f"; left out the {plural(failures_before, 'failure')} up to then"
    notes.append(f"{note}.")
    if isinstance(data, FailureTimes):
        return FailureTimes.from_times(times[dropped:] - start, data.end - start, unit=data.unit)
    if dropped and start > times[dropped - 1] * (1 + _ROUNDING):
        raise DataError(
            say(
                Option("start"),
                " falls inside a period whose count cannot be split: give ",
                Remedy({"start": float(times[dropped - 1])}),
                " or ",
                Remedy({"start": float(times[dropped])}),
                ".",
            )
        )
    closings = data.closings
    if closings is not None:
        closings = replace(closings, opened=closings.opened - start, closed=closings.closed - start)
    effort = data.effort
    if effort is not None:
        effort = effort[dropped:]
    return FailureCounts(
        data.ends[dropped:] - start,
        data.counts[dropped:],
        effort=effort,
        effort_unit=data.effort_unit,
        covariates={name: values[dropped:] for name, values in data.covariates.items()},
        unit=data.unit,
        closings=closings,
    )
