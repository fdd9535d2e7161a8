"""Messages that name options as values, so that each front end can spell them in its own way.

A `Message` is an ordinary string, worded for the terminal and for Python. It also remembers its
parts. The page and the R package word those parts afresh, and never search the string.

    say(Option("start"), " is after the last failure: give ", Remedy({"start": 0}), ".")

Put a message into a longer one with `say` or `joined`. An f-string would lose its parts.
"""

from __future__ import annotations

import json
import re
import shlex
from collections.abc import Iterable, Mapping
from dataclasses import dataclass
from typing import Any, TypeAlias

_SPECIAL_IN_DOUBLE_QUOTES = re.compile(r'["$`\\!]')
_SAFE_WITHOUT_QUOTES = re.compile(r"[\w.,=:-]+")


@dataclass(frozen=True)
class Option:
    """An option, without a value.

    Attributes:
        keyword: Its name in Python, where that is not `name`.
        is_switch: It takes no value on the command line.
    """

    name: str
    keyword: str | None = None
    is_switch: bool = False

    def __str__(self) -> str:
        value = "True" if self.is_switch else ""
        return f"{flag_of(self.name)} ({self.keyword or self.name}={value})"


@dataclass(frozen=True)
class Remedy:
    """Options with their values, which the user can add to the call that was refused."""

    options: Mapping[str, Any]

    def __str__(self) -> str:
        flags, keywords = [], []
        for name, value in self.options.items():
            if isinstance(value, Mapping):
                items = [f"{key}={item}" for key, item in value.items()]
            else:
                items = [str(value)]
            flags += [f"{flag_of(name)} {_for_a_shell(item)}" for item in items]
            keywords.append(f"{name}={_for_python(value)}")
        return f"{' '.join(flags)} ({', '.join(keywords)})"


@dataclass(frozen=True)
class Phrase:
    """Words that differ by front end, such as the name of a function that R calls otherwise."""

    usual: str
    in_r: str | None = None
    on_page: str | None = None

    def __str__(self) -> str:
        return str(self.usual)


Piece: TypeAlias = str | Option | Remedy | Phrase


class Message(str):
    """A string that remembers its `parts`. Make one with `say`."""

    parts: tuple[Piece, ...] = ()

    def __reduce__(self) -> tuple[type[str], tuple[str]]:
        # A history's notes are messages, and a stored history must not depend on this class.
        return str, (str(self),)


def say(*parts: Piece) -> Message:
    """One message from text, options, remedies, phrases and other messages."""
    flat = tuple(piece for part in parts for piece in parts_of(part))
    message = Message("".join(map(str, flat)))
    message.parts = flat
    return message


def joined(separator: str, items: Iterable[Piece]) -> Message:
    """Like `str.join`, but the items keep their parts."""
    parts: list[Piece] = []
    for item in items:
        if parts:
            parts.append(separator)
        parts.append(item)
    return say(*parts)


def split(text: str, separator: str) -> list[Message]:
    """Like `str.split`, but the pieces keep their parts."""
    pieces: list[list[Piece]] = [[]]
    for part in parts_of(text):
        if isinstance(part, str):
            first, *others = part.split(separator)
            pieces[-1].append(first)
            pieces += [[other] for other in others]
        else:
            pieces[-1].append(part)
    return [say(*piece) for piece in pieces]


def without_prefix(text: str, prefix: str) -> Message:
    """Like `str.removeprefix`, but the rest keeps its parts."""
    first, *rest = parts_of(text) or ("",)
    if isinstance(first, str):
        first = first.removeprefix(prefix)
    return say(first, *rest)


def parts_of(text: Piece) -> tuple[Piece, ...]:
    if isinstance(text, Message):
        return text.parts
    return (text,)


def flag_of(name: str) -> str:
    return "--" + name.replace("_", "-")


def _for_a_shell(text: str) -> str:
    """Double quotes serve in every shell, unless a shell would act on what is between them."""
    if _SPECIAL_IN_DOUBLE_QUOTES.search(text):
        return shlex.quote(text)
    if _SAFE_WITHOUT_QUOTES.fullmatch(text):
        return text
    return f'"{text}"'


def _for_python(value: Any) -> str:
    if isinstance(value, Mapping):
        pairs = (f"{_for_python(key)}: {_for_python(item)}" for key, item in value.items())
        return "{" + ", ".join(pairs) + "}"
    return json.dumps(value, ensure_ascii=False, default=str)
