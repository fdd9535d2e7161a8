"""Warnings that point at the caller's line."""

import inspect
import warnings


class ReliabilityWarning(UserWarning):
    """The result is R's, and it is not the estimate or the curve that it claims to be."""


def warn(message: str, category: type[Warning] = UserWarning) -> None:
    """Warn from the first frame outside this package, however deep the call is."""
    frame = inspect.currentframe()
    level = 1
    while frame and frame.f_back and frame.f_globals.get("__package__") == __package__:
        frame = frame.f_back
        level += 1
    warnings.warn(message, category, stacklevel=level)
