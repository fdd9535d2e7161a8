"""Forecasts of the open defects on real trackers, against two rules that planning tools use.

Both rules draw weekly changes from the last 26 weeks: "the flow goes on" with their mean, and "no
change" without. The figures with each family left out of the learning need JAX.
"""

from collections import defaultdict
from collections.abc import Iterable
from importlib.util import find_spec
from pathlib import Path

import numpy as np

import srgm_plugins as srgm
from benchmarks import learn_closing, tickets
from benchmarks.tickets import HORIZONS, LEVELS
from srgm_plugins._forecasting.backlog import backlog_futures
from srgm_plugins._forecasting.recent import blended


def as_shipped(case: tickets.Case) -> np.ndarray:
    """The quantiles that a user gets from the export: a column for each horizon."""
    use = {"opened": "dates", "closed": "closed"}
    analysis = srgm.analyze(srgm.read(case.export(), use=use, end=tickets.as_date(case.day)))
    backlogs = [analysis.backlog(horizon=int(ahead)) for ahead in HORIZONS]
    return np.array([[backlog.quantile(level) for backlog in backlogs] for level in LEVELS])


def with_constants(
    case: tickets.Case,
    opinion: tickets.Opinion,
    constants: learn_closing.Constants,
    ages_known: bool,
) -> np.ndarray:
    """The same by other constants, and if need be from weekly totals alone."""
    rates, burstiness = blended(
        opinion.rates, opinion.burstiness, tickets.MIDDLES, opinion.weeks, constants.persistence
    )

    def expected(times: np.ndarray) -> np.ndarray:
        passed = np.clip(times[:, None] - tickets.DAYS[:-1], 0, np.diff(tickets.DAYS))
        return rates @ passed.T

    closings = case.closings(ages_known)
    backlog = backlog_futures(closings, case.end, 1.0, expected, burstiness, constants.habits)
    return backlog.quantiles(LEVELS, HORIZONS)


def show(title: str, cases: list[tickets.Case], forecasts: Iterable[np.ndarray]) -> None:
    parts = defaultdict(list)
    for case, quantiles in zip(cases, forecasts, strict=True):
        held = (quantiles[0] <= case.came) & (case.came <= quantiles[-1])
        figures = np.column_stack([tickets.loss(quantiles, case.came), case.rule_losses(), held])
        covered = np.isfinite(case.came)
        for ahead, row in zip(HORIZONS[covered], figures[covered], strict=True):
            for name in ("all", case.group, f"{ahead // 7:2} weeks"):
                parts[name].append(row)
    print(
        f"  {title:<34}{'forecasts':>10}{'/ no change':>13}{'/ flow goes on':>16}{'90% held':>10}"
    )
    for name, rows in sorted(parts.items()):
        ours, level, flow, held = np.mean(rows, axis=0)
        print(f"    {name:<32}{len(rows):10}{ours / level:13.3f}{ours / flow:16.3f}{held:10.1%}")


def main(data: Path | None) -> None:
    print("Open defects on real trackers")
    if data is None or not (data / "tickets").is_dir():
        print("  Skipped. It needs the trackers: give --data.")
        return
    cases = list(tickets.cases(data / "tickets"))
    show("As shipped", cases, map(as_shipped, cases))
    if find_spec("jax") is None:
        print("  The figures with each family left out are skipped. They need JAX.")
        return
    made = learn_closing.opinions(data)
    learned = learn_closing.without_each_family(learn_closing.examples(made))
    opinions = {case.key: opinion for case, opinion in made}
    with_ages = []
    by_week = []
    for case in cases:
        opinion = opinions[case.key]
        with_ages.append(with_constants(case, opinion, learned[case.family], ages_known=True))
        by_week.append(with_constants(case, opinion, learned[case.family], ages_known=False))
    show("Each family left out", cases, with_ages)
    show("The same, from weekly totals", cases, by_week)
