"""Does a model fit at all? Tests that allow for the parameters having been estimated.

Each statistic tends to a sum of squares of linear functions of the counts in fine cells. Maximum
likelihood removes from those counts their part along each parameter's score. What is left gives
the statistic's first three moments, and so a p-value with no simulation and no refit.
"""

from __future__ import annotations

from collections.abc import Callable
from dataclasses import dataclass, replace
from typing import Any, NamedTuple, TypeAlias

import numpy as np
from numpy.typing import NDArray

from .._history.failures import Array, FailureCounts, FailureTimes
from .._messages.display import Block, Result
from .._messages.errors import DataError
from .intervals import locate
from .process import Process
from .simulation import invert
from .workings import Workings

CRAMER_VON_MISES = "Cramér-von Mises"
CHI_SQUARED = "chi-squared"
# The customary level at which a model is rejected.
_SIGNIFICANCE = 0.05
# A p-value below this is not worth its digits.
_LEAST_SHOWN = 0.001
# With this many cells, the sums are close enough to the integrals that they stand for.
_CELLS = 48
# The step of the central differences, in search coordinates.
_STEP = 1e-4
# At a limit, some parameter moves the curve by less than this share, which is only rounding.
_NO_MOVE = 1e-5
# The usual rule for Pearson's statistic: each group must expect this many failures.
_LEAST_EXPECTED = 5
# Failure times needed beyond one for each parameter.
_SPARE = 4

# Gives the failures that a curve expects in each cell.
_Cells: TypeAlias = Callable[[Process], Array]


@dataclass(frozen=True, eq=False, repr=False)
class GoodnessOfFit(Result):
    """A test of whether a model could have made the data, as `Fit.goodness_of_fit` returns it.

    The test allows for the parameters having been estimated from the same data.

    Attributes:
        model: The name of the model.
        test: "Cramér-von Mises" for failure times, or "chi-squared" for counts.
        statistic: The test's statistic, which is larger for a worse fit. None if no test could be
            made.
        p_value: The chance of a statistic at least this large, if the model is true. None if no
            test could be made.
        reason: Why no test could be made, such as too little data. It is empty if one was made.

    Example:
        >>> import srgm_plugins as srgm
        >>> test = srgm.fit("goel-okumoto", srgm.example("xie30")).goodness_of_fit()
        >>> test.test, round(test.p_value, 2), test.rejected
        ('Cramér-von Mises', 0.06, False)
    """

    model: str
    test: str
    statistic: float | None = None
    p_value: float | None = None
    reason: str = ""

    @property
    def rejected(self) -> bool:
        """Whether the model fails the test at the 5% level. It is False if no test was made."""
        return self.p_value is not None and self.p_value < _SIGNIFICANCE

    def _fields(self) -> dict[str, Any]:
        return {**vars(self), "rejected": self.rejected, "summary": self.summary}

    @property
    def summary(self) -> str:
        """The outcome of the test in one sentence, or the reason that none was made."""
        if self.p_value is None:
            return f"The fit of {self.model} is not tested: {self.reason}"
        p = f"p = {self.p_value:.2g}"
        if self.p_value < _LEAST_SHOWN:
            p = f"p < {_LEAST_SHOWN}"
        verdict = "fails" if self.rejected else "passes"
        return f"{self.model} {verdict} the test of fit ({self.test} {self.statistic:.4g}, {p})."

    def _blocks(self) -> list[Block]:
        return [self.summary]


class _Neighbours(NamedTuple):
    """The fitted curve with one parameter moved a step each way."""

    up: Process
    down: Process


class _Distance(NamedTuple):
    """A statistic. Each row of `sums` weighs the `cells`, and the statistic adds their squares."""

    statistic: float
    sums: Array
    cells: _Cells


