"""One series through R and through the port, beside the true maximum."""

from __future__ import annotations

import warnings
from collections.abc import Callable
from dataclasses import dataclass, field
from typing import Any

import numpy as np

from srgm_plugins import InputError

from ._arithmetic import Array
from ._check import Verdict, judge
from ._estimates import Estimate
from ._fitters import duane, littlewood_verall, moranda_geometric, musa_okumoto
from ._live_r import LiveR, RError, relative_difference


@dataclass(frozen=True)
class DefaultFit:
    """One of R's fitters at its defaults, the host's name for its model, and how near to come."""

    port: Callable[..., Estimate]
    model: str
    tolerance: float
    options: dict[str, Any] = field(default_factory=dict)

    @property
    def function(self) -> str:
        return self.port.__name__.replace("_", ".")

    @property
    def r_call(self) -> str:
        options = "".join(f", {name} = {str(v).upper()}" for name, v in self.options.items())
        return f"{self.function}(t{options})"

    def in_port(self, t: Array) -> Estimate:
        return self.port(t, **self.options)


# The largest relative difference from R that counts as a match, as in the conformance suite.
_OPTIM_TOLERANCE = 1e-9
_OPTIMIZE_TOLERANCE = 1e-11

DEFAULT_FITS = (
    DefaultFit(duane, "duane", _OPTIM_TOLERANCE),
    DefaultFit(littlewood_verall, "littlewood-verrall-linear", _OPTIM_TOLERANCE),
    DefaultFit(
        littlewood_verall, "littlewood-verrall-quadratic", _OPTIM_TOLERANCE, {"linear": False}
    ),
    DefaultFit(moranda_geometric, "moranda-geometric", _OPTIMIZE_TOLERANCE),
    DefaultFit(musa_okumoto, "musa-okumoto", _OPTIMIZE_TOLERANCE),
)


@dataclass(frozen=True)
class Comparison:
    """Each side is its answer, or the message with which it refused."""

    fit: DefaultFit
    theirs: Array | str
    ours: Estimate | str
    differences: Array | None = None
    verdict: Verdict | None = None

    @property
    def agrees(self) -> bool:
        if self.differences is None:
            return isinstance(self.theirs, str) and isinstance(self.ours, str)
        return bool(self.differences.max() <= self.fit.tolerance)


def compare(r: LiveR, fit: DefaultFit, t: Array) -> Comparison:
    theirs: Array | str
    try:
        theirs = r.call(fit.function, t=t, **fit.options)
    except RError as error:
        theirs = str(error)
    try:
        with warnings.catch_warnings():
            # The verdict says the same, in the table.
            warnings.simplefilter("ignore", UserWarning)
            ours = fit.in_port(t)
    except InputError as error:
        return Comparison(fit, theirs, str(error))
    if isinstance(theirs, str):
        return Comparison(fit, theirs, ours)
    differences = relative_difference(np.array(list(ours.values())), theirs)
    verdict = judge(fit.model, t, dict(zip(ours, theirs.tolist(), strict=True)))
    return Comparison(fit, theirs, ours, differences, verdict)


def describe(comparison: Comparison) -> str:
    """The comparison as `srgm verify` prints it."""
    fit = comparison.fit
    outcome = "match"
    if not comparison.agrees:
        outcome = f"MISMATCH (tolerance {fit.tolerance:g})"
    lines = [f"{fit.r_call}: {outcome}"]
    verdict = comparison.verdict
    if verdict is None:
        lines.append(_what_it_did("R", comparison.theirs))
        lines.append(_what_it_did("Python", comparison.ours))
        return "\n".join(lines)

    lines += _table(comparison, verdict)
    if verdict.fault:
        lines.append(f"  R's estimate {verdict.fault}.")
    if verdict.best is None or verdict.best.status == "boundary":
        lines.append(f"  srgm.fit: {verdict.note}")
    return "\n".join(lines)


def _what_it_did(side: str, answer: Array | Estimate | str) -> str:
    if isinstance(answer, str):
        return f"  {side} stops: {answer}"
    return f"  {side} gives an answer"


def _table(comparison: Comparison, verdict: Verdict) -> list[str]:
    """A row for each parameter and for the log-likelihood, where both sides gave an answer."""
    ours = comparison.ours
    assert isinstance(ours, Estimate)
    assert comparison.differences is not None
    best = verdict.best
    lines = [_row("", "R", "Python", "rel. diff.", "true maximum")]
    for name, in_r, difference in zip(ours, comparison.theirs, comparison.differences, strict=True):
        true = "none"
        if best:
            true = f"{best.params[name]:.7g}"
        lines.append(_row(name, f"{in_r:.12g}", f"{ours[name]:.12g}", f"{difference:.2g}", true))
    at_r = at_best = "none"
    if not np.isnan(verdict.loglik):
        at_r = f"{verdict.loglik:.4f}"
    if best:
        at_best = f"{best.loglik:.4f}"
    lines.append(_row("loglik", at_r, "", "", at_best))
    return lines


def _row(name: str, in_r: str, in_python: str, difference: str, true: str) -> str:
    return f"  {name:<7}{in_r:>19}{in_python:>19}{difference:>12}{true:>16}"
