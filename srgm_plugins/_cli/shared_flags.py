"""Options that several commands share."""

from __future__ import annotations

import io
from collections.abc import Callable, Iterable
from functools import partial
from typing import TYPE_CHECKING, Any

import click

import srgm_plugins as srgm

from .._messages import flag_of

if TYPE_CHECKING:
    from .._history.failures import FailureData


_READING: dict[str, dict[str, Any]] = {
    "use": {
        "metavar": "COLUMN=ROLE",
        "multiple": True,
        "help": "Say what each column holds, so that nothing is guessed: gaps, times, dates, "
        "counts, cumulative, ends, lengths, periods and more. May be repeated.",
    },
    "kind": {
        "metavar": "gaps|times|counts|dates",
        "help": "What the data holds: times between failures (gaps), failure times, counts per "
        "period, or the dates of defects.",
    },
    "column": {
        "metavar": "NAME",
        "help": "The column to read: its header, or its number counting from 1.",
    },
    "sheet": {
        "metavar": "NAME",
        "help": "The sheet of a workbook, or the object in an .RData file, by name or number.",
    },
    "where": {
        "metavar": "COLUMN=VALUE",
        "multiple": True,
        "help": "Keep only the rows with this value. Write COLUMN!=VALUE to leave them out "
        "instead. May be repeated.",
    },
    "bin": {"metavar": "day|week|month", "help": "Count dated defects per day, week or month."},
    "working_days": {"is_flag": True, "help": "Do not count Saturdays and Sundays as test time."},
    "holidays": {
        "metavar": "DATE,DATE..DATE",
        "multiple": True,
        "help": "Do not count these dates, or ranges of dates, as test time.",
    },
    "start": {"metavar": "DATE|TIME", "help": "When testing began."},
    "end": {
        "metavar": "DATE|TIME",
        "help": "When testing stopped. Give it if testing went on after the last failure.",
    },
    "date_order": {
        "metavar": "dmy|mdy|ymd",
        "help": "The order of day, month and year in a date like 03/04/24.",
    },
    "date_format": {"metavar": "FORMAT", "help": "How dates are written, such as %d|%m|%Y."},
    "decimal": {"metavar": ".|,", "help": "The decimal mark in the file: a point or a comma."},
    "encoding": {"metavar": "NAME", "help": "The text encoding, such as cp1252."},
    "unit": {
        "metavar": "NAME",
        "help": "The name of the data's unit of time, such as hours. No numbers are converted.",
    },
    "effort": {
        "metavar": "COLUMN",
        "help": "The column with the amount of testing in each period, such as test hours.",
    },
    "covariates": {
        "metavar": "A,B",
        "multiple": True,
        "help": "The columns with other measures of each period that may explain its failures, "
        "such as test cases run.",
    },
}

# In a configuration, these may be tables: {Priority = "High"} for "Priority=High".
TAKE_PAIRS = ("use", "where")

as_json = click.option("--json", "as_json", is_flag=True, help="Print JSON instead of text.")
example = click.option(
    "--example",
    metavar="NAME",
    help="Use a bundled history in place of FILE, such as r-example or tracker.",
)
plugin = click.option(
    "--plugin",
    "plugins",
    metavar="FILE.py",
    multiple=True,
    type=click.Path(),
    help="Load a model from a Python file. May be repeated.",
)


def reading(command: Callable[..., None]) -> Callable[..., None]:
    for name, details in reversed(_READING.items()):
        command = click.option(flag_of(name), **details)(command)
    return command


def take_reading(options: dict[str, Any]) -> dict[str, Any]:
    """Remove the reading options from `options`, and return those that were given."""
    taken = {name: options.pop(name) for name in _READING}
    return {name: value for name, value in taken.items() if value not in (None, False, ())}


def pairs(flag: str, example: str, given: Iterable[str]) -> dict[str, float]:
    values = {}
    for pair in (pair for text in given for pair in text.split(",")):
        name, _, value = pair.rpartition("=")
        try:
            values[name.strip()] = float(value if name else "")
        except ValueError:
            raise click.UsageError(
                f"{flag} takes NAME=VALUE, such as {example}, not {pair!r}."
            ) from None
    return values


def load_plugins(paths: Iterable[str]) -> None:
    for path in paths:
        try:
            srgm.register(path)
        except srgm.PluginError as error:
            raise srgm.InputError(str(error)) from None


def check_source(file: Any, example: str | None, read: dict[str, Any]) -> None:
    """Of the examples, only the made-up tables take reading options."""
    from .. import _examples

    if (file is None) == (example is None):
        raise click.UsageError("Give either FILE (- for standard input) or --example NAME.")
    if read and example in _examples.published():
        raise click.UsageError(f"{flag_of(next(iter(read)))} needs a FILE.")


def load_history(file: Any, example: str | None, read: dict[str, Any]) -> FailureData:
    from .. import _examples

    check_source(file, example, read)
    if example is None:
        return srgm.read(file, **read)
    if not read:
        return srgm.example(example)
    options = _examples.example_options(example) | read
    return _examples.as_example(example, srgm.read(_examples.example_file(example), **options))


def reopened(file: str | None, example: str | None) -> Callable[[], Any]:
    """Gives the source afresh at each call. What comes through a pipe is kept in memory."""
    from .. import _examples
    from .._reading.formats import name_of, sizes
    from .._report import files

    if file is None:
        return partial(_examples.example_file, str(example))
    if not files.is_stream(file):
        return lambda: file
    with click.open_file(file, "rb") as stream:
        content = stream.read(sizes.MAX_BYTES + 1)

    def opened() -> io.BytesIO:
        copy = io.BytesIO(content)
        copy.name = name_of(file)
        return copy

    return opened
