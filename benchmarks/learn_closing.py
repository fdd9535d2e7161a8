"""Learn the constants of the forecast of open defects from real trackers. It needs JAX.

python -m benchmarks.learn_closing FOLDER

It prints the values for `closing.Habits` and `recent.Persistence`.
"""

import sys
from collections import Counter
from dataclasses import asdict, fields
from functools import cache
from pathlib import Path
from typing import NamedTuple

import numpy as np
from scipy.special import ndtri

from benchmarks import tickets
from benchmarks.tickets import HORIZONS, LEVELS
from srgm_plugins._forecasting import backlog, closing, ledger, recent
from srgm_plugins._forecasting.points import lattice

# More days to learn from than are scored.
CUTS = (*tickets.CUTS, 0.08, 0.2, 0.25, 0.36, 0.4, 0.52, 0.56, 0.66, 0.7, 0.82, 0.9)
FOLDS = 4
FUTURES = 64
# Every table is padded to this many rows, which reach back for sixty years.
ROWS = 72
STEPS = 300
BATCH = 96
RATE = 0.06
# The pull of each constant's logarithm toward its start. It only settles those that matter little.
DECAY = 1e-3
# The search starts from round guesses, so that a family that is left out has no part in the start.
START = (
    closing.Habits(0.05, 1, 1, 90, 5, 1, 0.5, 0.2, 0.5, 1.5, 0.1, 0.1),
    recent.Persistence(30, 0.1, 0.5, 0.1, 1),
)
# A count's skewness is held within this, beyond which its smooth stand-in is not monotone.
MOST_SKEW = 1.5


class Constants(NamedTuple):
    habits: closing.Habits
    persistence: recent.Persistence


def example(
    case: tickets.Case, opinion: tickets.Opinion, ages_known: bool
) -> dict[str, np.ndarray]:
    """One case, in arrays that have the same shapes for every case."""
    table = closing.ledger_of(case.closings(ages_known), case.end, 1.0)
    spare_rows = ROWS - len(table.found)
    spare_groups = ledger.BANDS - len(table.open_counts)
    chosen = ((np.arange(FUTURES) + 0.5) / FUTURES * len(opinion.rates)).astype(int)
    return {
        "edges": np.pad(table.edges, (0, spare_rows), "edge"),
        "found": np.pad(table.found, (0, spare_rows)),
        "closed": np.pad(table.closed, ((0, spare_rows), (0, 0))),
        "waited": np.pad(table.waited, ((0, spare_rows), (0, 0))),
        "open_counts": np.pad(table.open_counts, (0, spare_groups)),
        "open_ages": np.pad(table.open_ages, (0, spare_groups)),
        "history": table.history,
        "weeks": opinion.weeks.found,
        "rates": opinion.rates[chosen],
        "burstiness": opinion.burstiness[chosen],
        "came": case.came,
        "rules": case.rule_losses().mean(axis=1),
        "family": case.family,
        "group": case.group,
    }


def examples(made: list[tuple[tickets.Case, tickets.Opinion]]) -> dict[str, np.ndarray]:
    """Each case with its futures, once with ages and once without."""
    rows = [example(case, opinion, known) for case, opinion in made for known in (True, False)]
    table = {name: np.array([row[name] for row in rows]) for name in rows[0]}
    covered = np.isfinite(table["came"])
    table["came"] = np.nan_to_num(table["came"])
    # Without weights, the far forecasts of small backlogs would decide everything.
    table["weight"] = np.zeros(covered.shape)
    for group in np.unique(table["group"]):
        own = table["group"] == group
        table["weight"][own] = covered[own] * np.nanmean(table["rules"][own], axis=0) ** -0.75
    return table


def _constants(values) -> Constants:
    count = len(fields(closing.Habits))
    return Constants(closing.Habits(*values[:count]), recent.Persistence(*values[count:]))


