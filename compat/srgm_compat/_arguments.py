"""Python arguments as the vectors that R would see."""

from __future__ import annotations

import reprlib

import numpy as np

from srgm_plugins import DataError, FailureTimes, InputError

from ._arithmetic import Array

# NumPy's codes for truth values, integers, floats, and objects that may turn out to be numbers.
_NUMERIC_KINDS = "biufO"


def vector(value: object, name: str, error: type[InputError] = InputError) -> Array:
    """A number, a sequence or a single column as a fresh vector."""
    try:
        raw = np.asarray(value)
        if raw.dtype.kind not in _NUMERIC_KINDS or value is None:
            raise TypeError
        values = raw.astype(np.float64)
    except (TypeError, ValueError, OverflowError):
        raise error(
            f"{name} is {reprlib.repr(value)}, which is not numeric: give real numbers."
        ) from None
    if values.squeeze().ndim > 1:
        raise error(f"{name} is a table of shape {values.shape}: give one column of it.")
    if isinstance(value, np.ma.MaskedArray):
        values[np.ma.getmaskarray(value)] = np.nan
    return values.ravel()


def scalars(**values: object) -> list[float]:
    """Each value as one number. The error begins with the same words as R's."""
    vectors = [vector(value, name) for name, value in values.items()]
    if any(v.size != 1 for v in vectors):
        raise InputError(f"{_listed(list(values))} should have length 1: give a single number.")
    return [float(v[0]) for v in vectors]


def _listed(names: list[str]) -> str:
    *others, last = names
    if not others:
        return last
    return f"{', '.join(others)} and {last}"


def times(t: object) -> Array:
    """`t` as a vector of possible times. Given impossible ones, R goes on and returns garbage."""
    if isinstance(t, FailureTimes):
        raise DataError("t is a failure history, and R's functions take a vector: pass its .gaps.")
    values = vector(t, "t", DataError)
    if not values.size:
        raise DataError("t is empty: give at least one time.")
    bad = ~np.isfinite(values) | (values < 0)
    if bad.any():
        i = int(bad.argmax())
        raise DataError(
            f"t has {values[i]:g} at position {i + 1} (index {i}), but times must be finite and "
            "not negative: correct or remove it."
        )
    return values


def is_linear(linear: object) -> bool:
    """R takes anything but TRUE for FALSE, even "true"; here a slip is an error."""
    (flag,) = scalars(linear=linear)
    if flag not in (0, 1):
        raise InputError(f"linear is {linear!r}: give True, or False for the quadratic form.")
    return flag == 1
