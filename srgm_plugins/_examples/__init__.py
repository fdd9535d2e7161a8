"""The failure histories that ship with the package."""

from importlib import resources
from typing import NamedTuple

from .._data import FailureTimes, Source
from .._errors import InputError, suggest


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


def examples() -> list[str]:
    """The names that `example` takes."""
    return list(_EXAMPLES)


def example(name: str) -> FailureTimes:
    """A published series of times between failures; `.source.notes` credits it."""
    if name not in _EXAMPLES:
        raise InputError(
            f"There is no example {name!r}.{suggest(name, _EXAMPLES)} "
            f"The examples are {', '.join(_EXAMPLES)}."
        )
    import hashlib

    about = _EXAMPLES[name]
    content = resources.files(__name__).joinpath(f"{name}.csv").read_bytes()
    source = Source(name, hashlib.sha256(content).hexdigest(), (f"Source: {about.credit}.",))
    _header, *lines = content.split()
    gaps = [float(line) for line in lines]
    return FailureTimes.from_gaps(gaps, unit=about.unit, source=source)