def _quantiles(constants: Constants, row: dict):
    """Near enough those of the forecast, and smooth: counts are not made whole."""
    import jax.numpy as xp

    ranks = (lattice(FUTURES, 2).argsort(axis=0).argsort(axis=0) + 0.5) / FUTURES
    table = ledger.Ledger(**{field.name: row[field.name] for field in fields(ledger.Ledger)})
    rates = closing.closing_rates(table, constants.habits, xp).at_ranks(ranks[:, 0], xp)
    weeks = recent.Weeks(row["weeks"], table.history)
    daily, burstiness = recent.blended(
        row["rates"], row["burstiness"], tickets.MIDDLES, weeks, constants.persistence, xp=xp
    )
    steps = daily * np.diff(tickets.DAYS)

    days = HORIZONS[:, None]
    ages = table.open_ages[None]
    staying = xp.exp(-rates @ ledger.days_in_bands(ages, ages + days).swapaxes(1, 2))
    old_variance = staying * (1 - staying)

    new_ages = backlog.ages_of_slices(days)
    passed = ((days - new_ages)[..., None] - tickets.DAYS[:-1]) / np.diff(tickets.DAYS)
    arrivals = -xp.diff(steps @ passed.clip(0, 1).swapaxes(1, 2))
    middles = (new_ages[:, 1:] + new_ages[:, :-1]) / 2
    hazards = rates @ ledger.days_in_bands(0 * middles, middles).swapaxes(1, 2)
    new = (arrivals * xp.exp(-hazards)).sum(axis=-1) + 1e-4
    scatter = 1 + (burstiness - 1) * new / (arrivals.sum(axis=-1) + 1e-4)

    mean = staying @ table.open_counts + new
    variance = old_variance @ table.open_counts + new * scatter
    third = (old_variance * (1 - 2 * staying)) @ table.open_counts
    third += new * scatter * (2 * scatter - 1)
    skew = xp.clip(third / variance**1.5, -MOST_SKEW, MOST_SKEW)
    normal = ndtri(ranks[:, 1])
    draws = mean + xp.sqrt(variance) * (normal + skew / 6 * (normal**2 - 1))
    # Placed so that each draw stands for the middle of its share of the futures.
    return xp.quantile(draws.clip(min=0), (LEVELS * FUTURES - 0.5) / (FUTURES - 1), axis=1)


@cache
def _slopes():
    """The gradient of a batch's loss in the logarithms of the constants. It compiles once."""
    import jax
    import jax.numpy as xp

    def of_one(logs, row):
        quantiles = _quantiles(_constants(xp.exp(logs)), row)
        return tickets.loss(quantiles, row["came"], xp) @ row["weight"]

    return jax.jit(jax.grad(lambda logs, rows: jax.vmap(of_one, (None, 0))(logs, rows).mean()))


def learn(table: dict[str, np.ndarray], left_out: tuple[str, ...] = ()) -> Constants:
    """By Adam, with a rate that falls to 0. A large family counts for less than its size."""
    sizes = Counter(table["family"])
    chances = np.array([sizes[family] ** -0.5 for family in table["family"]])
    chances[np.isin(table["family"], left_out)] = 0
    numbers = {name: column for name, column in table.items() if column.dtype.kind != "U"}
    rng = np.random.default_rng(0)
    start = np.log([value for part in START for value in asdict(part).values()])
    logs = start
    first = np.zeros(len(start))
    second = np.zeros(len(start))
    for step in range(STEPS):
        rows = rng.choice(len(chances), BATCH, p=chances / chances.sum())
        batch = {name: column[rows] for name, column in numbers.items()}
        slopes = np.asarray(_slopes()(logs, batch)) + DECAY * (logs - start)
        first = 0.9 * first + 0.1 * slopes
        second = 0.98 * second + 0.02 * slopes**2
        rate = RATE * (1 - step / STEPS) * (1 - 0.98 ** (step + 1)) ** 0.5
        logs = logs - rate * first / (np.sqrt(second) + 1e-8)
    return _constants([float(f"{value:.2g}") for value in np.exp(logs)])


def without_each_family(table: dict[str, np.ndarray]) -> dict[str, Constants]:
    """For each family, constants that were learned without it, nor the others of its fold."""
    folds = [[] for _ in range(FOLDS)]
    for family, size in Counter(table["family"]).most_common():
        min(folds, key=len).extend([family] * size)
    found = {}
    for fold in folds:
        found |= dict.fromkeys(fold, learn(table, tuple(set(fold))))
    return found


def opinions(data: Path) -> list[tuple[tickets.Case, tickets.Opinion]]:
    return [(case, case.opinion()) for case in tickets.cases(data / "tickets", CUTS)]


if __name__ == "__main__":
    print(*learn(examples(opinions(Path(sys.argv[1])))), sep="\n")