@np.errstate(all="ignore")
def assess(fit: Workings) -> GoodnessOfFit:
    test = CHI_SQUARED if isinstance(fit.data, FailureCounts) else CRAMER_VON_MISES
    why = _why_untestable(fit)
    if why is None:
        try:
            statistic, p_value = map(float, _measure(fit))
            if 0 <= p_value <= 1:
                return GoodnessOfFit(fit.model.name, test, statistic, p_value)
            why = "its formulas give NaN near the fit: run srgm check-model."
        except DataError as error:
            why = f"there is too little data. {error}"
        # A plugin that breaks down away from its fit must not cost the analysis.
        except Exception as error:
            why = f"it raised {type(error).__name__}: {error}"
    return GoodnessOfFit(fit.model.name, test, reason=why)


def _why_untestable(fit: Workings) -> str | None:
    if fit.solution.status == "failed":
        return "the fit failed."
    if fit.method != "mle" or fit.solution.status == "given":
        return "the test needs parameters that were fitted by maximum likelihood."
    if not fit.model.info.comparable:
        return "it leaves out some of the data."
    if not fit.model.has_curve:
        return "the model has no curve to compare with the failures."
    return None


def _measure(fit: Workings) -> tuple[float, float]:
    """The statistic, and its p-value."""
    exact = fit.exact.cramer_von_mises
    if exact:
        return exact()
    data = fit.data
    process = fit.process
    around = _neighbours(fit)
    if isinstance(data, FailureCounts):
        return _of_counts(data, process, around)
    needed = len(around) + _SPARE
    if data.n_failures < needed:
        raise DataError(f"It takes {needed} failures, not {data.n_failures}.")
    if process.model.of_gaps:
        statistic, sums, cells = _of_gaps(data, process)
        # The last half cell of the longest gaps is beyond the sums, and adds this much on average.
        beyond = 1 / (2 * _CELLS)
    else:
        statistic, sums, cells = _of_times(data, process)
        beyond = 0
    fitted = sums @ _scores(cells, process, around)
    weights = np.linalg.eigvalsh(sums @ sums.T - fitted @ fitted.T)
    return statistic, _tail(statistic - beyond, weights)


def _neighbours(fit: Workings) -> list[_Neighbours]:
    """One pair for each parameter that was fitted."""
    process = fit.process
    surface, x = locate(process.model, fit.data, fit.solution)
    around = []
    for step in _STEP * np.eye(len(x)):
        up, _ = surface.process(x + step)
        down, _ = surface.process(x - step)
        around.append(_Neighbours(up, down))
    if surface.multiplier:
        up = replace(process, log_a=process.log_a + _STEP)
        down = replace(process, log_a=process.log_a - _STEP)
        around.append(_Neighbours(up, down))
    return around


def _scores(cells: _Cells, process: Process, around: list[_Neighbours]) -> Array:
    """An orthonormal basis of the ways in which the parameters move the standardised counts."""
    roots = np.sqrt(cells(process))
    slopes = [(cells(up) - cells(down)) / (2 * _STEP * roots) for up, down in around]
    moves = np.where(roots > 0, [roots, *slopes], 0)
    usable = [move for move in moves if np.isfinite(move).all()]
    basis, sizes, _ = np.linalg.svd(np.transpose(usable), full_matrices=False)
    return basis[:, sizes > _NO_MOVE * np.linalg.norm(roots)]


def _of_times(data: FailureTimes, process: Process) -> _Distance:
    """Given their number, the failures are spread evenly over the rise of the curve."""
    rise = np.cumsum(process.increments(np.r_[0, data.times, data.end]))
    levels = process.mvf(np.zeros(1)) + rise[-1] * np.arange(1, _CELLS) / _CELLS
    edges = np.r_[0, invert(process, levels, data.end), data.end]
    statistic = _uneven(rise[:-1] / rise[-1])
    return _Distance(statistic, _running(), lambda curve: curve.increments(edges))


