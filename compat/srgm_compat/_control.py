"""What the methods of `optim` share: the `control` list, and the rule for the start."""

from __future__ import annotations

import math
from collections.abc import Callable, Mapping
from dataclasses import dataclass, fields
from typing import Any, NamedTuple, TypeAlias

from srgm_plugins import InputError

from ._arguments import scalars, vector
from ._warnings import warn

Point: TypeAlias = list[float]
Objective: TypeAlias = Callable[[Point], float]

# R accepts these, and they change only what it prints.
_WITHOUT_EFFECT = {"trace", "REPORT", "warn.1d.NelderMead", "warn_1d_NelderMead"}
_LARGEST_R_INTEGER = 2**31 - 1
# R's default step for a finite difference.
_DEFAULT_NDEPS = 1e-3


class Shortcut(NamedTuple):
    """A quicker objective that does not round as R does, and how far its last value may be off."""

    objective: Objective
    doubt: Callable[[], float]


@dataclass(frozen=True)
class Control:
    """R's options with R's defaults, and `seed` in place of `set.seed`."""

    maxit: int
    parscale: Point
    ndeps: Point
    fnscale: float = 1.0
    abstol: float = -math.inf
    reltol: float = 2.0**-26
    alpha: float = 1.0
    beta: float = 0.5
    gamma: float = 2.0
    type: int = 1
    lmm: int = 5
    factr: float = 1e7
    pgtol: float = 0.0
    temp: float = 10.0
    tmax: int = 10
    seed: int = 0


def read_control(options: Mapping[str, object], dimension: int) -> Control:
    """The options over R's defaults. As in R, an unknown name is only a warning."""
    kinds = {field.name: field.type for field in fields(Control)}
    unknown = [name for name in options if name not in kinds and name not in _WITHOUT_EFFECT]
    if unknown:
        warn(
            f"unknown names in control: {', '.join(unknown)}. They are ignored; "
            f"the known ones are {', '.join(kinds)}."
        )
    settings: dict[str, Any] = {
        "parscale": [1.0] * dimension,
        "ndeps": [_DEFAULT_NDEPS] * dimension,
    }
    for name, value in options.items():
        kind = kinds.get(name)
        if kind == "Point":
            settings[name] = vector(value, name).tolist()
        elif kind == "int":
            settings[name] = _whole(value, name)
        elif kind == "float":
            (settings[name],) = scalars(**{name: value})
    return Control(**settings)


def _whole(value: object, name: str) -> int:
    (number,) = scalars(**{name: value})
    if not abs(number) <= _LARGEST_R_INTEGER:
        raise InputError(f"'{name}' is not an integer: give one up to {_LARGEST_R_INTEGER}.")
    return int(number)


def check_length(name: str, values: Point, dimension: int) -> None:
    if len(values) != dimension:
        raise InputError(
            f"'{name}' is of the wrong length: give {dimension} numbers, one for each in init."
        )


def value_at_start(objective: Objective, start: Point) -> float:
    value = objective(start)
    if not math.isfinite(value):
        raise InputError(
            f"function cannot be evaluated at initial parameters: the objective is {value} there. "
            "Give another init, and check that t holds at least two gaps above 0."
        )
    return value


def with_coordinate(point: Point, index: int, value: float) -> Point:
    """A copy of the point, with one coordinate replaced."""
    changed = list(point)
    changed[index] = value
    return changed
