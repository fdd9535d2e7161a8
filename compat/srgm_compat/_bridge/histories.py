"""Histories from what R holds, and as the plain values that R keeps."""

from __future__ import annotations

import io
import json
import warnings
from dataclasses import fields, replace
from datetime import date, datetime
from typing import Any

import numpy as np

import srgm_plugins as srgm
from srgm_plugins._history.checks import checked_column
from srgm_plugins._history.closings import Closings
from srgm_plugins._history.history import part_of
from srgm_plugins._messages.display import printable
from srgm_plugins._prose.phrases import counted, day
from srgm_plugins._reading import option_table

from . import tables, times
from .values import Plain, only, several
from .wording import in_r

_FAILURES = "gaps", "times", "dates", "counts"
FILE_OPTIONS = list(option_table.OPTIONS)
_GOES_WITH = {
    "gaps": ("end", "quiet"),
    "times": ("end",),
    "counts": ("ends", "effort", "effort_unit", "covariates"),
}
_GOES_WITH_DATES = ("start", "end", *option_table.OF_DATES)
SOURCES = "example", *_FAILURES
OPTIONS = [*_FAILURES, "ends", "quiet", "effort_unit", "example", *FILE_OPTIONS]
# In days. Adding this keeps rounding from moving a failure at midnight to the day before.
_PAST_MIDNIGHT = 1e-9


def read(data: Any, **given: Any) -> srgm.FailureData:
    """`data` is a path or a serialised R object. Without it, `given` holds the vectors."""
    only(given, OPTIONS, "read_failures()")
    sources = [name for name in SOURCES if name in given]
    if data is not None:
        only(given, FILE_OPTIONS, "`data`")
        history = srgm.read(opened(data), **given)
    elif sources == ["example"]:
        only(given, [*sources, "where"], "`example`")
        history = srgm.example(given["example"])
        if "where" in given:
            history = history.where(given["where"])
    elif sources in (["dates"], ["dates", "counts"]):
        history = _dated(given)
    elif len(sources) == 1:
        history = _undated(sources[0], given)
    else:
        raise srgm.InputError(
            "Give the failures once: as `data`, `gaps`, `times`, `counts`, `dates` or `example`."
        )
    return _with_warnings(history)


def narrowed(kept: Plain, where: Any) -> srgm.FailureData:
    """Some rows of a history that has been read."""
    return _with_warnings(restore(kept).where(where))


def _with_warnings(history: srgm.FailureData) -> srgm.FailureData:
    for caution in history.source.cautions if history.source else ():
        warnings.warn(caution, stacklevel=1)
    return history


def opened(data: Any) -> Any:
    """A path as it is, and a serialised R object as a file."""
    return data if isinstance(data, str) else _named(io.BytesIO(data))


def _named(file: Any) -> Any:
    file.name = "R data"
    return file


def _covariates(given: Any) -> Plain:
    if given and not isinstance(given, dict):
        raise srgm.InputError("`covariates` must be a data frame or a named list of vectors.")
    return {name: several(values) for name, values in (given or {}).items()}


def _undated(kind: str, given: Plain) -> srgm.FailureData:
    only(given, [kind, *_GOES_WITH[kind], "unit"], f"`{kind}`")
    values = several(given.pop(kind))
    if kind == "times":
        return srgm.FailureTimes.from_times(values, **given)
    if kind == "gaps":
        if {"end", "quiet"} <= given.keys():
            raise srgm.InputError("Give `end` or `quiet`, not both.")
        end = given.pop("end", None)
        if end is not None and not values:
            return srgm.FailureTimes.from_times(values, end, **given)
        history = srgm.FailureTimes.from_gaps(values, **given)
        if end is None:
            return history
        return replace(history.from_times(history.times, end, **given), gaps=history.gaps)
    ends = several(given.pop("ends", list(range(1, len(values) + 1))))
    if "effort" in given:
        given["effort"] = several(given["effort"])
    measures = _covariates(given.pop("covariates", None))
    return srgm.FailureCounts(ends, values, covariates=measures, **given)


