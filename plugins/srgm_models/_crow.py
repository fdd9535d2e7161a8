"""Crow's exact results for the power law on failure times, as in MIL-HDBK-189."""

import math
from collections.abc import Callable
from functools import cache, partial

import numpy as np

from srgm_plugins import Array, Exact, FailureTimes

# Beyond this many failures, the null distribution moves p by about 0.001.
_SETTLED = 30
# The null distribution is simulated, and this many draws give p to within about 0.003.
_DRAWS = 20_000
# The logarithm of a bound is sought within this distance of the estimate's, divided by √n.
_SEARCH_REACH = 60
# A sum of probabilities is cut off this many spreads from its middle, and as many terms more.
_SPREADS = 10
# These nodes for √n·log(Y/n) cover a gamma variable Y, whose left tail is the longer in logarithms.
_NODES = np.linspace(-25, 9, 400)


def results(data: FailureTimes) -> Exact:
    """A failure that ends the test is not random within it, which leaves one fewer."""
    n = data.n_failures
    timed = data.quiet > 0
    random_times = data.times if timed else data.times[:-1]
    logs = np.log(data.end / random_times)
    rate = n * n / logs.sum() / data.end
    rate_interval = partial(_rate_interval, rate, n, timed)
    if len(logs) < 2:
        return Exact(rate_interval=rate_interval)
    return Exact(
        unbiased_params={"theta": (len(logs) - 1) / logs.sum()},
        rate_interval=rate_interval,
        cramer_von_mises=partial(_test, logs),
    )


def _rate_interval(rate: float, n: int, timed: bool, level: float) -> tuple[float, float]:
    """The true rate is the estimate times z/n², and z has a distribution free of the parameters."""
    from scipy.optimize import brentq

    def solve(below: Callable[[float], float], p: float) -> float:
        reach = _SEARCH_REACH / math.sqrt(n)
        log_factor = brentq(lambda u: below(n * n * math.exp(u)) - p, -reach, reach)
        return rate * math.exp(log_factor)

    q = (1 - level) / 2
    if not timed:
        return solve(partial(_product_below, n), q), solve(partial(_product_below, n), 1 - q)
    return solve(partial(_count_from, n), q), solve(partial(_count_from, n + 1), 1 - q)


def _count_from(n: int, z: float) -> float:
    """P(J ≥ n), where P(J = j) is in proportion to z^j/(j!(j − 1)!)."""
    from scipy.special import gammaln, softmax

    middle = math.sqrt(z)
    reach = _SPREADS * z**0.25 + _SPREADS
    if abs(middle - n) > 2 * reach:
        return float(middle > n)
    j = np.arange(max(int(middle - reach), 1), middle + reach)
    chances = softmax(j * math.log(z) - gammaln(j + 1) - gammaln(j))
    return float(chances[j >= n].sum())


def _product_below(n: int, z: float) -> float:
    """P(XY ≤ z) for gamma variables of shapes n − 1 and n, by the trapezoid rule in log Y."""
    from scipy.special import gammainc, softmax

    u = _NODES / math.sqrt(n)
    weights = softmax(n * (u - np.exp(u)))
    return float(weights @ gammainc(n - 1, z / n * np.exp(-u)))


def _statistic(logs: Array) -> Array:
    """C² for each row of log(T/t), with the unbiased shape."""
    m = logs.shape[-1]
    fitted = np.exp(-logs * (m - 1) / logs.sum(-1, keepdims=True))
    return 1 / (12 * m) + ((fitted - (np.arange(m) + 0.5) / m) ** 2).sum(-1)


@cache
def _null(m: int) -> Array:
    """Draws of C² where the model is true. Rényi's sums give sorted samples with no sorting."""
    steps = np.random.default_rng(m).standard_exponential((_DRAWS, m)) / np.arange(m, 0, -1)
    return _statistic(steps.cumsum(1)[:, ::-1])


def _test(logs: Array) -> tuple[float, float]:
    """The Cramér-von Mises statistic, and its p-value."""
    seen = float(_statistic(logs))
    draws = _null(min(len(logs), _SETTLED))
    as_large = int((draws >= seen).sum())
    return seen, (1 + as_large) / (1 + _DRAWS)
