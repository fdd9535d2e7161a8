"""The flags of the questions, made from their declarations, and their values for the library."""

from __future__ import annotations

from collections.abc import Callable
from typing import Any

import click
from click.core import ParameterSource

from .._decision.questions import QUESTIONS, TARGETS, Kind
from .._messages import flag_of


def _type_of(kind: Kind) -> Any:
    if kind is Kind.CRITERIA:
        # A configuration gives these as tables, which must reach the library as they are.
        return click.UNPROCESSED
    return float if kind.is_plain_number else str


def _with_configured(ctx: click.Context, flag: click.Parameter, given: Any) -> Any:
    """These add to a configuration's criteria, since to replace those would weaken a gate."""
    name = str(flag.name)
    if ctx.get_parameter_source(name) is not ParameterSource.COMMANDLINE:
        return given
    return (*(ctx.default_map or {}).get(name, ()), *given)


def flags(command: Callable[..., None]) -> Callable[..., None]:
    for question in reversed(QUESTIONS.values()):
        add = click.option(
            flag_of(question.name),
            type=_type_of(question.kind),
            metavar=question.kind.placeholder,
            multiple=question.kind.is_repeated,
            help=question.help,
            callback=_with_configured if question.kind is Kind.CRITERIA else None,
        )
        command = add(command)
    return command


def take(options: dict[str, Any], inputs: list[str]) -> dict[str, Any]:
    """Remove the questions from `options`, and return those that were asked.

    A file that a question names joins the `inputs`, which no output may replace.
    """
    asked = {}
    for name, question in QUESTIONS.items():
        value = options.pop(name)
        if value is None or value == ():
            continue
        if question.kind is Kind.AMOUNTS:
            value = _amounts(value, inputs)
        elif question.kind is Kind.MODELS:
            value = [model for text in value for model in text.split(",") if model.strip()]
        asked[name] = value
    return asked


def check_has_target(asked: dict[str, Any]) -> None:
    targets = [*(question.name for question in TARGETS), "criteria"]
    if not any(name in asked for name in targets):
        *others, last = map(flag_of, targets)
        raise click.UsageError(f"--require needs {', '.join(others)} or {last}.")


def names_a_file(amounts: str) -> bool:
    """Amounts are otherwise a number, or several with commas between them."""
    try:
        _numbers(amounts)
    except ValueError:
        return True
    return False


def _numbers(text: str) -> list[float]:
    return [float(amount) for amount in text.split(",")]


def _amounts(given: str, inputs: list[str]) -> list[float]:
    from .._reading.plans import read_plan

    if not names_a_file(given):
        return _numbers(given)
    inputs.append(given)
    return read_plan(given)
