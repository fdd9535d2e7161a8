"""The likelihood of a chain of phases, and the climb to a maximum of it."""

from dataclasses import dataclass
from typing import Any, NamedTuple

import numpy as np

from srgm_plugins import Array, FailureCounts, FailureData

from ._phases import generator, propagate

# A phase is as good as instant if this many of its mean times pass before the first observation.
_INSTANT = 30
# The search ends this factor beyond the rates that the data can tell from 0 and from infinity.
_FAR = 1e9
# This keeps a chance that has underflowed from being divided by, and its logarithm finite.
_TINY = 1e-300
# So many steps of EM are enough to rank the starts. The climb does the rest.
_EM_STEPS = 15
# A phase with no faults has no slope to gain any by, so a climb starts each with this many more.
_SEED_FAULTS = 0.01
# L-BFGS-B remembers this many steps, because the ridges are long and narrow.
_MEMORY = 30
# A climb that has taken this many steps is only creeping toward an end of the range.
_MOST_STEPS = 2000
# A value is put on the end of its range if that loses less log-likelihood than this.
_NO_LOSS = 1e-8


@dataclass(frozen=True)
class Chain:
    """`faults` are those expected to start in each phase. Time ends at 1.

    `value` is the log-likelihood, on the scale of `Likelihood`.
    """

    faults: Array
    rates: Array
    value: float = -np.inf

    def ordered(self) -> "Chain":
        """The same curve with rising rates: a slow phase is a fast one, or else both in turn."""
        faults = self.faults.copy()
        rates = self.rates.copy()
        while len(falls := np.flatnonzero(np.diff(rates) < 0)):
            j = falls[0]
            stay = faults[j + 1] * rates[j + 1] / rates[j]
            faults[j] += max(faults[j + 1] - stay, 0)
            faults[j + 1] = stay
            rates[j], rates[j + 1] = rates[j + 1], rates[j]
        return Chain(faults, rates, self.value)


class _Slopes(NamedTuple):
    """A chain's value, its slopes in the faults and the log rates, and the failures expected."""

    value: float
    by_fault: Array
    by_rate: Array
    expected: float


def _reach(rates: Array) -> Array:
    """Roughly, the share of each phase's faults that is found by time 1."""
    passing = rates / (rates + 2)
    return np.cumprod(passing[::-1], dtype=float)[::-1]


def _merged(times: Array, counts: Array, most: int, counted: bool) -> tuple[Array, Array]:
    """A history's terms, merged into no more than `most` runs."""
    # The runs are shortest at the start, where a phase can serve a single failure.
    shares = np.linspace(0, 1, most, endpoint=False) ** 2
    starts = np.unique((len(times) * shares).astype(int))
    merged_counts = np.add.reduceat(counts, starts)
    if counted:
        ends = np.append(times[starts[1:] - 1], 1)
        return ends, merged_counts
    mean_times = np.add.reduceat(times * counts, starts) / merged_counts
    return mean_times, merged_counts