def _of_gaps(data: FailureTimes, process: Process) -> _Distance:
    """Two statistics in one: for the shape of the gaps' distribution, and for a missed trend."""
    n = data.n_failures
    gaps = np.append(data.gaps, data.quiet) / process.unit
    hazards = np.nan_to_num(-process.gap(np.arange(1, n + 2)).logsf(gaps))
    # For the shape, each squared distance is divided by 1 − u: nights and weekends show in the
    # longest gaps, which the plain statistic hardly weighs.
    ordered = np.sort(hazards[:n])
    rank_weights = (2 * np.arange(n, 0, -1) - 1) / n
    shape = n / 2 + (2 * np.expm1(-ordered) + rank_weights * ordered).sum()
    trend = _uneven(hazards[:n].cumsum() / hazards.sum())

    # The cells are quantiles of the gaps, in a row for each stretch of the history.
    middles = (np.arange(_CELLS) + 0.5) / _CELLS
    numbers = np.repeat(np.ceil(middles * n), _CELLS - 1)
    longer = np.arange(_CELLS - 1, 0, -1) / _CELLS
    edges = process.gap(numbers).isf(np.tile(longer, _CELLS))

    def cells(curve: Process) -> Array:
        shorter = -np.expm1(curve.gap(numbers).logsf(edges)).reshape(_CELLS, -1)
        return np.diff(shorter, prepend=0, append=1).ravel()

    level = np.full(_CELLS, _CELLS**-0.5)
    of_shape = np.kron(level, _running() / np.sqrt(longer)[:, None])
    hazard = -np.log1p(-middles)
    hazard -= hazard.mean()
    of_trend = np.kron(_running(), hazard / np.linalg.norm(hazard))
    return _Distance(float(shape) + trend, np.vstack([of_shape, of_trend]), cells)


def _uneven(values: Array) -> float:
    """The Cramér-von Mises distance of sorted values from the uniform distribution."""
    n = len(values)
    even = (np.arange(n) + 0.5) / n
    return float(1 / (12 * n) + ((values - even) ** 2).sum())


def _running() -> Array:
    """The running sums of equal cells less their share of the total, scaled as in `_uneven`."""
    below = np.tri(_CELLS - 1, _CELLS)
    return (below - below.mean(1, keepdims=True)) / _CELLS


def _of_counts(
    data: FailureCounts, process: Process, around: list[_Neighbours]
) -> tuple[float, float]:
    """Pearson's statistic, with neighbours merged until each group expects enough failures."""
    edges = np.append(0, data.ends)
    means = process.increments(edges)
    basis = _scores(lambda curve: curve.increments(edges), process, around)
    n_fitted = basis.shape[1]
    starts = _group_starts(means)
    if len(starts) <= n_fitted:
        raise DataError(
            f"It takes {n_fitted + 1} groups of periods that each expect "
            f"{_LEAST_EXPECTED} failures, not {len(starts)}."
        )
    expected = np.add.reduceat(means, starts)
    seen = np.add.reduceat(data.counts, starts)
    statistic = float(((seen - expected) ** 2 / expected).sum())
    # Each parameter takes a degree of freedom, or part of one where merging hides what it fitted.
    merged = np.add.reduceat(basis * np.sqrt(means)[:, None], starts) / np.sqrt(expected)[:, None]
    weights = np.ones(len(starts))
    weights[:n_fitted] -= np.linalg.svd(merged, compute_uv=False) ** 2
    return statistic, _tail(statistic, weights)


def _group_starts(means: Array) -> list[int]:
    """The first period of each group that expects enough failures."""
    starts = [0]
    expected = 0.0
    for following, mean in enumerate(means.tolist(), 1):
        expected += mean
        if expected >= _LEAST_EXPECTED:
            starts.append(following)
            expected = 0.0
    # What is left over at the end joins the last group.
    return starts[:-1]


def _tail(value: float, weights: NDArray[np.floating[Any]]) -> float:
    """P(Σ weights·Z² ≥ value), from the chi-squared variable with the same three moments."""
    from scipy.special import chdtrc

    mean, second, third = (float((weights**power).sum()) for power in (1, 2, 3))
    freedom = second**3 / third**2
    matched = freedom + (value - mean) * second / third
    return float(chdtrc(freedom, max(matched, 0)))
