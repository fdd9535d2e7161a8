"""How much more counts vary than a Poisson process allows, and what that costs in certainty.

Failures come in bursts, which a Poisson likelihood takes for evidence. If the counts' variance is
φ times their mean, a difference in log-likelihood is worth only 1/φ of its face value: this is
quasi-likelihood (Wedderburn, 1974). As φ is itself estimated, the excess φ − 1 is charged at
Student's t and not at the normal quantile. Counts that show no excess are treated as Poisson.
"""

from __future__ import annotations

from dataclasses import dataclass
from typing import Any

import numpy as np

from .._history.failures import Array, FailureCounts
from .._messages.display import number
from .intervals import poisson_drop
from .nearby import Nearby
from .result import Fit

# The step of the central differences, in search coordinates.
_STEP = 1e-4
# At a limit, some parameter moves the curve by less than this share, which is only rounding.
_NO_MOVE = 1e-6
# Residuals that are free to show less than this share of the counts' variance show nothing.
_NOTHING_FREE = 1e-6
# Noise may pass for an effect in this share of the searches among covariates.
_FALSE_ALARMS = 0.05


@dataclass(frozen=True)
class Bursts:
    """The counts' variance is `dispersion` times their mean, on `freedom` degrees of freedom."""

    dispersion: float
    freedom: float

    @property
    def excess(self) -> float:
        """Counts that vary less than a Poisson process earn no credit for it."""
        return max(self.dispersion - 1, 0.0)

    def drop(self, level: float) -> float:
        """How far the log-likelihood falls at the ends of an interval."""
        return poisson_drop(level) + self.excess * self._t_squared(1 - level) / 2

    def charge(self, fit: Fit, chosen: int, candidates: int, penalty: float) -> float:
        """What to add to a criterion that counts `penalty` for each parameter, as AIC counts 2.

        The excess scales that penalty. For each of the covariates that were `chosen`, it scales
        what the luckiest of so many `candidates` would gain if all were noise, where that is more.
        """
        luckiest = self._t_squared(_FALSE_ALARMS / max(candidates, 1))
        others = fit.n_params - chosen
        return self.excess * (others * penalty + chosen * max(penalty, luckiest))

    def _t_squared(self, chance: float) -> float:
        from scipy.special import stdtrit

        return float(stdtrit(self.freedom, chance / 2)) ** 2

    @property
    def in_words(self) -> str:
        return f"the counts' variance is {number(self.dispersion, 2)} times a Poisson process's"


def fields(bursts: Bursts | None) -> dict[str, Any]:
    """What a result's JSON says of bursts."""
    if bursts is None:
        return {"dispersion": None, "dispersion_df": None}
    return {"dispersion": bursts.dispersion, "dispersion_df": bursts.freedom}


@np.errstate(all="ignore")
def measure(fit: Fit) -> Bursts | None:
    """From the residuals of a maximum-likelihood fit to counts. None if it leaves them no room.

    The dispersion is the sum of squared residuals over what a Poisson process would give. Unlike
    Pearson's statistic, that weighs the busy periods most, as the estimates do. So it holds where
    bursts grow with the mean, and a stray failure in a quiet period does not inflate it.
    """
    assert isinstance(fit.data, FailureCounts)
    means, basis = _means_and_basis(fit)
    # The share of each period's variance that the fit leaves in its residual.
    free = 1 - (basis**2).sum(1)
    expected = means @ free
    if not expected > _NOTHING_FREE * fit.n_failures:
        return None
    squares = ((fit.data.counts - means) ** 2).sum()
    # Satterthwaite's degrees of freedom, from half the variance of that sum.
    overlap = (basis.T * means) @ basis
    half_variance = means**2 @ (2 * free - 1) + (overlap**2).sum()
    return Bursts(float(squares / expected), float(max(expected**2 / half_variance, 1)))


def _means_and_basis(fit: Fit) -> tuple[Array, Array]:
    """The fitted counts, and an orthonormal basis of how the parameters move them, standardised."""
    assert isinstance(fit.data, FailureCounts)
    nearby = Nearby(fit)
    steps = _STEP * np.eye(nearby.free)
    offsets = np.vstack([np.zeros(nearby.free), steps, -steps])
    edges = np.append(0, fit.data.ends) / fit.data.end
    curves = fit.n_failures * nearby.shares(edges, offsets)
    means = curves[0]
    up, down = np.split(curves[1:], 2)
    roots = np.sqrt(means)
    moves = np.where(roots > 0, [roots, *((up - down) / (2 * _STEP * roots))], 0)
    usable = moves[np.isfinite(moves).all(1)]
    basis, sizes, _ = np.linalg.svd(usable.T, full_matrices=False)
    return means, basis[:, sizes > _NO_MOVE * np.linalg.norm(roots)]
