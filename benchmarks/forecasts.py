"""Forecasts and decisions on real histories, with each family left out of the learning.

It needs JAX and statsmodels.
"""

import warnings
from collections import defaultdict
from collections.abc import Iterator
from itertools import product
from pathlib import Path

import numpy as np

import srgm_plugins as srgm
from benchmarks import backtest, histories, learn
from benchmarks.lessons import lessons
from srgm_plugins._forecasting import answers, clock
from srgm_plugins._forecasting.experience import Learned
from srgm_plugins._forecasting.futures import Futures
from srgm_plugins._forecasting.scenarios import scenarios

LEVELS = np.array([0.05, 0.1, 0.25, 0.5, 0.75, 0.9, 0.95])
HORIZONS = {"a twelfth": 1 / 12, "a quarter": 1 / 4, "as long again": 1}
# The quantiles of the naive forecast's own errors on these histories, in log(1 + failures).
NAIVE = {
    "a twelfth": [-1.33, -1.06, -0.61, -0.22, 0.13, 0.47, 0.69],
    "a quarter": [-1.61, -1.18, -0.72, -0.29, 0.08, 0.53, 0.73],
    "as long again": [-1.87, -1.56, -0.87, -0.4, 0.11, 0.62, 1.1],
}
# Deadlines, in lengths of the past, and targets, as shares of the last quarter's rate.
DEADLINES = (1 / 8, 1 / 4, 1 / 2)
TARGETS = (0.25, 0.5, 0.75, 1)
# Chances are checked in the bands between these.
BANDS = (0.1, 0.3, 0.5, 0.7, 0.9)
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


def lately(amounts: np.ndarray) -> float:
    """The mean amount in a period of the last quarter."""
    return between(amounts, 0.75 * len(amounts), len(amounts)) / (len(amounts) / 4)


def naive(past: np.ndarray, horizon: str, ahead: float) -> np.ndarray:
    """The last quarter's rate goes on, for `ahead` periods like its own."""
    return np.round(np.expm1(np.log1p(lately(past) * ahead) + NAIVE[horizon]).clip(0))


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


def futures_of(data: srgm.FailureData, known: Learned) -> Futures:
    comparison = srgm.compare(data)
    drawn = scenarios(data, comparison.ranked + comparison.unranked, False, known)
    return Futures(drawn, clock.Plan.steady(data.end))


def horizons_covered(history: histories.Real, seen: int) -> Iterator[tuple[str, int]]:
    for horizon, share in HORIZONS.items():
        ahead = max(1, round(share * seen))
        if seen + ahead <= len(history.counts):
            yield horizon, ahead


def quantiles(futures: Futures, ahead: int) -> np.ndarray:
    forecast = answers.forecast(futures, ahead, 0.9)
    return np.array([forecast.quantile(p) for p in LEVELS])


def judged(made: np.ndarray, baseline: np.ndarray, came: int) -> tuple[float, ...]:
    """A forecast's loss, the naive one's, and whether its 90% interval held."""
    return loss(made, came), loss(baseline, came), made[0] <= came <= made[-1]


def losses(history: histories.Real, seen: int, futures: Futures) -> Figures:
    past = history.counts[:seen]
    paths = ets(past)
    for horizon, ahead in horizons_covered(history, seen):
        came = history.counts[seen : seen + ahead].sum()
        baseline = naive(past, horizon, ahead)
        ours = judged(quantiles(futures, ahead), baseline, came)
        for name in "all", horizon, history.group:
            yield name, ours
        yield "all, by ETS", judged(np.quantile(paths[ahead - 1], LEVELS).round(), baseline, came)


def losses_with_effort(history: histories.Real, seen: int, known: Learned) -> Figures:
    """The naive rule is given the effort too: its rate is per effort."""
    effort_clock = clock.clock_of(history.first(seen, True), known.exponent)
    drawn = futures_of(effort_clock.tested, known).scenarios
    recent_effort = lately(history.effort[:seen])
    for horizon, ahead in horizons_covered(history, seen):
        came = history.counts[seen : seen + ahead].sum()
        planned = history.effort[seen : seen + ahead].sum()
        made = quantiles(Futures(drawn, effort_clock.plan([planned / ahead])), ahead)
        periods = planned / recent_effort if recent_effort > 1e-9 else ahead
        baseline = naive(history.counts[:seen], horizon, periods)
        yield "effort, given to both", judged(made, baseline, came)


