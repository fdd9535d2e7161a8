"""From a path, a stream or pasted text to its name and its content."""

from __future__ import annotations

import codecs
import io
import os
import re
import sys
from importlib import import_module
from typing import Any

from ..._messages.errors import DataError
from . import sizes
from .encoding import unfence
from .frames import is_frame
from .signs import is_r_code

# The first bytes of a compressed file, and the module that unpacks it.
_PACKED = {rb"\x1f\x8b": "gzip", rb"BZh[1-9]1AY": "bz2", rb"\xfd7zXZ\0": "lzma"}
# A stream is read 4 MB at a time, so that one without an end is stopped soon after the limit.
_PIECE = 1 << 22


def name_of(source: Any) -> str:
    """What messages call a source."""
    if is_frame(source):
        return type(source).__name__
    if _is_standard_input(source):
        return "standard input"
    if _is_pasted(source):
        return "R vector"
    path = source
    if not isinstance(source, str | os.PathLike):
        path = getattr(source, "name", None)
    if not isinstance(path, str | os.PathLike):
        return "input"
    name = os.fsdecode(path)
    if name == "<stdin>":
        return "standard input"
    name = os.path.basename(os.path.normpath(name)) or name
    # A name that is not valid in the file system's encoding could not be printed.
    if re.search("[\udc80-\udcff]", name):
        return os.fsencode(name).decode("utf-8", "replace")
    return name


def _is_standard_input(source: Any) -> bool:
    return isinstance(source, str) and source == "-"


def _is_pasted(source: Any) -> bool:
    if not isinstance(source, str) or os.path.exists(source):
        return False
    has_extension = re.search(r"\.[A-Za-z]+$", source)
    return not has_extension and is_r_code(unfence(source))


def load(source: Any) -> tuple[bytes | str, str | None]:
    """The content, and the encoding that the caller opened it with."""
    try:
        return _content_of(source)
    except DataError:
        raise
    except FileNotFoundError:
        raise DataError("There is no such file: check the path.") from None
    except IsADirectoryError:
        raise DataError("It is a folder: name a file in it.") from None
    except UnicodeDecodeError:
        raise DataError("It is not in the encoding it was opened with: open it as bytes.") from None
    except (OSError, ValueError, EOFError) as error:
        reason = getattr(error, "strerror", None) or error
        raise DataError(f"It cannot be read: {reason}.") from None


def _content_of(source: Any) -> tuple[bytes | str, str | None]:
    if _is_pasted(source):
        return source, None
    if _is_standard_input(source):
        if sys.stdin is None:
            raise DataError("It is closed: pipe the data in, or name a file.")
        return _drain(getattr(sys.stdin, "buffer", sys.stdin)), None
    if isinstance(source, str | os.PathLike):
        with open(os.path.expanduser(source), "rb") as file:
            sizes.check_bytes(os.fstat(file.fileno()).st_size)
            return _drain(file), None
    if isinstance(source, io.TextIOWrapper) and _at_start(source):
        # Its bytes give the same fingerprint as its path would.
        encoding = _chosen_encoding(source)
        return _drain(source.buffer), encoding
    if hasattr(source, "read"):
        return _drain(source), None
    raise DataError(
        f"A {type(source).__name__} cannot be read: give a path, an open file or a "
        "DataFrame. For a list of numbers use FailureTimes.from_gaps or from_times."
    )


def _chosen_encoding(file: io.TextIOWrapper) -> str | None:
    """UTF-8 and ASCII are what `open` gives unasked, so they show no choice."""
    name = codecs.lookup(file.encoding).name
    if name.startswith(("utf-8", "ascii")):
        return None
    return name


def _at_start(file: Any) -> bool:
    try:
        return file.seekable() and file.tell() == 0 and file.buffer.tell() == 0
    except OSError:
        return False


def _drain(file: Any, what: str = "The input") -> Any:
    """All of a stream, which may come in short pieces or never end."""
    pieces = []
    size = 0
    while piece := file.read(_PIECE):
        size += len(piece)
        sizes.check_bytes(size, what)
        pieces.append(piece)
    if isinstance(piece, str):
        return "".join(pieces)
    return b"".join(pieces)


def unpack(content: bytes) -> bytes:
    """The content, decompressed if it was compressed."""
    module = _unpacker_for(content)
    if module is None:
        return content
    try:
        with import_module(module).open(io.BytesIO(content)) as file:
            content = _drain(file, "Unpacked, it")
    except DataError:
        raise
    except Exception:  # Each of the three modules has error types of its own.
        raise DataError("It is compressed, but damaged or cut short: copy it again.") from None
    if _unpacker_for(content):
        raise DataError("It is compressed twice: unpack it first.")
    return content


def _unpacker_for(content: bytes) -> str | None:
    return next((module for pattern, module in _PACKED.items() if re.match(pattern, content)), None)
