"""Go through the XML inside a workbook, without building a tree."""

from __future__ import annotations

from collections.abc import Callable
from functools import cache
from typing import TypeAlias
from xml.parsers import expat

from . import sizes

Attributes: TypeAlias = dict[str, str]


def parse(
    xml: bytes,
    start: Callable[[str, Attributes], None],
    end: Callable[[str], None],
    text: Callable[[str], None],
) -> None:
    """Call the three functions as elements begin, end, and give text. Tags keep their prefixes."""

    def refuse(*_: object) -> None:
        raise expat.ExpatError  # No workbook declares entities, which can expand without end.

    parser = expat.ParserCreate()
    parser.StartElementHandler = start
    parser.EndElementHandler = end
    parser.CharacterDataHandler = text
    parser.EntityDeclHandler = refuse
    parser.Parse(xml, True)


def walk(xml: bytes, visit: Callable[[str, Attributes, str], None]) -> None:
    """Visit each element as it ends, with its tag, attributes and text, and without prefixes."""
    open_attributes: list[Attributes] = []
    text: list[str] = []
    local = cache(without_prefix)

    def start(_: str, attributes: Attributes) -> None:
        open_attributes.append(attributes)
        text.clear()
        if len(open_attributes) > sizes.MAX_NESTING:
            raise RecursionError

    def end(name: str) -> None:
        visit(local(name), open_attributes.pop(), "".join(text))

    parse(xml, start, end, text.append)


def without_prefix(name: str) -> str:
    return name.rpartition(":")[2]
