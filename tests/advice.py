"""Follow the advice of every refusal that any test meets: each option that it names must work."""

import io
import os

from srgm_plugins import DataError
from srgm_plugins._messages import Remedy, parts_of
from srgm_plugins._reading import _read_all


def remedies_in(*messages):
    """The options that some notes or cautions suggest."""
    parts = [part for message in messages for part in parts_of(message)]
    return [part.options for part in parts if isinstance(part, Remedy)]


def again(source):
    return io.BytesIO(source.getvalue()) if isinstance(source, io.BytesIO) else source


def works(source, given, depth=2):
    """Options work if they give a history, or a further question whose every answer does."""
    given = dict(given)
    by, every = given.pop("by", None), given.pop("all_sheets", False)
    for _, result in _read_all(again(source), given, by, every):
        if isinstance(result, DataError):
            further = result.remedies if depth else []
            if not (further and all(works(source, taken(given, m), depth - 1) for m in further)):
                return False
    return True


def taken(given, more):
    """As a user adds to the command that was refused."""
    if "where" in more and isinstance(given.get("where"), list):
        return {**given, "where": [*given["where"], more["where"]]}
    return {**given, **more}


def checked(source, given, by, all_sheets):
    for parts, result in _read_all(source, given, by, all_sheets):
        repeatable = isinstance(source, io.BytesIO | str | os.PathLike) and source != "-"
        if isinstance(result, DataError) and repeatable and not parts:
            for more in result.remedies:
                assert works(source, taken(given, more)), f"{more} does not settle: {result}"
        yield parts, result