class Likelihood:
    """The log-likelihood per failure, but for a constant, with the total at its best.

    It has a term for each failure time, or each interval with failures. `most` limits their number.
    """

    def __init__(self, data: FailureData, most: int | None = None) -> None:
        self.n = data.n_failures
        self._counted = isinstance(data, FailureCounts)
        times, seen = data.cumulative()
        times = times / data.end
        counts = np.diff(seen, prepend=0)
        self._quick = _INSTANT / times[0]
        self.slowest = 1 / _FAR
        self.fastest = self._quick * _FAR
        if most and len(times) > most:
            times, counts = _merged(times, counts, most, self._counted)
        # Intervals need their first edge, and failure times need the end of the test.
        if self._counted:
            self._times = np.append(0, times)
        else:
            self._times = np.append(times, 1)
        self._seen = counts > 0
        self._shares = counts[self._seen] / self.n

    def _columns(self, matrix: Array) -> tuple[Array, Array]:
        """From each state: the density or the chance of each term, and the chance by time 1."""
        found = np.eye(len(matrix))[-1]
        if not self._counted:
            starts = np.array([found, matrix[:, -1]])
            done, density = propagate(matrix, starts, self._times)[..., :-1]
            return density[:-1], done[-1]
        starts = np.array([found, 1 - found])
        done, left = propagate(matrix, starts, self._times)[..., :-1]
        # The smaller of the two chances gives the more exact difference.
        rises = np.where(done[1:] < 0.5, done[1:] - done[:-1], left[:-1] - left[1:])
        return rises[self._seen], done[-1]

    def weighed(self, rates: Array) -> Chain:
        """Nearly the best chain with these rates, by EM: the problem is concave in the faults."""
        terms, found = self._columns(generator(rates))
        terms = terms / found + _TINY
        shares = np.full(len(rates), 1 / len(rates))
        for _ in range(_EM_STEPS):
            shares *= self._shares / (terms @ shares) @ terms
        return Chain(self.n * shares / found, rates, self._shares @ np.log(terms @ shares))

    def _slopes(self, faults: Array, rates: Array) -> _Slopes:
        """The value and its slopes.

        The slope in a log rate is what passes through that phase, less the same passing through
        it twice. So each phase gets a twin, which leads to where those faults start.
        """
        k = len(rates)
        through = np.cumsum(faults) + _TINY
        # The first k states are the twins, and the next k are the phases themselves.
        matrix = generator(np.tile(rates, 2))
        matrix[:k, :k] = -np.diag(rates)
        matrix[:k, k:-1] = np.tril(np.outer(rates / through, faults))
        terms, found = self._columns(matrix)
        means = np.maximum(terms[:, k:] @ faults, _TINY)
        expected = found[k:] @ faults
        twice, once = np.split(self._shares / means @ terms - found / expected, 2)
        return _Slopes(
            value=float(self._shares @ np.log(means / expected)),
            by_fault=once,
            by_rate=np.cumsum(once * faults) - through * twice,
            expected=float(expected),
        )

    def climb(self, chain: Chain, tolerance: float) -> Chain:
        """The maximum above a chain.

        The first k coordinates are the square roots of the faults found from each phase. The
        other k stand for the rates, and reach rates of 0 and ∞ in a finite step.
        """
        from scipy.optimize import minimize

        k = len(chain.rates)
        quick = self._quick

        def place(rates: Any) -> Any:
            return np.log1p(rates * (1 - 1 / quick) / (1 + rates / quick))

        def decode(x: Array) -> tuple[Array, Array]:
            rates = np.expm1(x[k:]) / -np.expm1(x[k:] - np.log(quick))
            faults = x[:k] ** 2 / _reach(rates)
            return faults, rates

        def loss(x: Array) -> tuple[float, Array]:
            faults, rates = decode(x)
            slopes = self._slopes(faults, rates)
            by_root = 2 * x[:k] * slopes.by_fault / _reach(rates)
            # A rate also moves the faults, through their reach.
            by_rate = slopes.by_rate - np.cumsum(slopes.by_fault * faults) * 2 / (rates + 2)
            log_rate_by_place = (1 + rates) * (quick + rates) / (rates * (quick - 1))
            return -slopes.value, -np.append(by_root, by_rate * log_rate_by_place)

        found = chain.faults * _reach(chain.rates)
        roots = np.sqrt(found / found.sum() + _SEED_FAULTS / self.n)
        start = np.append(roots, place(chain.rates))
        bounds = [(None, None)] * k + [(place(self.slowest), place(self.fastest))] * k
        options = {"ftol": tolerance / self.n, "gtol": 0, "maxcor": _MEMORY, "maxiter": _MOST_STEPS}
        top = minimize(loss, start, jac=True, method="L-BFGS-B", bounds=bounds, options=options)
        return self.valued(*decode(top.x)).ordered()

    def tidied(self, chain: Chain) -> Chain:
        """The chain with the values that only approach an end of their range put on it."""
        floor = chain.value - _NO_LOSS / self.n
        phases = np.arange(len(chain.rates))
        for j in phases:
            emptied = self.valued(np.where(phases == j, 0.0, chain.faults), chain.rates)
            if emptied.value > floor:
                chain = emptied
        # Phases that no fault passes through could have any rate.
        first_used = (chain.faults > 0).argmax()
        chain = self.valued(chain.faults, np.maximum(chain.rates, chain.rates[first_used]))
        for j in reversed(phases[1:]):
            hastened = self.valued(chain.faults, np.where(phases < j, chain.rates, self.fastest))
            if hastened.value > floor:
                chain = hastened
        return chain

    def valued(self, faults: Array, rates: Array) -> Chain:
        """The chain with its value, and with its faults scaled to expect the failures seen."""
        slopes = self._slopes(faults, rates)
        return Chain(faults * (self.n / slopes.expected), rates, slopes.value)
