"""The failure histories that ship with the package."""

import io
from importlib import resources
from typing import Any, NamedTuple

from .._history.failures import FailureData, FailureTimes
from .._history.history import with_credit
from .._history.source import Source
from .._messages.errors import InputError, suggest


class _Example(NamedTuple):
    unit: str
    credit: str


_MUSA = "J. D. Musa's System {}, as printed in the paper on the Bayesian Jelinski-Moranda model"
_EXAMPLES = {
    "poornima38": _Example("hours", "R. Poornima (2014), thesis, Bharathidasan University"),
    "r-example": _Example(
        "seconds",
        "J. D. Musa's System 1 (DACS Software Reliability Dataset), as printed in the help pages "
        "of R's Reliability package; its 8th and 9th gaps differ from Musa's own",
    ),
    "sys3": _Example("seconds", _MUSA.format(3)),
    "sys40": _Example("seconds", _MUSA.format(40)),
    "xie30": _Example(
        "hours",
        "Xie, Goh and Ranjan (2002), Reliability Engineering and System Safety 77, 143-150",
    ),
}


class _MadeUp(NamedTuple):
    """An invented table: what it imitates, and the options with which it is read."""

    note: str
    options: dict[str, Any]


_MADE_UP = {
    "tracker": _MadeUp(
        "Made up: a tracker's export of bugs, with priorities, versions and closing dates.", {}
    ),
    "weekly": _MadeUp(
        "Made up: a weekly sheet of the defects found and fixed, and the hours of testing.",
        {"effort": "Test hours"},
    ),
}


def examples() -> list[str]:
    """List the failure histories that come with the package.

    Returns:
        The names that `example` takes.

    Example:
        >>> import srgm_plugins as srgm
        >>> srgm.examples()
        ['poornima38', 'r-example', 'sys3', 'sys40', 'xie30', 'tracker', 'weekly']
    """
    return [*_EXAMPLES, *_MADE_UP]


def published() -> list[str]:
    """The names of the examples that are real, all of which are times between failures."""
    return list(_EXAMPLES)


def example(name: str) -> FailureData:
    """Load one of the failure histories that come with the package.

    Two of them are made up. "tracker" is a tracker's export of bugs, with their closing dates.
    "weekly" is a weekly sheet of the defects found and fixed, and the hours of testing. The others
    are published series of times between failures.

    Args:
        name: One of the names that `examples` lists.

    Returns:
        The history. The first of its `source.notes` credits it, or says that it is made up.

    Raises:
        InputError: There is no example of that name.

    Example:
        >>> import srgm_plugins as srgm
        >>> data = srgm.example("sys3")
        >>> data, data.unit
        (FailureTimes(38 failures, end=67362), 'seconds')
    """
    file = example_file(name)
    if name in _MADE_UP:
        from .._reading.reader import read

        return as_example(name, read(file, **example_options(name)))
    import hashlib

    about = _EXAMPLES[name]
    content = file.read()
    source = Source(name, hashlib.sha256(content).hexdigest(), (_credit(name),))
    _header, *lines = content.split()
    gaps = [float(line) for line in lines]
    return FailureTimes.from_gaps(gaps, unit=about.unit, source=source)


def example_file(name: str) -> io.BytesIO:
    """An example's table, freshly opened, for the reader to apply filters to."""
    if name not in examples():
        raise InputError(
            f"There is no example {name!r}.{suggest(name, examples())} "
            f"The examples are {', '.join(examples())}."
        )
    file = io.BytesIO(resources.files(__name__).joinpath(f"{name}.csv").read_bytes())
    file.name = name
    return file


def example_options(name: str) -> dict[str, Any]:
    """The options with which the reader gets `example(name)` from `example_file(name)`."""
    if name in _MADE_UP:
        return dict(_MADE_UP[name].options)
    return {"kind": "gaps", "unit": _EXAMPLES[name].unit}


def as_example(name: str, data: FailureData) -> FailureData:
    """A history that was read from an example's file, with the note on where that is from."""
    return with_credit(data, _credit(name))


def _credit(name: str) -> str:
    if name in _MADE_UP:
        return _MADE_UP[name].note
    return f"Source: {_EXAMPLES[name].credit}."
