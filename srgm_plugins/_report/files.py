"""Writing results to files without losing anything."""

from __future__ import annotations

import hashlib
import os
import re
import secrets
import shutil
import stat
import sys
from collections.abc import Container, Iterable
from pathlib import Path
from typing import NamedTuple

from .._messages.errors import InputError

PathLike = str | os.PathLike[str]

_STANDARD_INPUT = 0
_STANDARD_OUTPUT = 1
_STANDARD_ERROR = 2
# Linux itself follows no more links than this.
_MOST_LINKS = 40
# Enough random bytes that two drafts in one folder never share a name.
_DRAFT_NAME_BYTES = 6


class _Identity(NamedTuple):
    """What a regular file's names, links and descriptors have in common."""

    device: int
    inode: int


def check_outputs(outputs: Iterable[PathLike], inputs: Iterable[PathLike] = ()) -> None:
    """Refuse, before any work is done, an output that cannot be written or would destroy a file."""
    sources = {_identity(_source(path)) for path in inputs} - {None}
    seen: set[str] = set()
    for path in map(Path, outputs):
        if _identity(path) in sources:
            raise _overwrites(path)
        if path.is_dir():
            raise InputError(f"{path} is a folder: give the name of a file.")
        if not path.parent.is_dir():
            raise InputError(f"The folder {path.parent} does not exist: create it first.")
        if _descriptor(path) is None and path.is_file() and not os.access(path, os.W_OK):
            raise InputError(f"{path} is read-only: choose another name.")
        if os.path.realpath(path) in seen:
            raise InputError(f"{path} is named for two outputs: give each its own file.")
        seen.add(os.path.realpath(path))


def is_stream(source: PathLike) -> bool:
    """Whether an input is a pipe or the like, which hides the file that it may have come from."""
    return _identity(_source(source)) is None and (source == "-" or os.path.exists(source))


def _source(path: PathLike) -> PathLike | int:
    if path == "-":
        return _STANDARD_INPUT
    return path


def _identity(file: PathLike | int) -> _Identity | None:
    """None for anything but a regular file."""
    try:
        found = os.stat(file)
    except OSError:
        return None
    if not stat.S_ISREG(found.st_mode):
        return None
    return _Identity(found.st_dev, found.st_ino)


def _descriptor(path: PathLike) -> int | None:
    """The open descriptor that a path stands for, as /dev/stdout does, or that writes to it."""
    name = os.fspath(path)
    descriptor_path = rf"/(?:dev|proc/{os.getpid()}(?:/task/\d+)?)/fd/(?P<number>\d{{1,9}})"
    # Links are followed one at a time, because the last of them leads on to the file itself.
    for _ in range(_MOST_LINKS):
        folder = os.path.realpath(os.path.dirname(name))
        name = os.path.join(folder, os.path.basename(name))
        match = re.fullmatch(descriptor_path, name)
        if match:
            return int(match["number"])
        if not os.path.islink(name):
            break
        name = os.path.join(folder, os.readlink(name))
    identity = _identity(path)
    for descriptor in _STANDARD_OUTPUT, _STANDARD_ERROR:
        if identity is not None and _identity(descriptor) == identity:
            return descriptor
    return None


def would_replace(path: PathLike) -> bool:
    return os.path.isfile(path) and _descriptor(path) is None


def write(path: PathLike, content: bytes) -> None:
    """Replace a file atomically: a reader, or a crash, meets the old file or the whole new one.

    A descriptor, a pipe or a device is written to instead.
    """
    try:
        descriptor = _descriptor(path)
        if descriptor is not None:
            for stream in filter(None, (sys.__stdout__, sys.__stderr__)):
                stream.flush()
            # Opening it again by name would lose the shell's >>, and the place in the file.
            with open(descriptor, "wb", closefd=False) as file:
                file.write(content)
        elif os.path.exists(path) and not os.path.isfile(path):
            Path(path).write_bytes(content)
        else:
            _replace(Path(os.path.realpath(path)), content)
    except OSError as error:
        raise OSError(error.errno, error.strerror, os.fspath(path)) from error


def _replace(target: Path, content: bytes) -> None:
    draft = target.with_name(f".srgm-{secrets.token_hex(_DRAFT_NAME_BYTES)}.tmp")
    try:
        with draft.open("xb") as file:
            file.write(content)
            file.flush()
            os.fsync(file.fileno())
        if target.exists():
            shutil.copymode(target, draft)
        os.replace(draft, target)
    finally:
        draft.unlink(missing_ok=True)


def refuse_content(path: PathLike, fingerprints: Container[str | None]) -> None:
    """Refuse to overwrite the file that a history was read from, known by its fingerprint."""
    if os.path.isfile(path):
        with open(path, "rb") as file:
            if hashlib.file_digest(file, "sha256").hexdigest() in fingerprints:
                raise _overwrites(path)


def _overwrites(path: PathLike) -> InputError:
    return InputError(
        f"{os.fspath(path)} is an input and would be overwritten: choose another name."
    )
