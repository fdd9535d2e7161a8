"""Checks of the numbers that callers pass as arguments."""

import math
from collections.abc import Callable, Iterable
from numbers import Integral, Real
from typing import Any

import numpy as np
from numpy.typing import ArrayLike, NDArray

from . import Option, Piece, say
from .errors import InputError

# What an error calls a value: an option of the command, or the bare name of an argument.
Name = Option | str


def refusal(name: Name, *rest: Piece, kind: type[InputError] = InputError) -> InputError:
    """An error that begins with the name of the value at fault."""
    return kind(say(name, *rest), option=name if isinstance(name, str) else name.name)


def _real(value: object, name: Name, valid: Callable[[float], bool], wanted: str) -> float:
    if isinstance(value, bool) or not isinstance(value, Real) or not valid(float(value)):
        raise refusal(name, f" is {value!r}: it must be {wanted}.")
    return float(value)


def positive(value: object, name: Name) -> float:
    return _real(value, name, lambda v: 0 < v < math.inf, "a finite number above 0")


def not_negative(value: object, name: Name) -> float:
    return _real(value, name, lambda v: 0 <= v < math.inf, "a finite number, 0 or more")


def probability(value: object, name: Name) -> float:
    return _real(value, name, lambda v: 0 < v < 1, "between 0 and 1, such as 0.9 for 90%")


def whole(value: object, name: Name, least: int = 1) -> int:
    if isinstance(value, bool) or not isinstance(value, Integral) or int(value) < least:
        raise refusal(name, f" is {value!r}: it must be a whole number, {least} or more.")
    return int(value)


def at_times(function: Callable[[NDArray[np.float64]], NDArray[np.float64]], t: ArrayLike) -> Any:
    """Call a function of a flat array with times of any shape; one time gives one float."""
    try:
        times = np.asarray(t, dtype=float)
    except (TypeError, ValueError):
        raise InputError(f"A time must be a number, not {t!r}.") from None
    if not (times >= 0).all():
        raise InputError(f"A time must be 0 or more, not {times[~(times >= 0)][0]}.")
    with np.errstate(all="ignore"):
        values = function(times.ravel()).reshape(times.shape)
    return float(values) if times.ndim == 0 else values


def several(value: Any) -> tuple[Any, ...]:
    """The values of an option that takes one or several. Text is one value."""
    if isinstance(value, Iterable) and not isinstance(value, str):
        return tuple(value)
    return (value,)
