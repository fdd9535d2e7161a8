"""Forecasts and decisions on real histories, with each family left out of the learning.

It needs JAX and statsmodels.
"""

import warnings
from collections import defaultdict
from collections.abc import Iterator
from pathlib import Path

import numpy as np

import srgm_plugins as srgm
from benchmarks import backtest, histories, learn
from srgm_plugins._forecasting import answers, clock
from srgm_plugins._forecasting.experience import Learned
from srgm_plugins._forecasting.scenarios import Scenarios, scenarios

LEVELS = np.array([0.05, 0.1, 0.25, 0.5, 0.75, 0.9, 0.95])
HORIZONS = {"a twelfth": 1 / 12, "a quarter": 1 / 4, "as long again": 1}
# The quantiles of the naive forecast's own errors on these histories, in log(1 + failures).
NAIVE = {
    "a twelfth": [-1.33, -1.06, -0.61, -0.22, 0.13, 0.47, 0.69],
    "a quarter": [-1.61, -1.18, -0.72, -0.29, 0.08, 0.53, 0.73],
    "as long again": [-1.87, -1.56, -0.87, -0.4, 0.11, 0.62, 1.1],
}
Figures = Iterator[tuple[str, tuple[float, ...]]]


def origins(counts: np.ndarray) -> list[int]:
    cuts = (int(share * len(counts)) for share in (0.3, 0.5, 0.65, 0.8))
    return [seen for seen in cuts if seen >= 6 and counts[:seen].sum() >= 10]


def loss(quantiles: np.ndarray, outcome: float) -> float:
    error = np.log1p(outcome) - np.log1p(quantiles)
    return 2 * np.maximum(LEVELS * error, (LEVELS - 1) * error).mean()


def between(counts: np.ndarray, start: np.ndarray | float, stop: np.ndarray | float) -> np.ndarray:
    totals = np.arange(len(counts) + 1), np.append(0, np.cumsum(counts))
    return np.interp(stop, *totals) - np.interp(start, *totals)


def naive(past: np.ndarray, horizon: str, ahead: int) -> np.ndarray:
    due = between(past, 0.75 * len(past), len(past)) / (len(past) / 4) * ahead
    return np.round(np.expm1(np.log1p(due) + NAIVE[horizon]).clip(0))


def ets(past: np.ndarray) -> np.ndarray:
    """Paths of total failures by ETS on square roots: plain or with a damped trend, by AICc."""
    from statsmodels.tsa.exponential_smoothing.ets import ETSModel

    with warnings.catch_warnings(action="ignore"):
        forms = {}, {"trend": "add", "damped_trend": True}
        fits = [ETSModel(np.sqrt(past), **form).fit(disp=False) for form in forms]
        best = min(fits, key=lambda fit: fit.aicc)
        np.random.seed(0)
        roots = best.simulate(len(past), anchor="end", repetitions=500)
    return np.cumsum(np.maximum(roots, 0) ** 2, axis=0)


def futures_of(data: srgm.FailureData, known: Learned) -> Scenarios:
    comparison = srgm.compare(data)
    return scenarios(data, comparison.ranked + comparison.unranked, False, known)


def losses(history: histories.Real, seen: int, futures: Scenarios, known: Learned) -> Figures:
    """Each forecast's loss, the naive one's, and whether its 90% interval held."""
    past, paths = history.counts[:seen], ets(history.counts[:seen])
    if history.effort is not None:
        pace = clock.clock_of(history.first(seen, True), known.exponent)
        by_effort = futures_of(pace.tested, known)
    for horizon, share in HORIZONS.items():
        if seen + (ahead := max(1, round(share * seen))) > len(history.counts):
            continue
        came = history.counts[seen : seen + ahead].sum()
        made = [(futures, ahead, ["all", horizon, history.group])]
        if history.effort is not None:
            tested = ahead * pace.speed(history.effort[seen : seen + ahead].mean())
            made.append((by_effort, tested, ["effort, given the effort"]))
        rows = [(np.quantile(paths[ahead - 1], LEVELS).round(), ["all, by ETS"])]
        for source, tested, names in made:
            forecast = answers.forecast(source, ahead, tested, 0.9)
            rows.append((np.array([forecast.quantile(p) for p in LEVELS]), names))
        baseline = loss(naive(past, horizon, ahead), came)
        for q, names in rows:
            yield from ((name, (loss(q, came), baseline, q[0] <= came <= q[-1])) for name in names)


