"""Phase-type: a fault starts in some phase, passes through the later ones, and is then found.

This is the canonical form CF1, with rising rates. A fault starts in phase j with probability
alpha_j; alpha1 is what the others leave.
"""

from collections.abc import Mapping
from math import inf
from typing import Any

import numpy as np

from srgm_plugins import (
    Array,
    Estimate,
    FailureData,
    FailureTimes,
    InputError,
    Limit,
    ModelInfo,
    Parameter,
    Params,
    hookimpl,
)

from . import _phase_search, _phases
from ._common import constant_rate, whole_option

# The search takes ever longer with more phases, so their number has a limit.
_MOST = 20
# Alphas that add up to 1 may pass it by this much through rounding.
_ROUNDING = 1e-12
_AT_ZERO = (
    "A failure is at time 0, where a fast last phase makes the likelihood as high as one likes. "
    "Start the clock before the first failure, give counts, or take phases=1."
)
_FOUND = (
    "The highest of the maxima reached from many starts; with many phases there may be a higher "
    "one. Equal rates and alphas of 0 are usual."
)


class PhaseType:
    def __init__(self, phases: int) -> None:
        self._rates = [f"rate{j}" for j in range(1, phases + 1)]
        self._alphas = [f"alpha{j}" for j in range(2, phases + 1)]
        self._names = ["omega", *self._alphas, *self._rates]

    @hookimpl
    def describe(self) -> ModelInfo:
        one_phase = len(self._rates) == 1
        limits = []
        if one_phase:
            limits.append(constant_rate(omega=inf, rate1=0))
        return ModelInfo(
            "phase-type",
            [
                Parameter("omega", "total"),
                *(Parameter(name, bounds=(0, 1)) for name in self._alphas),
                *(Parameter(name, "rate") for name in self._rates),
            ],
            aliases=["cph"],
            formula="m(t) = omega·P(phases j to k are over by t), with j drawn by alpha",
            shape="any, with enough phases",
            source="Okamura and Dohi, Building phase-type software reliability models (2006)",
            limits=limits,
            options={"phases": len(self._rates)},
            on_request=True,
            profiled=one_phase,
        )

    @hookimpl
    def variant(self, options: Mapping[str, Any]) -> "PhaseType":
        return PhaseType(whole_option("phases", options.get("phases", len(self._rates)), _MOST))

    def _curve(self, t: Array, params: Params, derivative: bool) -> Array:
        values = np.broadcast_arrays(*(params[name] for name in self._names))
        omega = values[0]
        # The first half holds omega and the alphas. What the alphas leave takes omega's place.
        shares, rates = np.split(np.hstack(values, dtype=float), 2, -1)
        first = 1 - shares[..., 1:].sum(-1)
        shares[..., 0] = np.where(first > -_ROUNDING, np.maximum(first, 0), np.nan)
        matrix = _phases.generator(rates)
        # The last column holds each state's rate of being found, and the last state is "found".
        start = matrix[..., -1] if derivative else np.eye(len(self._rates) + 1)[-1]
        by_phase = _phases.propagate(matrix, start, t)[..., :-1]
        return omega * (by_phase @ shares[..., None])[..., 0]

    @hookimpl
    def mvf(self, t: Array, params: Params) -> Array:
        return self._curve(t, params, derivative=False)

    @hookimpl
    def intensity(self, t: Array, params: Params) -> Array:
        return self._curve(t, params, derivative=True)

    @hookimpl
    def fit(self, data: FailureData, method: str) -> Estimate | None:
        """Maxima are many and lie on the edges of the range, which the general search shuns."""
        if not self._alphas:
            return None
        if method != "mle":
            raise InputError(f"With several phases, phase-type has no {method} fit: use mle.")
        if isinstance(data, FailureTimes) and data.times[0] == 0:
            return Estimate(status="failed", message=_AT_ZERO)
        chain, slow, fast = _phase_search.search(data, len(self._rates))
        omega = chain.faults.sum()
        alphas = chain.faults[1:] / omega
        rates = chain.rates / data.end
        params = dict(zip(self._names, [omega, *alphas, *rates], strict=True))
        if not slow and not fast:
            return Estimate(params, message=_FOUND)
        return Estimate(params, "boundary", _FOUND, self._limit(slow, fast))

    def _limit(self, slow: int, fast: int) -> Limit:
        """The limit where the first `slow` rates run off to 0, and the last `fast` to infinity."""
        names = []
        at = {}
        if slow:
            names.append("rate that never dies away")
            at["omega"] = inf
            at.update(dict.fromkeys(self._alphas[slow - 1 :], 0.0))
            at.update(dict.fromkeys(self._rates[:slow], 0.0))
        if fast:
            names.append("burst at the start")
            at.update(dict.fromkeys(self._rates[-fast:], inf))
        return Limit(" after a ".join(names), at)


plugin = PhaseType(2)
