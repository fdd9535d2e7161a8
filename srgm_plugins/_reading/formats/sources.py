"""Open any source, and find its tables by what it holds, whatever its extension.

The reader of each format other than plain text is imported when a source needs it.
"""

from __future__ import annotations

import hashlib
import re
from collections.abc import Callable, Iterable
from functools import cache, partial
from typing import Any

from ..._messages.errors import DataError
from ..options import Options
from .casre import as_casre
from .delimited import read_delimited
from .encoding import decode, unfence
from .frames import is_frame, read_frame
from .grid import AGAIN, Book, Grid
from .loading import load, unpack
from .signs import PASTE, is_r_code, is_r_file, is_workbook, may_be_json, may_be_markup

_RESAVE = "save it as CSV or plain .xlsx"
# The first bytes of the formats that are not read, and what to do with each.
_FOREIGN = {
    rb"\s*%PDF": f"a PDF document: {PASTE}",
    rb"\{\\rtf": f"a Word document (.rtf): {PASTE}",
    rb"\s*# A tibble: ": f"a printed tibble, with rounded numbers and hidden rows: {_RESAVE}",
    rb"PAR1": f"a Parquet file: {_RESAVE}",
}


def open_source(source: Any, options: Options) -> Book:
    if is_frame(source):
        options.forbid(["encoding"], "a pandas object is not encoded text")
        table, digest = read_frame(source)
        return Book(digest, {"": lambda: table})
    content, encoding = load(source)
    if isinstance(content, str):
        options.forbid(["encoding"], "the text is already decoded")
        digest = hashlib.sha256(content.encode("utf-8", "replace")).hexdigest()
        return _from_text(content.lstrip("\ufeff"), digest, [], options)
    digest = hashlib.sha256(content).hexdigest()
    content = unpack(content)
    for pattern, what in _FOREIGN.items():
        if re.match(pattern, content):
            raise DataError(f"It is {what}.")
    if is_workbook(content):
        from .workbook import read_workbook

        options.forbid(["encoding"], "a workbook states its own encoding")
        return _book(digest, read_workbook(content))
    if is_r_file(content):
        from .r_files import read_r_file

        options.forbid(["encoding"], "an R file states its own encoding")
        return _from_objects(read_r_file(content), digest, [])
    text, notes = decode(content, options.encoding or encoding)
    return _from_text(text, digest, notes, options)


def _from_text(text: str, digest: str, notes: list[str], options: Options) -> Book:
    text = unfence(text)
    if may_be_markup(text):
        from .markup import is_markup

        if is_markup(text):
            return _book(digest, {"": partial(_markup_table, text)}, notes)
    if is_r_code(text):
        return _from_r_text(text, digest, notes)
    if may_be_json(text):
        from .json_text import is_json, read_json

        if is_json(text):
            return _book(digest, {"": partial(read_json, text)}, notes)
    return _book(digest, {"": partial(_text_table, text, options)}, notes)


def _markup_table(text: str) -> Grid:
    from .jira_html import is_jira_html, read_jira_html
    from .jira_xml import is_jira_xml, read_jira_xml

    if is_jira_xml(text):
        return read_jira_xml(text)
    if is_jira_html(text):
        return read_jira_html(text)
    raise DataError(f"It is HTML or XML, but not a list of issues from Jira: {_RESAVE}.")


def _text_table(text: str, options: Options) -> Grid:
    grid = read_delimited(text, options)
    return as_casre(grid) or grid


def _from_r_text(text: str, digest: str, notes: list[str]) -> Book:
    """Vectors of one length are the columns of a table. Otherwise each stands alone."""
    from .r_text import read_r_text

    vectors, skipped = read_r_text(text)
    if len(set(map(len, vectors.values()))) > 1:
        return _from_objects(vectors, digest, notes + skipped)
    if not all(vectors.values()):
        raise DataError("The vector is empty: give at least one value.")
    table = Grid.of(vectors.items(), "value")
    return Book(digest, {"": lambda: table}, notes=(*notes, *skipped))


def _from_objects(objects: dict[str, Any], digest: str, notes: list[str]) -> Book:
    from .records import from_nested

    # Names with a leading dot, like .Random.seed, are R's own.
    grids: dict[str, Callable[[], Grid]] = {
        name.replace(AGAIN, " #"): partial(from_nested, value, name)
        for name, value in objects.items()
        if not name.startswith(".")
    }
    return _book(digest, grids, notes, "object")


def _book(
    digest: str,
    grids: dict[str, Callable[[], Grid]],
    notes: Iterable[str] = (),
    noun: str = "sheet",
) -> Book:
    """A book whose grids are each made once, when they are first needed."""
    return Book(digest, {name: cache(make) for name, make in grids.items()}, noun, tuple(notes))