def so_far(counts: np.ndarray, seen: int) -> srgm.FailureCounts:
    return srgm.FailureCounts(np.arange(1, seen + 1), counts[:seen])


def gates(counts: np.ndarray, seen: int, futures: Futures) -> Figures:
    """Whether each passed gate proved wrong, by the rate in a further quarter of the time seen."""
    span, past = seen / 4, so_far(counts, seen)
    if seen + span > len(counts):
        return
    came = between(counts, seen, seen + span) / span
    yield (
        "gate, at the lowest target that passes",
        (came > answers.failure_rate(futures, 0.8).high,),
    )
    for target in counts[:seen].mean() * np.array([0.25, 0.5, 1]):
        if answers.time_to_rate(futures, target, 0.9, past).met:
            yield "gate, at 1/4, 1/2 and all of the mean rate", (came > target,)


def deadlines(counts: np.ndarray, seen: int, futures: Futures) -> Iterator[tuple[float, ...]]:
    """The question, the chance given, and whether the spell around that day met the target."""
    spell, past = max(1, round(seen / 8)), so_far(counts, seen)
    for question, (share, part) in enumerate(product(DEADLINES, TARGETS)):
        deadline = max(spell, round(share * seen))
        stop = seen + deadline + spell // 2
        target = part * lately(counts[:seen])
        # With under two failures allowed, the outcome would be mostly chance.
        if stop <= len(counts) and target * spell >= 2:
            chance = answers.time_to_rate(futures, target, 0.9, past).probability_by(deadline)
            yield question, chance, counts[stop - spell : stop].mean() <= target


def show_deadlines(rows: list[tuple[float, ...]]) -> None:
    """The baseline knows, from these very outcomes, how often each question comes out well."""
    question, said, met = np.transpose(rows)
    usual = np.array([met[question == one].mean() for one in question])
    ratio = np.mean((said - met) ** 2) / np.mean((usual - met) ** 2)
    print(f"  {len(rows)} deadlines: Brier score / usual chances {ratio:.3f}")
    band = np.searchsorted(BANDS, said, side="right")
    for own in (band == one for one in np.unique(band)):
        print(f"    {own.sum():6} said {said[own].mean():4.0%}, met {met[own].mean():4.0%}")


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
    known = learn.without_each_family(real, lessons(real))
    scored, wrong, chances = defaultdict(list), defaultdict(list), []
    for history in real:
        kind = "trackers" if history.group in ("release", "project") else "test phases"
        for seen in origins(history.counts):
            futures = futures_of(history.first(seen), known[history.family])
            for name, row in gates(history.counts, seen, futures):
                wrong[f"{name}; {kind}"].append(row)
            if history.group == "musa":
                continue
            chances += deadlines(history.counts, seen, futures)
            found = list(losses(history, seen, futures))
            if history.effort is not None:
                found += losses_with_effort(history, seen, known[history.family])
            for name, row in found:
                scored[name].append(row)
    for name, row in directions([history for history in real if history.group != "musa"]):
        wrong[name].append(row)
    show_deadlines(chances)
    for name, rows in sorted(scored.items()):
        ours, theirs, held = np.mean(rows, axis=0)
        print(f"  {name:<26}{len(rows):6}  loss / naive {ours / theirs:.3f}  90% held {held:.1%}")
    for name, rows in sorted(wrong.items()):
        print(f"  {name:<58}{len(rows):6}  wrong {np.mean(rows):.1%}")
    verdicts = []
    for case in backtest.real_cases(data):
        futures = futures_of(case.past, known[case.system])
        forecast = answers.forecast(futures, case.horizon, 0.9)
        verdicts.append(backtest.verdict(forecast.low, forecast.high, case))
    backtest.show(f"{len(verdicts)} of Musa's, the system left out", verdicts)
