"""R's .rds and .RData files."""

from __future__ import annotations

import math
import re
import warnings
from collections.abc import Callable, Mapping
from dataclasses import replace
from datetime import UTC, date, datetime, timedelta
from typing import Any

import numpy as np

from ..._history.cells import Cell
from ..._messages.errors import DataError
from ..units import SECONDS, unit_named
from .grid import keep_all
from .sizes import check_rows

# In R's binary format: a character vector's type and length, then its first string's type.
_STRINGS = re.compile(
    rb"\x10(?<=\0\0[\0-\3]\x10)(?P<length>....)\0(?:\x04\0|\0[\x40\x80])\x09", re.S
)
# Even an empty string is stored with four bytes of type and four of length.
_BYTES_PER_STRING = 8
# R counts dates and moments from here.
_EPOCH = datetime(1970, 1, 1, tzinfo=UTC)
# bit64 writes a missing value as the lowest integer.
_MISSING_INTEGER64 = -(2**63)
# A POSIXlt counts its years from this one.
_FIRST_YEAR = 1900


def read_r_file(content: bytes) -> dict[str, Any]:
    """The named objects of a workspace or a list of frames, or else one with the name ""."""
    _check_string_vectors(content)

    import rdata

    expanders = _bounded(rdata.parser.DEFAULT_ALTREP_MAP)
    try:
        with warnings.catch_warnings():
            warnings.simplefilter("ignore")  # It warns of every class it has no constructor for.
            parsed = rdata.parser.parse_data(content, altrep_constructor_dict=expanders)
            _rename_repeats(parsed.object)
            if content.startswith(b"RD"):
                return _workspace(parsed)
            value = _converted(parsed)
    except DataError:
        raise
    except Exception as error:  # A damaged file fails in the parser with any type of error.
        raise DataError(
            f"It cannot be read as an R file ({type(error).__name__}): "
            "save just the data again, with saveRDS or write.csv."
        ) from None
    is_list_of_frames = isinstance(value, dict) and set(map(type, value.values())) == {dict}
    if is_list_of_frames:
        return value
    return {"": value}


def _check_string_vectors(content: bytes) -> None:
    """Parsing a million strings takes long; finding the length of their vector does not."""
    for vector in _STRINGS.finditer(content):
        length = int.from_bytes(vector["length"])
        # A match that claims more strings than the file could hold is a coincidence.
        if _BYTES_PER_STRING * length < len(content) - vector.end():
            check_rows(length)


def _bounded(expanders: Mapping[bytes, Any]) -> dict[bytes, Any]:
    """R stores 1:1e9 in three numbers, so the length is checked before it is expanded."""

    def checking(expand: Callable[[Any], Any]) -> Callable[[Any], Any]:
        def checked(state: Any) -> Any:
            length = int(state.value[0])
            check_rows(length)
            return expand(state)

        return checked

    bounded = dict(expanders)
    for name, expand in expanders.items():
        if name.startswith(b"compact"):
            bounded[name] = checking(expand)
    return bounded


def _converted(parsed: Any) -> Any:
    from rdata.conversion import convert

    # Files of version 2 do not name their encoding, which rdata would take for ASCII.
    return _plain(convert(parsed, _CLASSES, default_encoding=parsed.extra.encoding or "utf-8"))


def _rename_repeats(root: Any) -> None:
    """rdata makes a dict of a list or a data frame, which would keep one item of each name."""
    waiting = [root]
    while waiting:
        node = waiting.pop()
        if node.info.type.name in ("LIST", "VEC"):
            waiting += node.value
        if node.info.type.name == "VEC":
            _rename_in(node.attributes)


def _rename_in(attributes: Any) -> None:
    """Make the names distinct in a chain of attributes, each of which is a value and the rest."""
    while attributes is not None and attributes.tag is not None:
        tag = attributes.tag.referenced_object or attributes.tag
        value, attributes = attributes.value
        if tag.value.value == b"names" and value.info.type.name == "STR":
            # Latin-1 gives back the same bytes, whatever their true encoding.
            kept = keep_all([((name.value or b"").decode("latin-1"), name) for name in value.value])
            value.value = [replace(name, value=key.encode("latin-1")) for key, name in kept.items()]


