"""`srgm verify`. It registers itself through a hook, so the host need not import this package."""

from __future__ import annotations

from typing import Any

import click

import srgm_plugins as srgm
from srgm_plugins import hookimpl

# What click passes for an option, a repeatable option and a switch that were left out.
_NOT_GIVEN = (None, (), False)


@hookimpl
def register_commands(cli: click.Group) -> None:
    cli.add_command(verify)


@click.command(short_help="Compare the Python port with your own R.")
@click.argument("file", required=False)
@click.option("--example", metavar="NAME", help="A bundled series in place of FILE.")
@click.option("--use", multiple=True, metavar="COLUMN=ROLE", help="Say what a column holds.")
@click.option("--kind", help="What FILE holds, where that cannot be told: gaps, times or dates.")
@click.option("--column", help="The column to read, by header or by number from 1.")
@click.option("--sheet", help="The sheet of a workbook, or the object in an .RData file.")
@click.option("--where", multiple=True, metavar="COLUMN=VALUE", help="Keep only these rows.")
@click.option("--working-days", is_flag=True, help="Leave out Saturdays and Sundays.")
@click.option("--holidays", multiple=True, metavar="DATES", help="Leave out these days too.")
@click.option("--start", metavar="DATE|TIME", help="When testing began.")
@click.option("--end", metavar="DATE|TIME", help="When testing stopped.")
@click.option("--date-order", metavar="dmy|mdy|ymd", help="How to read a date like 03/04/24.")
@click.option("--date-format", metavar="FORMAT", help="How dates are written, such as %d|%m|%Y.")
@click.option("--decimal", metavar=".|,", help="The decimal mark in FILE.")
@click.option("--encoding", help="The text encoding of FILE.")
@click.option("--unit", help="A label for the unit of time.")
def verify(file: str | None, example: str | None, **reading: Any) -> None:
    """Run your data through R and through srgm_compat, side by side.

    Shows the default fits of R's Reliability package, how far the port is from each, and the true
    maximum. Needs R and rpy2. The exit status is 1 if they differ or R cannot be reached.
    """
    from ._live_r import LiveR, RUnavailable
    from ._verify import DEFAULT_FITS, compare, describe

    given = {name: value for name, value in reading.items() if value not in _NOT_GIVEN}
    data = _load(file, example, given)
    try:
        r = LiveR()
    except RUnavailable as error:
        raise click.ClickException(str(error)) from None
    click.echo(f"Reference: {r.description}")
    click.echo(f"Data: {data.n_failures} times between failures")
    if data.source:
        for note in (*data.source.cautions, *data.source.notes):
            click.echo(f"  {note}")
    if data.quiet:
        click.echo(
            f"R cannot use the failure-free time at the end ({data.quiet:g}): it is left out."
        )
    comparisons = [compare(r, fit, data.gaps) for fit in DEFAULT_FITS]
    for comparison in comparisons:
        click.echo(f"\n{describe(comparison)}")
    matches = sum(comparison.agrees for comparison in comparisons)
    click.echo(f"\n{matches} of {len(comparisons)} fits match.")
    if matches < len(comparisons):
        raise click.exceptions.Exit(1)


def _load(file: str | None, example: str | None, reading: dict[str, Any]) -> srgm.FailureTimes:
    if example is not None and file is None and not reading:
        data = srgm.example(example)
    elif file is None or example is not None:
        raise click.UsageError("Give either FILE, with any options to read it, or --example NAME.")
    else:
        data = srgm.read(file, **reading)
    if not isinstance(data, srgm.FailureTimes):
        raise srgm.DataError(
            "The file holds counts per interval, and R's Reliability package takes only times "
            "between failures: give those, or use `srgm analyze`."
        )
    return data
