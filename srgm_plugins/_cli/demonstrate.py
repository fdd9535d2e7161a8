"""`srgm demonstrate`."""

from __future__ import annotations

from functools import partial
from pathlib import Path
from typing import Any

import click

import srgm_plugins as srgm

from . import shared_flags, terminal


@click.command(short_help="Accept or reject a program against a target, or plan that test.")
@click.argument("file", required=False, type=click.Path(allow_dash=True))
@shared_flags.example
@click.option(
    "--target-mtbf",
    "mtbf",
    metavar="TIME",
    help="The target mean time between failures, such as 100 or 8h.",
)
@click.option(
    "--target-rate",
    "rate",
    metavar="RATE",
    help="The target as a failure rate instead, such as 0.01 or 1/week.",
)
@click.option(
    "--ratio",
    default=2.0,
    metavar="R",
    help="A program is unacceptable if it fails R times as often as the target allows. Default: 2.",
)
@click.option(
    "--supplier-risk",
    default=0.1,
    metavar="P",
    help="The risk of rejecting a program that just meets the target. Default: 0.1.",
)
@click.option(
    "--consumer-risk",
    default=0.1,
    metavar="P",
    help="The risk of accepting a program that is unacceptable by --ratio. Default: 0.1.",
)
@click.option(
    "--allowed-failures",
    default=0,
    metavar="N",
    help="When planning a test of fixed length, the number of failures that it may have "
    "and still pass. Default: 0.",
)
@click.option(
    "--require",
    is_flag=True,
    help="Exit with status 1 unless the chart accepts the program and later failures do "
    "not overturn that.",
)
@click.option(
    "--plot", type=click.Path(), metavar="FILE", help="Write the chart to this .png or .svg file."
)
@shared_flags.as_json
@shared_flags.reading
def demonstrate(
    file: str | None,
    example: str | None,
    require: bool,
    plot: str | None,
    as_json: bool,
    **asked: Any,
) -> None:
    """Decide whether to accept a program, reject it, or go on testing.

    The decision comes from Musa's reliability demonstration chart. FILE holds the failures of one
    version of the program, which was not changed during the test.

    Without FILE, the command says how long a test must run to demonstrate the target.
    """
    from .._prose import provenance
    from .._report import files
    from .._report.figures import Figure

    read, form = shared_flags.take_reading(asked), Path(plot or "").suffix.lower()[1:]
    planning = file is None and example is None
    if planning and (require or read):
        flag = next(iter(read), "require").replace("_", "-")
        raise click.UsageError(f"--{flag} needs a FILE.")
    if asked["allowed_failures"] and not planning:
        raise click.UsageError("--allowed-failures plans a test: leave out the data, or it.")
    if plot is not None:
        if form not in ("png", "svg"):
            raise click.UsageError("--plot needs a name that ends in .png or .svg.")
        files.check_outputs([plot], filter(None, [file]))
    data = None if planning else shared_flags.load_history(file, example, read)
    result = srgm.demonstrate(data, **asked)
    try:
        if plot is not None:
            files.refuse_content(plot, [data.source.sha256] if data and data.source else [])
            files.write(
                plot, Figure("", "", partial(srgm.plots.demonstration, result)).render(form)
            )
            click.echo(f"Wrote {click.format_filename(plot)}", err=True)
    finally:
        terminal.show(result, as_json)
    if data is not None and not as_json:
        terminal.show_blocks(["", *provenance.about(data)])
    if require and not result.passed:
        click.echo("The required target is not demonstrated.", err=True)
        raise click.exceptions.Exit(1)
