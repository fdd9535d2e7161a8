"""What an estimate comes to, whoever made it."""

from __future__ import annotations

from collections.abc import Mapping
from dataclasses import dataclass, field

import numpy as np

from .._history.failures import Array
from .._plugins.declarations import Status
from .process import Process

# The `limit` of a fit whose likelihood is level in some direction.
RIDGE = "level ridge"


@dataclass(frozen=True)
class Solution:
    """At a limit, `process` is the limiting curve, and `params` are still the model's own."""

    status: Status
    message: str
    process: Process | None = None
    # The criterion that was maximised, in the process's unit of time.
    value: float = -np.inf
    params: Mapping[str, float] = field(default_factory=dict)
    limit: str | None = None
    # The search coordinates of `process`, where a search of the model itself ended there.
    x: Array | None = None
    # In the user's unit of time; None until it has been worked out.
    loglik: float | None = None
