"""Parse XML and HTML as a stream of elements. No entity is declared, and nothing is fetched."""

from __future__ import annotations

import re
from collections.abc import Mapping
from typing import Any

from ..._messages.errors import DataError
from . import sizes

# What may come before the first element: a declaration, comments, and the sentence that a browser
# puts above XML that it shows.
PROLOGUE = r"(?:\s++|<\?xml[^>]*+>|<!--.*?-->|This XML file [^<]*+)*+"
_MARKUP = re.compile(
    rf"\s*+<\?xml|{PROLOGUE}<(?:!doctype|html|head|meta|body|table|rss)\b", re.I | re.S
)
# XML forbids these characters, but Jira passes them on from logs that were pasted into an issue.
_CONTROLS = bytes(set(range(ord(" "))) - set(b"\t\n\r"))
# The same characters by number, as in "&#27;" and "&#x1b;".
_CONTROL_REFERENCE = re.compile(rb"&#(?:x0*1?[0-9a-fA-F]|0*[12]?\d|0*3[01]);")
_XML_DECLARATION = re.compile(rb"<\?xml\s[^<>]*>")
# The parser is given this many bytes at a time, so that a refusal stops it soon.
_PIECE = 1 << 16


class Target:
    """What the parser calls. A subclass overrides `begin` and `finish`, and keeps the text."""

    def __init__(self) -> None:
        # The tags of the elements that have begun and not ended, outermost first.
        self.path: list[str] = []
        self._n_elements = 0

    def start(self, tag: str, attributes: Mapping[str, str]) -> None:
        self.path.append(tag)
        self._n_elements += 1
        if len(self.path) > sizes.MAX_NESTING or self._n_elements > sizes.MAX_HELD:
            remedy = "export only the fields that are needed"
            sizes.check(len(self.path), sizes.MAX_NESTING, "nested levels", remedy)
            sizes.check(self._n_elements, sizes.MAX_HELD, "elements", remedy)
        self.begin(tag, attributes)

    def end(self, tag: str) -> None:
        self.finish(tag)
        self.path.pop()

    def close(self) -> None:
        """The parser calls this last."""

    def begin(self, tag: str, attributes: Mapping[str, str]) -> None:
        raise NotImplementedError

    def finish(self, tag: str) -> None:
        raise NotImplementedError


def is_markup(text: str) -> bool:
    return _MARKUP.match(text) is not None


def parse_xml(text: str, target: Target) -> None:
    """Parse one document or several in a row, as the children of an element "documents".

    A DOCTYPE cannot stand inside an element, so no document can declare an entity.
    """
    from lxml import etree

    parser = etree.XMLParser(
        target=target, encoding="utf-8", resolve_entities=False, no_network=True, huge_tree=True
    )
    content = _XML_DECLARATION.sub(b"", _bytes(text))
    content = _CONTROL_REFERENCE.sub(b" ", content)
    try:
        _feed(parser, b"<documents>" + content + b"</documents>")
    except etree.XMLSyntaxError as error:
        raise DataError(
            f"It is not valid XML at line {error.lineno}, so it was cut short or changed: export "
            "it again, and save it as a file. Do not copy it out of the browser."
        ) from None


def parse_html(text: str, target: Target) -> None:
    """Parse one page or several in a row."""
    from lxml import etree

    parser = etree.HTMLParser(target=target, encoding="utf-8", no_network=True, huge_tree=True)
    # The parser would stop at the end of the first page.
    _feed(parser, re.sub(rb"(?i)</(?:body|html)\s*>", b"", _bytes(text)))


def _bytes(text: str) -> bytes:
    return text.encode("utf-8", "replace").translate(None, _CONTROLS)


def _feed(parser: Any, content: bytes) -> None:
    for start in range(0, len(content), _PIECE):
        parser.feed(content[start : start + _PIECE])
    parser.close()
