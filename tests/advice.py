"""Follow the advice of every refusal that any test meets: each option that it names must work.

A refusal, note or caution must also name its options as values, for the page and R to word them.
"""

import io
import os

from srgm_plugins import DataError
from srgm_plugins._messages import Phrase, Remedy, parts_of
from srgm_plugins._messages.errors import message_of
from srgm_plugins._reading.reader import _read_all


def remedies_in(*messages):
    """The options that some notes or cautions suggest."""
    parts = [part for message in messages for part in parts_of(message)]
    return [part.options for part in parts if isinstance(part, Remedy)]


def spelled_by_hand(message):
    """The flags that stand with their keywords, as in `--bin (bin=`, in a message's plain text."""
    for part in parts_of(message):
        if isinstance(part, Phrase):
            yield from spelled_by_hand(part.usual)
        elif isinstance(part, str):
            for after_dashes in part.split("--")[1:]:
                name = after_dashes.partition(" ")[0]
                keyword = name.replace("-", "_")
                if name and (f"({keyword}=" in part or f" {keyword}=" in after_dashes):
                    yield f"--{name}"


def messages_of(result):
    if isinstance(result, DataError):
        return [message_of(result)]
    return [*result.source.notes, *result.source.cautions]


def again(source):
    return io.BytesIO(source.getvalue()) if isinstance(source, io.BytesIO) else source


def works(source, given, depth=2):
    """Options work if they give a history, or a further question whose every answer does."""
    options = dict(given)
    by, every = options.pop("by", None), options.pop("all_sheets", False)
    for _, result in _read_all(again(source), options, by, every):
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
        for message in messages_of(result):
            assert not list(spelled_by_hand(message)), f"An option has lost its parts: {message}"
        repeatable = isinstance(source, io.BytesIO | str | os.PathLike) and source != "-"
        if isinstance(result, DataError) and repeatable and not parts:
            for more in result.remedies:
                assert works(source, taken(given, more)), f"{more} does not settle: {result}"
        yield parts, result
