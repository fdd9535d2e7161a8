"""The library's messages, with each option called as the page calls it."""

from __future__ import annotations

from collections.abc import Iterator, Mapping
from typing import Any

from .._messages import Option, Phrase, Piece, Remedy, parts_of
from .._messages.errors import InputError, message_of
from .._messages.lists import listing
from .form import FIELDS, QUESTIONS

_LABELS = {name: f"“{field.label}”" for name, field in FIELDS.items()} | {
    "use": "the drop-downs above the columns",
    "column": "the drop-downs above the columns",
    "by": "the Groups view",
    "all_sheets": "the Groups view",
    "kind": "other roles in the drop-downs",
    "effort": "“effort” in the drop-down above it",
    "covariates": "“covariate” in the drop-down above each",
    "sheet": "the “Sheet” drop-down",
}
_MOST_SETTINGS = 20


def relabel(text: str) -> str:
    said = ""
    for part in parts_of(text):
        words = _words(part)
        opens_a_sentence = not said or said.endswith(". ")
        if opens_a_sentence and isinstance(part, Option | Remedy):
            words = words[0].upper() + words[1:]
        said += words
    return said


def _words(part: Piece) -> str:
    if isinstance(part, Option):
        return _LABELS.get(part.name, str(part))
    if isinstance(part, Remedy):
        return listing(_settings(part.options), _MOST_SETTINGS)
    if isinstance(part, Phrase):
        chosen = part.usual if part.on_page is None else part.on_page
        return "".join(map(_words, parts_of(chosen)))
    return part


def _settings(options: Mapping[str, Any]) -> Iterator[str]:
    for name, value in options.items():
        if name not in _LABELS:
            yield str(Remedy({name: value}))
        elif name == "use":
            yield from (_role_above(column, role) for column, role in value.items())
        elif name == "effort":
            yield _role_above(value, "effort")
        elif name == "by":
            yield f"{_LABELS[name]} (by “{value}”)"
        elif name == "kind":
            yield _LABELS[name]
        else:
            yield f"{_LABELS[name]} set to “{value}”"


def _role_above(column: str | int, role: str) -> str:
    called = f"column {column}" if str(column).isdigit() else f"“{column}”"
    return f"“{role}” in the drop-down above {called}"


def explain(error: Exception, form: Mapping[str, str]) -> tuple[str | None, str]:
    """The field at which to show an error, and its words. The page shows any offers as choices."""
    if not isinstance(error, InputError):
        return None, relabel(message_of(error))
    named = [error.option, *_options_named(error.cause)]
    filled = [name for name in named if name in FIELDS and form.get(name)]
    questions = [name for name in named if name in QUESTIONS]
    return next(iter(filled + questions), None), relabel(error.cause)


def _options_named(text: str) -> Iterator[str]:
    for part in parts_of(text):
        if isinstance(part, Option):
            yield part.name
        elif isinstance(part, Remedy):
            yield from part.options