def decisions(counts: np.ndarray, seen: int, futures: Scenarios) -> Figures:
    """Whether each decision proved wrong. A true rate is that of a quarter of the time seen."""
    span, rate = seen / 4, answers.failure_rate(futures, 0.8)
    plan = clock.Plan(*[np.array([0, 1e12])] * 2)
    if seen + span <= len(counts):
        came = between(counts, seen, seen + span) / span
        yield "gate, at the lowest target that passes", (came > rate.high,)
        for target in counts[:seen].mean() * np.array([0.25, 0.5, 1]):
            if answers.time_to_rate(futures, plan, target, 0.9).met:
                yield "gate, at 1/4, 1/2 and all of the mean rate", (came > target,)
    wait = answers.time_to_rate(futures, plan, target := rate.median / 2, 0.9)
    moments = np.arange(len(counts) - seen - span / 2)
    rates = between(counts, seen + moments - span / 2, seen + moments + span / 2) / span
    if len(moments) > seen / 2:
        # Where the history ends first, the time is only known to be longer than it.
        met = moments[rates <= target]
        early, late = len(met) and met[0] < wait.low - 1, min([*met, moments[-1]]) > wait.high
        yield "time to half the rate: before the interval", (early,)
        yield "time to half the rate: after the interval", (late,)


def directions(real: list[histories.Real]) -> Figures:
    rng = np.random.default_rng(0)
    for history in real:
        periods, sixths = range(1, len(history.counts) + 1), np.array_split(history.counts, 6)
        for _ in range(5):
            shuffled = srgm.trend(srgm.FailureCounts(periods, rng.permutation(history.counts)))
            yield "a direction in a shuffled history", (shuffled.direction != "unclear",)
        if history.group == "release" and 3 * sixths[-1].mean() < max(map(np.mean, sixths)):
            found = srgm.trend(history.first(len(periods))).direction
            yield "no fall seen in a faded release", (found != "falling",)


def main(data: Path | None) -> None:
    print("Forecasts on real histories, each family left out")
    if data is None or not (data / "histories").is_dir():
        print("  Skipped. It needs the histories: give --data.")
        return
    real = histories.real(data)
    known, scored, wrong = learn.without_each_family(real), defaultdict(list), defaultdict(list)
    for history in real:
        kind = "trackers" if history.group in ("release", "project") else "test phases"
        for seen in origins(history.counts):
            futures = futures_of(history.first(seen), known[history.family])
            for name, row in decisions(history.counts, seen, futures):
                wrong[f"{name}; {kind}"].append(row)
            if history.group != "musa":
                for name, row in losses(history, seen, futures, known[history.family]):
                    scored[name].append(row)
    for name, row in directions([history for history in real if history.group != "musa"]):
        wrong[name].append(row)
    for name, rows in sorted(scored.items()):
        ours, theirs, held = np.mean(rows, axis=0)
        print(f"  {name:<26}{len(rows):6}  loss / naive {ours / theirs:.3f}  90% held {held:.1%}")
    for name, rows in sorted(wrong.items()):
        print(f"  {name:<58}{len(rows):6}  wrong {np.mean(rows):.1%}")
    verdicts = []
    for case in backtest.real_cases(data):
        futures = futures_of(case.past, known[case.system])
        forecast = answers.forecast(futures, case.horizon, case.horizon, 0.9)
        verdicts.append(backtest.verdict(forecast.low, forecast.high, case))
    backtest.show(f"{len(verdicts)} of Musa's, the system left out", verdicts)