def _dated(given: Plain) -> srgm.FailureData:
    """The reader knows calendars, so the vectors go to it as a table with every role stated."""
    measures = _covariates(given.pop("covariates", None))
    roles = [name for name in ("dates", "counts", "effort") if name in given]
    columns = {name: several(given.pop(name)) for name in roles}
    only(given, _GOES_WITH_DATES, "`dates`")
    if clash := columns.keys() & measures.keys():
        raise srgm.InputError(f"A covariate is named {clash.pop()!r}: rename it.")
    for name, values in (columns | measures).items():
        if len(values) != len(columns["dates"]):
            raise srgm.DataError(
                f"There are {len(columns['dates'])} dates but {len(values)} values of `{name}`: "
                "give one for each."
            )
    use = dict(zip(roles, roles, strict=True)) | dict.fromkeys(measures, "covariate")
    return srgm.read(_named(io.StringIO(json.dumps(columns | measures))), use=use, **given)


def _fields_of(record: Any) -> Plain:
    return {
        field.name: getattr(record, field.name) for field in fields(record) if field.name[0] != "_"
    }


def store(data: srgm.FailureData, *, with_table: bool = False) -> Plain:
    kept = _fields_of(data) | tables.store(part_of(data), with_table)
    for name in "calendar", "source", "closings":
        if kept[name] is not None:
            kept[name] = _fields_of(kept[name])
    if data.calendar is not None:
        kept["calendar"]["start_date"] = data.calendar.start.date()
        kept["calendar"]["end_date"] = day(data, 0)
        kept["dates"] = _dates_of(data, data.calendar)
    line = counted(data.n_failures, "failure")
    if isinstance(data, srgm.FailureCounts):
        line += f" in {counted(len(data.ends), 'interval')}"
    line += f" over {data.end:,.7g} {data.unit or 'units of time'}."
    notes = data.source.notes if data.source else ()
    return kept | {"end": data.end, "text": [printable(in_r(one)) for one in (line, *notes)]}


def _dates_of(data: srgm.FailureData, calendar: srgm.Calendar) -> list[date | None]:
    """The day of each failure, or the last day of each interval."""
    if isinstance(data, srgm.FailureCounts):
        return [day(data, end - data.end) for end in data.ends.tolist()]
    moments = [calendar.to_date(time + _PAST_MIDNIGHT) for time in data.times.tolist()]
    return [moment.date() for moment in moments if moment is not None]


def cut_at(until: Any, data: srgm.FailureData) -> Any:
    """The library takes `until` as a number or a date. R may also give a span since the start."""
    if times.is_span(until):
        return times.length_of(until, data, "until")
    return until


def restore(kept: Plain) -> srgm.FailureData:
    about = {"unit": kept.get("unit"), "_part": tables.restore(kept)}
    if calendar := kept.get("calendar"):
        holidays = tuple(map(date.fromisoformat, several(calendar["holidays"])))
        start = datetime.fromisoformat(calendar["start"])
        about["calendar"] = srgm.Calendar(start, calendar["working_days"], holidays)
    if source := kept.get("source"):
        notes, cautions = (tuple(several(source[name])) for name in ("notes", "cautions"))
        filters = tuple(several(source.get("filters")))
        about["source"] = srgm.Source(source["name"], source["sha256"], notes, cautions, filters)
    if closings := kept.get("closings"):
        about["closings"] = Closings(
            np.array(several(closings["opened"])),
            np.array(several(closings["closed"])),
            closings["ages_known"],
            tuple(several(closings["problems"])),
        )
    if "counts" not in kept:
        # Neither gives the other to the last bit, so both are kept. Someone may have edited one.
        history = srgm.FailureTimes.from_times(several(kept["times"]), kept["end"], **about)
        gaps = checked_column(several(kept["gaps"]), "gap", may_be_empty=True)
        if len(gaps) != history.n_failures or not np.allclose(gaps.cumsum(), history.times, atol=0):
            raise srgm.DataError("The gaps and the times disagree: call read_failures() on one.")
        return replace(history, gaps=gaps)
    return srgm.FailureCounts(
        several(kept["ends"]),
        several(kept["counts"]),
        effort=several(kept.get("effort")) or None,
        effort_unit=kept.get("effort_unit"),
        covariates=_covariates(kept.get("covariates")),
        **about,
    )


def with_own_histories(criteria: Any) -> list[Any]:
    """Exit criteria, of which any may have a history as `data`."""
    restored = []
    for one in [criteria] if isinstance(criteria, dict) else several(criteria):
        if isinstance(one, dict) and one.get("data"):
            one = one | {"data": restore(one["data"])}
        restored.append(one)
    return restored
