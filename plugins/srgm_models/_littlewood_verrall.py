"""Littlewood-Verrall: gap i is exponential with a rate that is itself random, Gamma(rho, ψ(i)).

ψ(i) = theta0 + theta1·i^degree need only be positive for gaps 1 to n + 1, so either coefficient
may be negative. For rho ≤ 1 the mean gap is infinite.
"""

from dataclasses import dataclass
from math import inf
from typing import Any

import numpy as np

from srgm_plugins import (
    Array,
    FailureTimes,
    Limit,
    ModelInfo,
    Parameter,
    Params,
    Reparametrization,
    hookimpl,
)

from ._common import R_PACKAGE

_COEFFICIENTS = [Parameter(name, "time", bounds=(-inf, inf)) for name in ("theta0", "theta1")]
# A falling ψ would reach 0 in finite time. The curve holds its rate once ψ is this share of ψ(1).
_FLOOR = 0.01
# From the first guess in `mvf`, this many of Newton's steps reach the last digit.
_NEWTON_STEPS = 14
# How the formula writes the power of i, for each degree.
_POWERS = {1: "i", 2: "i²"}


@dataclass(frozen=True)
class _Pareto:
    """An exponential gap whose rate has a gamma distribution."""

    rho: Array
    psi: Array

    def logpdf(self, t: Any) -> Array:
        return np.log(self.rho / self.psi) - (self.rho + 1) * np.log1p(t / self.psi)

    def logsf(self, t: Any) -> Array:
        return -self.rho * np.log1p(t / self.psi)

    def isf(self, p: Any) -> Array:
        return self.psi * np.expm1(-np.log(p) / self.rho)


class LittlewoodVerrall:
    def __init__(self, form: str, degree: int) -> None:
        self._form = form
        self._degree = degree

    @hookimpl
    def describe(self) -> ModelInfo:
        return ModelInfo(
            f"littlewood-verrall-{self._form}",
            [*_COEFFICIENTS, Parameter("rho", "hazard")],
            aliases=[f"littlewood-verall-{self._form}", f"lv-{self._form}"],
            formula="gap i has density rho·ψ^rho / (t + ψ)^(rho + 1), "
            f"ψ = theta0 + theta1·{_POWERS[self._degree]}",
            shape="concave for theta1 > 0; no finite total",
            source=R_PACKAGE,
            limits=[
                Limit("case of exponential gaps, with mean ψ/rho", {"rho": inf}),
                Limit("case where the next gap has no length", {"psi(n + 1)": 0}),
            ],
        )

    def _psi(self, i: Any, params: Params) -> Array:
        return params["theta0"] + params["theta1"] * i**self._degree

    @hookimpl
    def gap_distribution(self, i: Array, params: Params) -> _Pareto:
        psi = self._psi(i, params)
        return _Pareto(params["rho"], np.where(psi > 0, psi, np.nan))

    @hookimpl
    def reparametrize(self, data: FailureTimes) -> Reparametrization:
        """Search in ψ at the two ends, in mean gaps: both just have to be positive."""
        n = data.n_failures
        first = Parameter("psi(1)")
        last = Parameter("psi(n + 1)")

        def coefficients(working: Params) -> dict[str, Array]:
            slope = (working[last.name] - working[first.name]) / ((n + 1) ** self._degree - 1)
            gap = data.end / n
            return {"theta0": (working[first.name] - slope) * gap, "theta1": slope * gap}

        return Reparametrization([first, last], coefficients)

    @hookimpl
    def mvf(self, t: Array, params: Params) -> Array:
        """The solution of m′ = rho/ψ(m + 1) that starts at 0."""
        first = self._psi(1, params)
        slope = params["theta1"]
        k = self._degree
        floor = _FLOOR * first
        # A falling ψ reaches its floor after this many failures.
        most = np.where(slope < 0, ((floor - params["theta0"]) / slope) ** (1 / k) - 1, inf)

        def elapsed(m: Array) -> Array:
            """The integral of ψ over the first m failures, which is rho times their time."""
            if k == 1:
                return m * (first + slope * (m / 2))
            return m * (first + slope * (m * (1 + m / 3)))

        wanted = params["rho"] * t
        inside = np.where(slope < 0, np.minimum(wanted, elapsed(most)), wanted)
        # The first guess keeps only the lowest or only the highest power of m.
        m = np.fmin(inside / first, ((k + 1) * inside / np.maximum(slope, 0)) ** (1 / (k + 1)))
        # Newton's method closes in from one side, as `elapsed` is convex or concave throughout.
        for _ in range(_NEWTON_STEPS):
            m = m - (elapsed(m) - inside) / (first + slope * ((m + 1) ** k - 1))
        return np.where(t == inf, inf, m + (wanted - inside) / floor)

    @hookimpl
    def intensity(self, t: Array, params: Params) -> Array:
        psi = self._psi(self.mvf(t, params) + 1, params)
        return params["rho"] / np.maximum(psi, _FLOOR * self._psi(1, params))
