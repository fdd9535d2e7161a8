"""Reading a TOML file, within limits that keep the parser quick."""

from __future__ import annotations

import re
from itertools import accumulate
from typing import Any

from .._messages.errors import InputError

_MOST_BYTES = 1_000_000
# Deeper than this, the parser would take minutes, or run out of stack.
_DEEPEST = 20
_LONG_WORD = re.compile(r"\b\w{200}", re.ASCII)
# Comments and the four kinds of string. One that is left open still matches, to save backtracking.
_QUOTED = re.compile(
    r"""\#[^\n]* | \"{3}(?:\\.|[^\\]|\\\Z)*?(?:"{3,5}|\Z) | '{3}.*?(?:'{3,5}|\Z)
    | "(?:\\.|[^"\n])*+"? | '[^'\n]*'?""",
    re.VERBOSE | re.DOTALL,
)


def read_toml(path: str) -> dict[str, Any]:
    import tomli

    text = _text(path)
    bare = _QUOTED.sub("", text)
    if _LONG_WORD.search(bare):
        raise InputError(f"{path} has a number or key of 200 characters or more: shorten it.")
    if _depth(bare) > _DEEPEST:
        raise InputError(f"{path} is nested over {_DEEPEST} deep: give each flag as key = value.")
    try:
        return tomli.loads(text)
    except tomli.TOMLDecodeError as error:
        raise InputError(f"{path} is not valid TOML: {error}. Text needs quotes.") from None


def _text(path: str) -> str:
    try:
        with open(path, "rb") as file:
            content = file.read(_MOST_BYTES + 1)
    except OSError as error:
        raise InputError(f"{path} cannot be read: {error.strerror}.") from None
    if len(content) > _MOST_BYTES:
        raise InputError(f"{path} is over 1 MB, too large for a configuration. Give data as FILE.")
    try:
        return content.decode("utf-8-sig")
    except UnicodeDecodeError:
        raise InputError(f"{path} is not UTF-8 text: save it as UTF-8.") from None


def _depth(bare: str) -> int:
    """How deep brackets or dotted keys go."""
    steps = [1 if bracket in "[{" else -1 for bracket in re.findall(r"[][{}]", bare)]
    dots = [key.count(".") for key in re.split(r"[=,\n]", bare)]
    return max(0, *accumulate(steps), *dots)
