"""The hazard models: maxima and time against pysrat's regression models, and against a search."""

from collections import Counter
from functools import partial
from itertools import combinations
from pathlib import Path

import numpy as np

import srgm_plugins as srgm
from benchmarks import datasets
from benchmarks.brute_hazards import MODELS, seeded, supremum
from benchmarks.peer import timed

SHARED = {"logit-hazard": "Logit", "probit-hazard": "Probit", "cox-geometric": "Cloglog"}


def subsets(data: srgm.FailureCounts) -> list[tuple[str, ...]]:
    names = [k for k, values in data.covariates.items() if k != "period" and np.ptp(values)]
    return [chosen for size in range(len(names) + 1) for chosen in combinations(names, size)]


def _their_fit(model: str, data: srgm.FailureCounts, names: tuple[str, ...]) -> float:
    from pysrat.data.dmetrics import DMetricsData
    from pysrat.nhpp import multifactor

    metrics = np.array([data.covariates[k] for k in names]).reshape(-1, len(data.ends)).T
    theirs = DMetricsData.from_arrays(metrics=metrics, fault=data.counts)
    return getattr(multifactor, f"MF{SHARED[model]}NHPP")().fit(theirs).llf_


def against_pysrat(tables: list[srgm.FailureCounts]) -> None:
    # Imports are left out on both sides.
    _their_fit("probit-hazard", tables[0], ())
    srgm.fit("probit-hazard", tables[0])
    rows = []
    for data in tables:
        for names in subsets(data):
            for model in SHARED:
                theirs, loglik = timed(partial(_their_fit, model, data, names))
                ours, fit = timed(partial(srgm.fit, model, data, covariates=names))
                rows.append([theirs, ours, fit.loglik - loglik, fit.status == "boundary"])
    theirs, ours, lead, limits = np.array(rows).T
    print(f"Hazard models against pysrat: {len(rows)} fits, {limits.sum():.0f} at a limit")
    print(f"  CPU time: pysrat {theirs.sum():.2f} s, srgm {ours.sum():.2f} s")
    print(f"  median fit: pysrat {np.median(theirs):.4f} s, srgm {np.median(ours):.4f} s")
    print(f"  srgm is slower in {(ours > theirs).sum()} fits")
    print(f"  pysrat is short by over 0.01 in {(lead > 0.01).sum()}, at worst {lead.max():.2f}")
    print(f"  srgm is short by over 0.0001 in {(lead < -1e-4).sum()}")


def against_search(seeds: range) -> None:
    outcomes: Counter[str] = Counter()
    for seed in seeds:
        data = seeded(seed)
        for model in MODELS:
            fit = srgm.fit(model, data)
            lead = fit.loglik - supremum(model, data, list(data.covariates))
            outcome = "short" if lead < -1e-4 else "above" if lead > 1e-3 else "agree"
            outcomes["failed" if fit.status == "failed" else outcome] += 1
            if outcome == "short":
                print(f"  seed {seed} {model}: {fit.status}, {lead:.2g}")
    print(f"Hazard models against a slow search: {outcomes.total()} fits, {dict(outcomes)}")


def main(data: Path | None) -> None:
    paths = datasets.covariate_files(data).values()
    against_pysrat([datasets.covariate_table(path) for path in paths])
    against_search(range(500, 560))
