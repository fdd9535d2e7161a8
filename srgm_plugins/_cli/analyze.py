"""`srgm analyze`."""

from __future__ import annotations

from typing import TYPE_CHECKING, Any

import click

import srgm_plugins as srgm

from . import config, question_flags, shared_flags, terminal

if TYPE_CHECKING:
    from .._estimation import Progress
    from .._report.outputs import Outputs

_OUTPUTS = ("report", "csv", "plots", "plot_format", "title")
_SPLITS = ("by", "all_sheets")


@click.command(short_help="Say how reliable a program is, and when it can ship.")
@click.argument("files", nargs=-1, type=click.Path(allow_dash=True), metavar="[FILE]...")
@shared_flags.example
@question_flags.flags
@click.option("--require/--no-require", help="Exit with status 1 unless all targets are met now.")
@click.option(
    "--all-models", is_flag=True, help="List every model. By default the table shows only five."
)
@click.option("--report", type=click.Path(), metavar="FILE", help="Write an HTML report.")
@click.option("--title", metavar="TEXT", help="The title of the report.")
@click.option(
    "--csv",
    type=click.Path(),
    metavar="FILE",
    help="Write the table of models as CSV. With many histories, write the summary table.",
)
@click.option(
    "--plots", type=click.Path(), metavar="FOLDER", help="Write each plot to a file in this folder."
)
@click.option(
    "--plot-format",
    type=click.Choice(["png", "svg"]),
    default="png",
    help="The file format for --plots. Default: png.",
)
@shared_flags.as_json
@shared_flags.reading
@click.option(
    "--by",
    metavar="COLUMN",
    help="Group the rows by the values of this column, and analyse each group separately.",
)
@click.option("--all-sheets", is_flag=True, help="Analyse each sheet of a workbook separately.")
@click.option(
    "--jobs",
    type=click.IntRange(1),
    default=1,
    metavar="N",
    help="Analyse up to this many histories at once, in separate processes. Default: 1.",
)
@shared_flags.plugin
@click.option(
    "--config",
    "config_file",
    metavar="FILE.toml",
    is_eager=True,
    callback=config.load,
    help="Read options from a TOML file. Options on the command line take precedence.",
)
def analyze(
    files: tuple[str, ...],
    example: str | None,
    require: bool,
    as_json: bool,
    all_models: bool,
    jobs: int,
    plugins: tuple[str, ...],
    config_file: str | None,
    **given: Any,
) -> None:
    """Say how reliable a program is, what is to come, and when it can ship.

    FILE holds a failure history: times between failures, failure times, counts per period, or a
    list of defects with dates. It may be CSV, a workbook, JSON or R data. Give - to read standard
    input. Several files give one summary table.

    If you set a target, the output begins with a verdict: whether the target is met now, and if
    not, when it is likely to be.

    A TIME is a number in the data's own unit, or a number with a unit, such as 8h or 2w. A DATE is
    written like 2025-03-31.
    """
    from .._report.outputs import Outputs

    if any(name.lower().endswith(".toml") for name in files):
        raise click.UsageError("A .toml file holds options, not failures: give it with --config.")
    inputs = [*files, *plugins]
    if config_file:
        inputs.append(config_file)
    read = shared_flags.take_reading(given)
    split = {name: given[name] for name in _SPLITS if given[name]}
    asked = question_flags.take(given, inputs)
    many = len(files) > 1 or bool(split)
    outputs = Outputs(**{name: given[name] for name in _OUTPUTS}, inputs=inputs)
    outputs.check(many)
    if require:
        question_flags.check_has_target(asked)

    with terminal.working() as progress:
        shared_flags.load_plugins(plugins)
        result: srgm.Analysis | srgm.Batch
        if many:
            result = _analyze_many(files, example, read | split, asked, jobs, progress)
        else:
            data = shared_flags.load_history(files[0] if files else None, example, read)
            result = srgm.analyze(data, progress=progress, **asked)
    _deliver(result, outputs, as_json, all_models)
    _exit(result, require)


def _analyze_many(
    files: tuple[str, ...],
    example: str | None,
    read: dict[str, Any],
    asked: dict[str, Any],
    jobs: int,
    progress: Progress | None,
) -> srgm.Batch:
    from .. import _examples
    from .workers import processes

    sources: Any = files
    if example is not None:
        shared_flags.check_source(files[0] if files else None, example, read)
        sources = _examples.example_file(example)
        read = _examples.example_options(example) | read
    histories = srgm.read_many(sources, **read)
    for name, history in histories.items():
        if example is not None and not isinstance(history, Exception):
            histories[name] = _examples.as_example(example, history)
    with processes(min(jobs, len(histories))) as pool:
        return srgm.analyze_many(histories, executor=pool, progress=progress, **asked)


def _deliver(
    result: srgm.Analysis | srgm.Batch, outputs: Outputs, as_json: bool, all_models: bool
) -> None:
    from .._analysis.analysis import with_every_model
    from .._messages.display import printable

    # A closed pipe must not cost the files, nor a file that cannot be written the answers.
    try:
        with terminal.working() as progress:
            written = outputs.write(result, progress)
    finally:
        if all_models and not as_json and isinstance(result, srgm.Analysis):
            terminal.show_blocks(with_every_model(result))
        else:
            terminal.show(result, as_json)
    for path in written:
        click.echo(f"Wrote {printable(str(path))}", err=True)
    if not written and (outputs.report or outputs.csv):
        click.echo("Nothing was analysed, so no file was written.", err=True)


def _exit(result: srgm.Analysis | srgm.Batch, require: bool) -> None:
    """Bad input gives the status 2. Any other error, or a required target not met, gives 1."""
    if isinstance(result, srgm.Batch):
        analyses, errors = list(result.analyses.values()), list(result.errors.values())
    else:
        analyses, errors = [result], []
    missed = require and not all(analysis.target_met for analysis in analyses)
    if missed:
        click.echo("The required target is not met.", err=True)
    if errors and all(isinstance(error, srgm.InputError) for error in errors):
        raise click.exceptions.Exit(2)
    if errors or missed:
        raise click.exceptions.Exit(1)
