"""Where the real data is, for the benchmarks and the tests alike.

Musa's histories and three tables of covariates come with pysrat, a development dependency. The
rest is not distributed, and is looked for in `FOLDER`. docs/benchmarks.md describes both.
"""

import csv
import os
from importlib.util import find_spec
from pathlib import Path

import numpy as np

import srgm_plugins as srgm

FOLDER = Path(os.environ.get("SRGM_DATA") or Path(__file__).parents[2] / "shared" / "data")
# The folders that `FOLDER` may hold.
PARTS = ("musa", "histories", "covariates", "tickets")


def _in_pysrat(part: str) -> dict[str, Path]:
    """One folder of pysrat's tables, by name. To import pysrat would load SciPy and Matplotlib."""
    package = find_spec("pysrat")
    if package is None or package.origin is None:
        raise ModuleNotFoundError('The real data comes with pysrat: run `pip install ".[dev]"`.')
    folder = Path(package.origin).parent / "datasets" / part
    paths = {path.stem: path for path in sorted(folder.glob("*.csv"))}
    if not paths:
        raise FileNotFoundError(f"{folder} holds no tables: install pyproject.toml's pysrat.")
    return paths


def _columns(path: Path) -> dict[str, np.ndarray]:
    with path.open(encoding="utf-8") as file:
        rows = list(csv.DictReader(file))
    return {name: np.array([float(row[name]) for row in rows]) for name in rows[0]}


def musa_files() -> dict[str, Path]:
    """Musa's 16 systems as failure times (`sys1`) and as counts per working day (`sys1g`)."""
    return _in_pysrat("musa")


def musa_history(name: str) -> srgm.FailureData:
    """One of `musa_files`. Its column `time` holds the length of each row, not the end."""
    columns = _columns(musa_files()[name])
    lengths = columns["time"]
    if "indicator" not in columns:
        return srgm.FailureCounts(np.cumsum(lengths), columns["fault"])
    ends_in_failure = columns["indicator"] == 1
    quiet = lengths[~ends_in_failure].sum()
    return srgm.FailureTimes.from_gaps(lengths[ends_in_failure], quiet)


def tohma(folder: Path | None) -> srgm.FailureData | None:
    """Tohma's counts, which are studied with Musa's but are not in pysrat. None if absent."""
    if folder is None:
        return None
    path = folder / "musa" / "tohma.csv"
    if not path.is_file():
        return None
    return srgm.read(path)


def covariate_files(folder: Path | None) -> dict[str, Path]:
    """pysrat's three tables of counts with covariates, and any others in the folder."""
    paths = _in_pysrat("dmetrics")
    if folder is not None:
        for path in sorted(folder.glob("covariates/*.csv")):
            paths.setdefault(path.stem, path)
    return paths


def covariate_table(path: Path) -> srgm.FailureCounts:
    """A table of periods, failures and covariates. The period is offered as a covariate too."""
    columns = _columns(path)
    period_header, failures_header, *others = columns
    periods = columns[period_header]
    covariates = {"period": periods} | {name: columns[name] for name in others}
    return srgm.FailureCounts(periods, columns[failures_header], covariates=covariates)
