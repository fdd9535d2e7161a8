"""Histories to study: Musa's real ones, and seeded awkward ones."""

import csv
from pathlib import Path
from typing import NamedTuple

import numpy as np

import srgm_plugins as srgm
from benchmarks import datasets

# Each draws n failure times on (0, 1), or on about that scale.
SHAPES = {
    "flat": lambda rng, n: rng.uniform(size=n),
    "improving": lambda rng, n: rng.exponential(size=n),
    "s-shaped": lambda rng, n: rng.gamma(rng.uniform(2, 9), size=n),
    "worsening": lambda rng, n: rng.uniform(size=n) ** (1 / rng.uniform(1.3, 4)),
    "early": lambda rng, n: rng.uniform(size=n) ** rng.uniform(1.5, 4),
    "late-peak": lambda rng, n: np.abs(rng.normal(1, rng.uniform(0.05, 0.3), n)),
    "bursty": lambda rng, n: np.cumsum(rng.lognormal(np.arange(n) / n, 1.8)),
    "two-waves": lambda rng, n: rng.exponential(0.2, n) + (rng.random(n) < 0.4),
}


def awkward(seed, most=300):
    """8 to `most` failures of any shape, as times or counts, in an odd unit."""
    rng = np.random.default_rng(seed)
    n = int(np.exp(rng.uniform(np.log(8), np.log(most))))
    times = np.sort(list(SHAPES.values())[seed % len(SHAPES)](rng, n)) * 10 ** rng.uniform(-5, 8)
    end = times[-1] * rng.choice([1, 1, 1.05, 1.5])
    if rng.random() < 0.6:
        return srgm.FailureTimes.from_times(times, end)
    widths = rng.uniform(rng.choice([0.3, 1]), 1, rng.integers(8, 60))
    ends = np.cumsum(widths) * (end * 1.000001 / widths.sum())
    return srgm.FailureCounts(ends, np.diff(np.searchsorted(times, ends), prepend=0))


def musa(data: Path | None) -> dict[str, srgm.FailureData]:
    """Musa's 32 histories by name, and then Tohma's if the data folder has it."""
    found = {name: datasets.musa_history(name) for name in datasets.musa_files()}
    tohma = datasets.tohma(data)
    if tohma is not None:
        found["tohma"] = tohma
    return found


class Real(NamedTuple):
    """A history of counts in periods of equal length. Those of one family are not independent."""

    group: str
    family: str
    counts: np.ndarray
    effort: np.ndarray | None = None

    def first(self, periods: int, with_effort: bool = False) -> srgm.FailureCounts:
        effort = self.effort[:periods] if with_effort else None
        return srgm.FailureCounts(np.arange(1, periods + 1), self.counts[:periods], effort=effort)


def real(data: Path) -> list[Real]:
    """Those of the data folder's histories/, and then Musa's as the group "musa"."""
    found, folder = [], data / "histories"
    for row in csv.DictReader((folder / "index.csv").read_text("utf-8").splitlines()):
        table = np.loadtxt(folder / row["group"] / f"{row['name']}.csv", delimiter=",", skiprows=1)
        effort = table[:, 2] if table.shape[1] > 2 else None
        found.append(Real(row["group"], row["family"], table[:, 1].astype(int), effort))
    for name, history in musa(data).items():
        if isinstance(history, srgm.FailureTimes):
            counts = np.histogram(history.times, np.linspace(0, history.end, 257))[0]
        else:
            counts = history.counts
        found.append(Real("musa", name.removesuffix("g"), counts))
    return found
