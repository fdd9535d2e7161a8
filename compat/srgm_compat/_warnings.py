"""Warnings that point at the caller's line."""

import inspect
import warnings


class ReliabilityWarning(UserWarning):
    """The result is the same as R's, but R's result is wrong.

    A fit gives this warning if its estimate is outside the model's domain, or more than 0.1 below
    the maximum log-likelihood, or if the data has no maximum. Where there is a maximum, the message
    gives the call that finds it. `mvf.ver.quad` gives the warning when it returns NaN.

    Example:
        To stop at a wrong estimate, make the warning an error.

        >>> import warnings
        >>> import srgm_plugins as srgm
        >>> from srgm_compat import ReliabilityWarning, musa
        >>> t = srgm.example("r-example").gaps
        >>> with warnings.catch_warnings():
        ...     warnings.simplefilter("error", ReliabilityWarning)
        ...     try:
        ...         fit = musa.okumoto(t)
        ...     except ReliabilityWarning:
        ...         print("That is not the maximum.")
        That is not the maximum.
    """


def warn(message: str, category: type[Warning] = UserWarning) -> None:
    """Warn from the first frame outside this package, however deep the call is."""
    frame = inspect.currentframe()
    level = 1
    while frame and frame.f_back and frame.f_globals.get("__package__") == __package__:
        frame = frame.f_back
        level += 1
    warnings.warn(message, category, stacklevel=level)
