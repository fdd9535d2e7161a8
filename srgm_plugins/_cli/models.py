"""`srgm models` and `srgm check-model`."""

from __future__ import annotations

import click

import srgm_plugins as srgm

from . import shared_flags, terminal


@click.command(short_help="List the models, or describe one.")
@click.argument("name", required=False)
@shared_flags.as_json
@shared_flags.plugin
def models(name: str | None, as_json: bool, plugins: tuple[str, ...]) -> None:
    """List the models. With NAME, show that model's formula, parameters, shape and source."""
    from .._plugins.catalogue import Catalogue

    with terminal.working():
        shared_flags.load_plugins(plugins)
        catalogue = Catalogue.of(name)
    terminal.show(catalogue, as_json)


@click.command("check-model")
@click.argument("name")
@shared_flags.as_json
@shared_flags.plugin
def check_model(name: str, as_json: bool, plugins: tuple[str, ...]) -> None:
    """Check a model's plugin for mistakes.

    The command tests whether the functions (hooks) of the model NAME agree with each other. The
    exit status is 1 if a check fails.
    """
    with terminal.working():
        shared_flags.load_plugins(plugins)
        result = srgm.check_model(name)
    terminal.show(result, as_json)
    if not result:
        raise click.exceptions.Exit(1)
