"""`srgm fit`."""

from __future__ import annotations

from contextlib import suppress
from typing import Any

import click

import srgm_plugins as srgm

from . import shared_flags, terminal


@click.command()
@click.argument("file", required=False, type=click.Path(allow_dash=True))
@shared_flags.example
@click.option(
    "--model", metavar="NAME", required=True, help="The model to fit. `srgm models` lists them."
)
@click.option(
    "--method",
    default="mle",
    metavar="mle|least-squares|distribution",
    help="How to fit: by maximum likelihood (mle), by least squares on the running total "
    "of failures, or by treating the failure times as an independent sample from a "
    "distribution. Default: mle.",
)
@click.option(
    "--at",
    metavar="NAME=VALUE",
    multiple=True,
    help="Evaluate the model at these parameter values instead of fitting it. Give every "
    "parameter, as in a=30,b=0.01.",
)
@click.option(
    "--option",
    "settings",
    metavar="NAME=VALUE",
    multiple=True,
    help="Set one of the model's own options, which `srgm models NAME` lists. May be repeated.",
)
@click.option(
    "--intervals",
    is_flag=True,
    help="Give intervals for the parameters, the failure rate and the MTBF.",
)
@click.option(
    "--level",
    type=float,
    default=0.95,
    metavar="P",
    help="The confidence level of the intervals. Default: 0.95.",
)
@shared_flags.as_json
@shared_flags.reading
@shared_flags.plugin
def fit(
    file: str | None,
    example: str | None,
    model: str,
    method: str,
    at: tuple[str, ...],
    settings: tuple[str, ...],
    intervals: bool,
    level: float,
    as_json: bool,
    plugins: tuple[str, ...],
    **read: Any,
) -> None:
    """Fit one model to a failure history.

    FILE is read as by `srgm analyze`. The exit status is 1 if the fit fails.
    """
    from .._analysis.estimates import Estimates

    with terminal.working():
        shared_flags.load_plugins(plugins)
        data = shared_flags.load_history(file, example, shared_flags.take_reading(read))
        own = _options(settings)
        if at:
            result = srgm.evaluate(
                model, data, shared_flags.pairs("--at", "b=0.01", at), method, **own
            )
        else:
            result = srgm.fit(model, data, method, **own)
        estimates = Estimates.of(result, level if intervals else None)
    terminal.show(estimates, as_json)
    if result.status == "failed":
        raise click.exceptions.Exit(1)


def _options(pairs: tuple[str, ...]) -> dict[str, Any]:
    """A value is a number where it reads as one, and otherwise text."""
    found: dict[str, Any] = {}
    for pair in pairs:
        name, _, value = map(str.strip, pair.partition("="))
        if not name or not value or name in ("model", "data", "params", "method"):
            raise click.UsageError(
                f"--option takes NAME=VALUE, for an option that `srgm models NAME` lists: "
                f"not {pair!r}."
            )
        if name in found:
            raise click.UsageError(f"--option {name} is given twice: keep one.")
        found[name] = value
        with suppress(ValueError):
            found[name] = float(value)
            found[name] = int(value)
    return found
