"""A TOML file in place of flags. A flag on the command line wins over the file."""

from __future__ import annotations

import reprlib
from datetime import date
from pathlib import Path
from typing import Any, NamedTuple

import click

from .._decision.questions import QUESTIONS, Kind
from .._messages.errors import InputError, suggest
from .._reading.option_table import OPTIONS
from .question_flags import names_a_file
from .toml_file import read_toml

FORMAT_VERSION = 1


class Accepted(NamedTuple):
    """The types that a key may have, and what an error calls them."""

    types: tuple[type, ...]
    wanted: str

    def holds(self, value: object) -> bool:
        # To Python, true is also a whole number.
        if isinstance(value, bool):
            return bool in self.types
        return isinstance(value, self.types)


_SWITCH = Accepted((bool,), "true or false")
_WHOLE = Accepted((int,), "a whole number")
_NUMBER = Accepted((int, float), "a number")
_TEXT = Accepted((str, int, float, date), "text")
_WITH_A_UNIT = Accepted(_TEXT.types, "a number or text")
_KINDS_WITH_A_UNIT = (Kind.TIME, Kind.TIME_AHEAD, Kind.DEADLINE, Kind.MOMENT, Kind.RATE)


def load(ctx: click.Context, option: click.Parameter, path: str | None) -> str | None:
    """Make the file's values the command's defaults."""
    if path is None:
        return None
    parameters = {
        parameter.opts[0].lstrip("-").lower(): parameter
        for parameter in ctx.command.params
        if parameter is not option and parameter.expose_value
    }
    values = read_toml(path)
    version = values.pop("format_version", FORMAT_VERSION)
    if version != FORMAT_VERSION:
        raise InputError(
            f"{path} has format_version {version!r}, and this srgm reads {FORMAT_VERSION}: "
            "upgrade srgm-plugins."
        )
    defaults: dict[str, Any] = {}
    for key, value in values.items():
        dashed = key.replace("_", "-")
        if dashed not in parameters:
            raise InputError(
                f"{path} has the unknown key {key!r}.{suggest(dashed, parameters)} "
                "The keys are files and the flags in `srgm analyze --help`."
            )
        parameter = parameters[dashed]
        if parameter.name in defaults:
            raise InputError(f"{path} gives {dashed} twice: keep one.")
        defaults[str(parameter.name)] = _as_typed(path, key, value, parameter)
    ctx.default_map = defaults
    return path


def _kind(parameter: click.Parameter) -> Kind | None:
    question = QUESTIONS.get(str(parameter.name))
    return question.kind if question else None


def _takes_pairs(parameter: click.Parameter) -> bool:
    declared = OPTIONS.get(str(parameter.name))
    return declared is not None and declared.takes.is_pairs


def _accepted(parameter: click.Parameter) -> Accepted:
    if isinstance(parameter, click.Option) and parameter.is_flag:
        return _SWITCH
    if isinstance(parameter.type, click.types.IntParamType):
        return _WHOLE
    if parameter.type is click.FLOAT:
        return _NUMBER
    if _kind(parameter) in _KINDS_WITH_A_UNIT:
        return _WITH_A_UNIT
    return _TEXT


def _as_typed(path: str, key: str, value: Any, parameter: click.Parameter) -> Any:
    """The file's value, as it would have been typed on the command line."""
    several = parameter.multiple or parameter.nargs == -1
    accepted = _accepted(parameter)
    is_amounts = _kind(parameter) is Kind.AMOUNTS

    def checked(item: Any) -> Any:
        if not accepted.holds(item):
            wanted = f"{accepted.wanted}, or a list of it" if several else accepted.wanted
            raise InputError(f"In {path}, {key} is {reprlib.repr(value)}: it must be {wanted}.")
        if str not in accepted.types:
            return item
        text = item.isoformat() if isinstance(item, date) else str(item)
        is_path = isinstance(parameter.type, click.Path) or (is_amounts and names_a_file(text))
        if is_path and text != "-":
            # So that the file means the same from whichever folder it is run.
            return str(Path(path).parent / text)
        return text

    if _kind(parameter) is Kind.CRITERIA:
        return _listed(value)
    if is_amounts and isinstance(value, list):
        return checked(",".join(map(str, value or [0])))
    if _takes_pairs(parameter) and isinstance(value, dict):
        return [f"{name}={checked(item)}" for name in value for item in _listed(value[name])]
    if several:
        return [checked(item) for item in _listed(value)]
    return checked(value)


def _listed(value: Any) -> list[Any]:
    return value if isinstance(value, list) else [value]
