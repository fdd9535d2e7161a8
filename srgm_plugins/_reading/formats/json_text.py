"""JSON: one document, or several in a row, as in JSON Lines or the pages of an API's answer."""

from __future__ import annotations

import json
import re
from dataclasses import replace
from typing import Any

import numpy as np

from ..._history.cells import show
from ..._messages.errors import DataError
from . import sizes
from .grid import Grid, keep_all
from .records import from_nested
from .trackers import join_pages

# A comma left before a closing bracket by an edit. Strings match first, so theirs are kept.
_LAST_COMMA = re.compile(r'(?P<string>"(?:[^"\\]++|\\.)*+"?)|(?<![,\[]),(?=\s*+[\]}])', re.S)
# Blanks, comments, and the headers that `curl -i` prints, of which the last block is captured.
_BETWEEN = re.compile(r"(?:[\s,]+|//[^\r\n]*|(?P<headers>HTTP/[\d.]+ \d{3}.*(?:\n[\w-]+:.*)*))*")
# A bracket alone is not enough, because "[h]" and "[Draft] log" are a header and a title.
_OPENING = re.compile(r'\{\s*["}]|\[\s*([\[\]{"]|(-?[\d.]+([eE][+-]?\d+)?|null|NaN)\s*[,\]])')
# The opening of a document shows within this many characters.
_OPENING_LENGTH = 200
# An HTTP status in the 400s or 500s.
_FAILED_REQUEST = re.compile(r"\S+ [45]")
_NOT_STRUCTURE = bytes(set(range(256)) - set(b'"[]{},'))
# The list of records is the document itself, or lies within one or two wrappers.
_LEVELS_OF_RECORDS = (1, 2, 3)
# An error quotes this many characters on either side of the fault.
_CONTEXT = 20


def is_json(text: str) -> bool:
    position, headers = _skip(text, 0)
    return bool(headers or _OPENING.match(text[position : position + _OPENING_LENGTH]))


def read_json(text: str) -> Grid:
    _check_size(text)
    documents = _documents(text)
    joined = join_pages(documents)
    if joined:
        records, notes, cautions = joined
        return replace(from_nested(records, ""), notes=tuple(notes), cautions=tuple(cautions))
    values = [value for value, _ in documents]
    if len(values) == 1:
        return from_nested(values[0], "")
    return from_nested(values, "")


def _skip(text: str, position: int) -> tuple[int, str]:
    """Where the next document begins, and the HTTP headers before it."""
    match = _BETWEEN.match(text, position)
    assert match is not None  # The pattern also matches nothing at all.
    return match.end(), match["headers"] or ""


def _check_size(text: str) -> None:
    """Refuse from the brackets and commas outside strings, before any object is made."""
    unescaped = text.encode("utf-8", "replace").replace(b"\\\\", b"").replace(b'\\"', b"")
    marks = np.frombuffer(unescaped.translate(None, _NOT_STRUCTURE), np.uint8)
    quotes = marks == ord('"')
    in_strings = np.logical_xor.accumulate(quotes) | quotes
    marks = marks[~in_strings]
    step_of_byte = np.zeros(256, np.int8)
    step_of_byte[list(b"[{")] = 1
    step_of_byte[list(b"]}")] = -1
    steps = step_of_byte[marks]
    depth = np.cumsum(steps, dtype=np.int8)  # It passes the limit before it can overflow.
    remedy = "export a flat list of records, with only the fields that are needed"
    sizes.check(int(depth.max(initial=0)), sizes.MAX_NESTING, "nested levels", remedy)
    n_documents = int(np.count_nonzero((steps == 1) & (depth == 1)))
    sizes.check_rows(n_documents, sizes.MARGIN)
    too_many = sizes.MAX_ROWS + sizes.MARGIN
    for level in _LEVELS_OF_RECORDS:
        # A comma's step is 0, and an unbroken run of commas at one level lies within one list.
        commas_and_openings = steps[(depth == level) & (steps >= 0)].tobytes()
        if bytes(too_many) in commas_and_openings:
            sizes.check_rows(too_many)
    sizes.check(len(marks), sizes.MAX_HELD, "values and brackets", remedy)


def _documents(text: str) -> list[tuple[Any, str]]:
    """Each value, with the HTTP headers before it."""
    decoder = json.JSONDecoder(strict=False, object_pairs_hook=keep_all)
    documents: list[tuple[Any, str]] = []
    position, headers = _skip(text, 0)
    while position < len(text) or headers:
        if _FAILED_REQUEST.match(headers):
            raise DataError(
                f"It holds the answer {show(headers.splitlines()[0])} in place of records: check "
                "the address and your access, and export it again."
            )
        try:
            document, position = decoder.raw_decode(text, position)
        except json.JSONDecodeError as error:
            if text.startswith(("]", "}", ","), error.pos):
                mended = _LAST_COMMA.sub(lambda match: match["string"] or " ", text)
                if mended != text:
                    return _documents(mended)
            raise _invalid(text, error) from None
        except ValueError:
            raise DataError("The JSON has too long a number: correct it.") from None
        documents.append((document, headers))
        sizes.check_rows(len(documents), sizes.MARGIN)
        position, headers = _skip(text, position)
    return documents


def _invalid(text: str, error: json.JSONDecodeError) -> DataError:
    near = text[max(error.pos - _CONTEXT, 0) : error.pos + _CONTEXT]
    return DataError(
        f"It is not valid JSON at line {error.lineno}, column {error.colno}, near "
        f"{show(near)}: {error.msg.lower()}. Correct it or export it again."
    )
