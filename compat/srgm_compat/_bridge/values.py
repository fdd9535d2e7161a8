"""Values as R needs them."""

from __future__ import annotations

import inspect
import math
from collections.abc import Callable, Iterable, Mapping, Sequence
from datetime import date
from typing import Any

import numpy as np

import srgm_plugins as srgm
from srgm_plugins._messages.display import Result, fields_of

from .wording import in_r

Plain = dict[str, Any]
# Beyond this, a float is whole only because it has no room for a fraction.
_LARGEST_WHOLE = 1e15


def plain(value: Any) -> Any:
    """Built-in types only: reticulate leaves others as pointers, and cuts an int to 32 bits.

    Unlike JSON, R has infinity, so that is kept. Every message is worded for R.
    """
    if isinstance(value, np.ndarray):
        return value.astype(float).tolist()
    if isinstance(value, Result):
        return plain(fields_of(value))
    if isinstance(value, srgm.Table):
        return {".frame": plain(_columns(value))}
    if isinstance(value, Mapping):
        return {str(key): plain(item) for key, item in value.items()}
    if isinstance(value, list | tuple):
        return [plain(item) for item in value]
    if isinstance(value, date):
        return value.isoformat()
    if isinstance(value, np.generic):
        value = value.item()
    if isinstance(value, str):
        return in_r(value)
    if value is None or isinstance(value, bool):
        return value
    return float(value)


def _columns(table: srgm.Table) -> dict[str, list[Any]]:
    """A column of R's has one type, so what is missing takes the type of the rest."""
    columns = {}
    for k, (name, numeric) in enumerate(zip(table.columns, table.numeric(), strict=True)):
        missing: float | str = ""
        # Dates are sent as text, and reticulate loses text that shares a list with numbers.
        if numeric and not name.endswith("_date"):
            missing = math.nan
        columns[name] = [missing if row[k] is None else row[k] for row in table.rows]
    return columns


def whole(value: Any) -> Any:
    """An R user writes 3 for 3L."""
    if isinstance(value, dict):
        return {key: whole(item) for key, item in value.items()}
    if isinstance(value, list):
        return [whole(item) for item in value]
    if isinstance(value, float) and abs(value) < _LARGEST_WHOLE and value % 1 == 0:
        return int(value)
    return value


def several(value: Any) -> list[Any]:
    """R cannot tell one value from a vector of one."""
    if value is None:
        return []
    return value if isinstance(value, list) else [value]


def only(given: Iterable[str], allowed: Sequence[str], what: str = "this call") -> None:
    if extra := [name for name in given if name not in allowed]:
        takes = ", ".join(allowed) or "nothing more"
        raise srgm.InputError(f"`{extra[0]}` does not go with {what}, which takes: {takes}.")


def invoke(function: Callable[..., Any], *first: Any, options: Plain | None) -> Any:
    """Refuses an unknown option in words that do not name a Python function."""
    options, taken = whole(options or {}), inspect.signature(function).parameters
    if all(p.kind is not p.VAR_KEYWORD for p in taken.values()):
        only(options, [name for name in list(taken)[len(first) :] if name != "progress"])
    return function(*first, **options)


def table(rows: Sequence[Mapping[str, Any]]) -> srgm.Table:
    return srgm.Table(list(rows[0]) if rows else [], [list(row.values()) for row in rows])
