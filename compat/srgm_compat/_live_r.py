"""A live R to compare with, through rpy2. Values cross as R objects, never as R code."""

from __future__ import annotations

import importlib.util
import os
import shutil
from functools import cache
from importlib import resources
from pathlib import Path
from typing import Any

import numpy as np

from ._arithmetic import Array

# An error comes back as its message, so that R writes nothing to the terminal.
_CALL = """function(f, arguments) tryCatch(
  unlist(suppressWarnings(do.call(f, arguments))), error = conditionMessage)"""
_REMEDY = (
    "R before 4.5 needs `pip install rpy2==3.5.17`, and a later R `pip install 'rpy2>=3.6'`; "
    "`R --version` tells which you have."
)


class RUnavailable(RuntimeError):
    """R cannot be reached. The message gives the cause and the remedy."""


class RError(RuntimeError):
    """The R function stopped with this message."""


class LiveR:
    """The real package where R has it, and otherwise a stand-in that says that it is one."""

    def __init__(self, stand_in: bool = False) -> None:
        """With `stand_in`, use the stand-in even where the real package is installed."""
        self._objects = _start()
        r = self._objects.r
        self._call = r(_CALL)
        version = r("as.character(getRversion())")[0]
        self.is_real = False
        if not stand_in:
            self.is_real = bool(r["requireNamespace"]("Reliability", quietly=True)[0])
        if self.is_real:
            self._functions = r('asNamespace("Reliability")')
            release = r('packageDescription("Reliability")$Version')[0]
            self.description = f"the real Reliability package {release} on R {version}"
        else:
            self._functions = r('new.env(parent = asNamespace("stats"))')
            for source in stand_in_sources():
                r["eval"](r["parse"](text=source), self._functions)
            self.description = (
                f"a stand-in, not the Reliability package: R {version}'s own optim and optimize "
                "on objectives written from the package's equations"
            )

    def call(self, function: str, /, **arguments: Any) -> Array:
        """The numbers that the function of this R name returns, in order."""
        vectors = {name: self._vector(value) for name, value in arguments.items()}
        answer = self._call(self._functions[function], self._objects.ListVector(vectors))
        if isinstance(answer, self._objects.StrVector):
            raise RError(answer[0])
        return np.array(list(answer), dtype=float)

    def _vector(self, value: Any) -> Any:
        if isinstance(value, str):
            return self._objects.StrVector([value])
        if isinstance(value, bool):
            return self._objects.BoolVector([value])
        return self._objects.FloatVector(np.asarray(value, dtype=float).ravel().tolist())


def stand_in_sources() -> list[str]:
    """The R code of the stand-in: its own few helpers, and the R package's fitters.

    The fitters exist once, in the R package. Building a wheel copies them into this package, as
    pyproject.toml asks. A checkout has no such copy, so there they are read where they are.
    """
    here = resources.files(__package__)
    fitters = here.joinpath("_reliability.R")
    if not fitters.is_file():
        fitters = Path(__file__).parents[1] / "r" / "R" / "reliability.R"
    return [here.joinpath("_stand_in.R").read_text("utf-8"), fitters.read_text("utf-8")]


def relative_difference(ours: Array, theirs: Array) -> Array:
    """Relative to R's value; 0 where both are the same NaN or infinity, infinite where one is."""
    with np.errstate(all="ignore"):
        difference = np.abs(ours - theirs) / np.abs(theirs)
    same = (ours == theirs) | (np.isnan(ours) & np.isnan(theirs))
    difference = np.where(np.isnan(difference), np.inf, difference)
    return np.where(same, 0.0, difference)


@cache
def _start() -> Any:
    """rpy2's `robjects`. To import it is to start R."""
    home = os.environ.get("R_HOME")
    if not home and not shutil.which("R"):
        raise RUnavailable(
            "R was not found: install it (on Debian: r-base-core, r-base-dev and libtirpc-dev), "
            "and put it on PATH or set R_HOME."
        )
    # R ends the whole process when it is started in the wrong place.
    if home and not os.path.isdir(os.path.join(home, "library/base")):
        raise RUnavailable(f"R_HOME is {home}, where there is no R: correct it, or unset it.")
    if importlib.util.find_spec("rpy2") is None:
        raise RUnavailable(f"rpy2, the bridge to R, is not installed. {_REMEDY}")
    try:
        return importlib.import_module("rpy2.robjects")
    # A mismatch with R surfaces as an error class of cffi's own, among others.
    except Exception as error:
        raise RUnavailable(
            f"rpy2 cannot start R ({error}). Usually their versions do not match: {_REMEDY}"
        ) from error
