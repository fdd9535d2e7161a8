"""Options that several commands share."""

from __future__ import annotations

from collections.abc import Callable, Iterable
from typing import TYPE_CHECKING, Any

import click

import srgm_plugins as srgm

from .._messages import flag_of
from .._reading.option_table import OPTIONS, Takes

if TYPE_CHECKING:
    from .._history.failures import FailureData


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
    for name, declared in reversed(OPTIONS.items()):
        add = click.option(
            flag_of(name),
            is_flag=declared.takes is Takes.SWITCH,
            multiple=declared.takes.is_repeated,
            metavar=declared.placeholder or None,
            help=declared.help,
        )
        command = add(command)
    return command


def take_reading(options: dict[str, Any]) -> dict[str, Any]:
    """Remove the reading options from `options`, and return those that were given."""
    taken = {name: options.pop(name) for name in OPTIONS}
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
