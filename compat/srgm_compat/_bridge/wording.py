"""The library's messages, with each option spelled as R takes it."""

from __future__ import annotations

import json
from collections.abc import Mapping
from typing import Any

from srgm_plugins._messages import Option, Phrase, Piece, Remedy, parts_of
from srgm_plugins._messages.display import Block, Result, as_text, blocks_of


def in_r(message: str) -> str:
    return "".join(map(_words, parts_of(message)))


def text_of(result: Result) -> list[str]:
    """The lines that R prints for a result."""
    return lines_of(blocks_of(result))


def lines_of(blocks: list[Block]) -> list[str]:
    worded = [in_r(block) if isinstance(block, str) else block for block in blocks]
    return as_text(worded).splitlines()


def _words(part: Piece) -> str:
    if isinstance(part, Option):
        value = " TRUE" if part.is_switch else ""
        return f"`{part.keyword or part.name} ={value}`"
    if isinstance(part, Remedy):
        arguments = (f"{name} = {_literal(value)}" for name, value in part.options.items())
        return f"`{', '.join(arguments)}`"
    if isinstance(part, Phrase):
        return in_r(part.usual if part.in_r is None else part.in_r)
    return part


def _literal(value: Any) -> str:
    """R code for a value. JSON's escapes are R's too, so a user's text stays text."""
    if isinstance(value, bool):
        return str(value).upper()
    if isinstance(value, Mapping):
        # As a name in a list, a column's number needs quotes as well.
        pairs = (f"{_literal(str(key))} = {_literal(item)}" for key, item in value.items())
        return f"list({', '.join(pairs)})"
    if isinstance(value, list | tuple):
        return f"c({', '.join(map(_literal, value))})"
    return json.dumps(value, ensure_ascii=False, default=str)