def _workspace(parsed: Any) -> dict[str, Any]:
    """Objects are converted one by one, so that a function or a model does not hide the data."""
    from rdata.conversion import convert

    objects: dict[str, Any] = {}
    node = parsed.object
    while node.tag is not None:
        name = str(convert(replace(parsed, object=node.tag)))
        value, node = node.value
        try:
            objects[name] = _converted(replace(parsed, object=value))
        except DataError:
            raise
        except Exception:  # rdata fails in many ways on what it does not support.
            objects[name] = None
    return objects


def _plain(value: Any) -> Any:
    """What rdata gives, as lists, dicts and cells. Anything else becomes None."""
    if type(value) is dict:
        return {str(key): _plain(item) for key, item in value.items()}
    if isinstance(value, list):
        return [_unwrapped(_plain(item)) for item in value]
    # A vector or a matrix with names comes as an xarray.
    if hasattr(value, "dims"):
        if value.ndim == 2 and value.dims[1] in value.coords:
            names = value.coords[value.dims[1]].values
            return keep_all([(str(n), _plain(value.values[:, i])) for i, n in enumerate(names)])
        value = value.values
    if isinstance(value, np.ndarray):
        check_rows(len(value))
        return value.tolist()
    if isinstance(value, str | int | float | date | timedelta):
        return value
    return None


def _unwrapped(item: Any) -> Any:
    """R holds a single value as a vector of one."""
    if isinstance(item, list) and len(item) == 1:
        return item[0]
    return item


def _each(convert: Callable[[Any, Mapping[str, Any]], Cell]) -> Callable[[Any, Any], list[Cell]]:
    """A constructor that converts each value of a vector, apart from the missing ones."""

    def constructor(values: Any, attributes: Mapping[str, Any]) -> list[Cell]:
        cells: list[Cell] = []
        for value in _plain(values):
            if value is None or not math.isfinite(value):
                cells.append(None)
            else:
                cells.append(convert(value, attributes))
        return cells

    return constructor


def _day(days: float, _: Mapping[str, Any]) -> date:
    return _EPOCH.date() + timedelta(days=math.floor(days))


def _instant(seconds: float, attributes: Mapping[str, Any]) -> datetime:
    from zoneinfo import ZoneInfo

    moment = _EPOCH + timedelta(seconds=seconds)
    try:
        return moment.astimezone(ZoneInfo(str(attributes["tzone"][0])))
    except (KeyError, ValueError, OSError):
        return moment


def _difference(value: float, attributes: Mapping[str, Any]) -> timedelta:
    unit = unit_named(str(attributes["units"][0])) or "seconds"
    return timedelta(seconds=value * SECONDS[unit])


def _level(code: float, attributes: Mapping[str, Any]) -> str:
    return str(attributes["levels"][int(code) - 1])


def _integer64(doubles: Any, _: Mapping[str, Any]) -> Any:
    """bit64 keeps each integer in the bits of a double. data.table::fread gives such columns."""
    integers = np.asarray(doubles, dtype=np.float64).view(np.int64)
    return np.ma.masked_equal(integers, _MISSING_INTEGER64)


def _clock_times(fields: Any, _: Mapping[str, Any]) -> list[Cell]:
    """strptime's result, which holds each part of the dates as a vector of its own."""
    parts = (_plain(fields[name]) for name in ("year", "mon", "mday", "hour", "min", "sec"))
    cells: list[Cell] = []
    for year, month, day, hour, minute, second in zip(*parts, strict=True):
        if day is None:
            cells.append(None)
        else:
            whole_minute = datetime(_FIRST_YEAR + year, month + 1, day, hour, minute)
            cells.append(whole_minute + timedelta(seconds=second))
    return cells


def _tally(counts: Any, _: Mapping[str, Any]) -> dict[str, list[Cell]]:
    """The result of table(week) or table(date), which leaves out periods with no failure."""
    (labels,) = counts.coords.values()
    return {"period": _plain(labels), "count": _plain(counts)}


_CLASSES: dict[Any, Any] = {
    "Date": _each(_day),
    "POSIXct": _each(_instant),
    "POSIXlt": _clock_times,
    "table": _tally,
    "difftime": _each(_difference),
    "factor": _each(_level),
    "integer64": _integer64,
}
