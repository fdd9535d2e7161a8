"""Arrays of moments, and the days on which they fall."""

from __future__ import annotations

from typing import Any, TypeAlias

import numpy as np
from numpy.typing import NDArray

Moments: TypeAlias = NDArray[np.datetime64]

DAY = np.timedelta64(1, "D")


def distinct_values(values: NDArray[Any]) -> NDArray[Any]:
    """The different values in order, without the slow import that `np.unique` brings."""
    ordered = np.sort(values)
    return np.append(ordered[:1], ordered[1:][ordered[1:] != ordered[:-1]])


def days_of(moments: Any) -> Any:
    return moments.astype("datetime64[D]")


def instants_of(moments: Any) -> Any:
    return moments.astype("datetime64[us]")
