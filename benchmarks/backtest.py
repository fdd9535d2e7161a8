"""The back-test: forecasts from the early part of real histories, scored against what followed."""

from collections.abc import Iterator
from pathlib import Path
from typing import NamedTuple

import numpy as np
from scipy.stats import poisson

import srgm_plugins as srgm
from benchmarks import histories, textbook


class Case(NamedTuple):
    system: str
    past: srgm.FailureData
    horizon: float
    outcome: int


def cuts(system: str, data: srgm.FailureData) -> Iterator[Case]:
    times, seen = data.cumulative()
    for percent in 40, 50, 60, 70, 80:
        if isinstance(data, srgm.FailureTimes):
            end = data.end * percent / 100
            stop = 1.25 * end
        else:
            k = len(times) * percent // 100
            end, stop = times[k - 1], times[k - 1 + max(k // 4, 1)]
        before, after = np.append(0, seen)[np.searchsorted(times, [end, stop], side="right")]
        if before >= 10:
            yield Case(system, data.until(end), stop - end, int(after - before))


def real_cases(data: Path | None) -> list[Case]:
    real = histories.musa(data).items()
    return [case for name, history in real for case in cuts(name.removesuffix("g"), history)]


def score(low: float, high: float, outcome: float) -> float:
    low, high, y = np.sqrt([low, high, outcome])
    return float(high - low + 20 * max(low - y, 0) + 20 * max(y - high, 0))


def simulated_cases(count: int, seed: int = 0) -> list[Case]:
    """Histories from the models themselves, observed to time 1 with 30 to 300 failures."""
    rng, cases = np.random.default_rng(seed), []
    while len(cases) < count:
        n, b, c = 30 * 10 ** rng.random(), rng.uniform(0.5, 4), rng.uniform(0.5, 2.5)
        drawn = {
            "goel-okumoto": {"a": 1, "b": b},
            "delayed-s": {"a": 1, "b": 1.5 * b},
            "weibull": {"a": 1, "b": b, "c": c},
            "inflection-s": {"a": 1, "b": 2 * b, "c": 5 * c},
            "gamma": {"a": 1, "shape": c, "rate": b},
            "lognormal": {"a": 1, "mu": -np.log(b), "sigma": c},
            "duane": {"rho": 1, "theta": 0.6 * c},
            "musa-okumoto": {"theta0": 1, "theta1": 5 * b},
            "jelinski-moranda": {"N": round(n / -np.expm1(-b)), "phi": b},
            "moranda-geometric": {"D": n * np.expm1(b) / b, "theta": b / n},
            "littlewood-verrall-linear": {"theta0": 1 / n, "theta1": b / n**2, "rho": 2 + c},
        }
        name, params = list(drawn.items())[len(cases) % len(drawn)]
        if name in textbook.MVF:
            params[next(iter(params))] = n / float(textbook.MVF[name](1.0, **params))
        data = srgm.simulate(name, params, end=1.25, seed=rng)
        past = data.until(1.0)
        if name in textbook.MVF and rng.random() < 0.4:
            ends = np.linspace(0, 1, rng.integers(10, 80) + 1)
            past = srgm.FailureCounts(ends[1:], np.histogram(past.times, ends)[0])
        cases.append(Case(name, past, 0.25, data.n_failures - past.n_failures))
    return cases


def judge(case: Case) -> tuple[bool, float]:
    """Whether the 90% interval held the outcome, and its score."""
    forecast = srgm.analyze(case.past).forecast(case.horizon, 0.9)
    return verdict(forecast.low, forecast.high, case)


def verdict(low: float, high: float, case: Case) -> tuple[bool, float]:
    return low <= case.outcome <= high, score(low, high, case.outcome)


@np.errstate(all="ignore")
def _usual(case: Case) -> tuple[bool, float]:
    """The usual practice: the best model by AIC, with Poisson limits."""
    mean = np.diff(srgm.compare(case.past).best.mvf(case.past.end + np.array([0, case.horizon])))
    return verdict(*poisson.ppf([0.05, 0.95], max(mean[0], 1e-12)), case)


def show(label: str, verdicts: list[tuple[bool, float]]) -> None:
    coverage, mean = np.mean(verdicts, axis=0)
    print(f"  {label:<44} coverage {coverage:.1%}  score {mean:.2f}")


def main(data: Path | None) -> None:
    print("Forecasts: 90% intervals")
    show("440 simulated histories", [judge(case) for case in simulated_cases(440, 1)])
    cases = real_cases(data)
    show(f"{len(cases)} of Musa's, best AIC with Poisson limits", [_usual(case) for case in cases])
    show(f"{len(cases)} of Musa's, which were learned from", [judge(case) for case in cases])
