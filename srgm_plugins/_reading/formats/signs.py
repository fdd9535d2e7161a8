"""What the first bytes of a source say of its format.

These tests are apart from the readers, so that a plain table loads none of the others.
"""

from __future__ import annotations

import re

PASTE = "copy its table, paste it into a spreadsheet, and save that as .xlsx or CSV"
# The first bytes of a zip archive, of an empty one, and of Microsoft's compound file.
_WORKBOOK = (b"PK\3\4", b"PK\5\6", b"\xd0\xcf\x11\xe0")
# The first bytes of a workspace, of one object in binary, and of one object in ASCII.
_R_FILE = re.compile(rb"RD[XAB][23]\r?\n|[XB]\n[\0\2\3]|A\r?\n[23]\r?\n\d{6}\r?\n\d{6}")
_OF_R = re.compile(r"c\s*\(|\[1\]|:\d+,\s*\w+\s*=")
# R code shows itself within this many characters.
_OPENING_OF_R = 20_000
_FIRST_WORD = re.compile(r"\s*(\S{0,5})")


def is_workbook(content: bytes) -> bool:
    return content.startswith(_WORKBOOK)


def is_r_file(content: bytes) -> bool:
    return _R_FILE.match(content) is not None


def may_be_markup(text: str) -> bool:
    """A browser puts "This XML file ..." above what it shows."""
    return _opening(text).startswith(("<", "this"))


def may_be_json(text: str) -> bool:
    """A comment, or the headers that `curl -i` prints, may come before the document."""
    return _opening(text).startswith(("{", "[", ",", "//", "http/"))


def is_r_code(text: str) -> bool:
    # R's code has a vector or a run of numbers near its start, and its output has "[1]".
    if not _OF_R.search(text, 0, _OPENING_OF_R):
        return False
    from .r_text import is_r_text

    return is_r_text(text[:_OPENING_OF_R])


def _opening(text: str) -> str:
    match = _FIRST_WORD.match(text)
    assert match is not None  # The pattern also matches nothing at all.
    return match[1].lower()
