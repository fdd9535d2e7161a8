"""`srgm covariates`."""

from __future__ import annotations

from typing import Any

import click

import srgm_plugins as srgm

from . import shared_flags, terminal


@click.command(short_help="Find which covariates explain the failures, and plan the next period.")
@click.argument("file", type=click.Path(allow_dash=True))
@click.option(
    "--models", metavar="A,B", help="Try only these hazard models. `srgm models` lists them."
)
@click.option(
    "--budget",
    type=float,
    metavar="COST",
    help="Plan the next period so that it finds the most faults for this cost.",
)
@click.option(
    "--faults",
    type=float,
    metavar="N",
    help="Plan the next period so that it finds this many faults at the lowest cost.",
)
@click.option(
    "--costs",
    metavar="A=1,B=2",
    multiple=True,
    help="The cost of one unit of each covariate. Default: 1 for each.",
)
@shared_flags.as_json
@shared_flags.reading
@shared_flags.plugin
def covariates(
    file: str,
    models: str | None,
    budget: float | None,
    faults: float | None,
    costs: tuple[str, ...],
    as_json: bool,
    plugins: tuple[str, ...],
    **read: Any,
) -> None:
    """Find which covariates explain the failures, and plan the next period.

    FILE holds the failures in each period, beside other measures of that period (covariates), such
    as test cases run. Name those columns with --covariates.

    The command fits each hazard model with subsets of the covariates, and ranks the fits by AIC.
    With --budget or --faults, it uses the best fit to plan the next period.
    """
    from .._analysis.covariate_study import CovariateStudy

    prices = shared_flags.pairs("--costs", "hours=50", costs) if costs else None
    with terminal.working() as progress:
        shared_flags.load_plugins(plugins)
        data = shared_flags.load_history(file, None, shared_flags.take_reading(read))
        names = None if models is None else [x.strip() for x in models.split(",") if x.strip()]
        comparison = srgm.compare_covariates(data, names, progress=progress)
        study = CovariateStudy.of(comparison, budget, faults, prices)
    terminal.show(study, as_json)
